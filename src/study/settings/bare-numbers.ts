// A bare number is in SI units. Where that makes no sense beside the wavelength, its unit was probably left off.
import { group } from "d3-array";
import * as z from "zod";
import { wavelength } from "../../array/constants.js";
import { InputError, SimulationError, type Warn } from "../../errors.js";
import { quantity, QUANTITY_KINDS } from "../../formats/fields.js";
import { formatQuantity, parseQuantity, type QuantityKind } from "../../formats/quantity.js";
import { maxBy } from "../../math/real.js";
import { bareStubLengths } from "../../network/notation.js";
import { isMapping } from "./spelling.js";

type Span = readonly [number, number];

interface Plausibility {
  unit: string;
  /** The size that belongs to a frequency, and the multiples of it that are usual. */
  natural: (frequencyHz: number) => number;
  usual: Span;
  /** The units that people leave off, the likeliest first. */
  meant: string[];
}

/** A capacitance or an inductance is measured by the one that has a reactance of 50 Ω. */
const KINDS: Partial<Record<QuantityKind, Plausibility>> = {
  frequency: { unit: "Hz", natural: (f) => f, usual: [0.03, 30], meant: ["MHz", "GHz", "kHz"] },
  length: { unit: "m", natural: wavelength, usual: [0, 5], meant: ["lambda", "mm", "cm"] },
  capacitance: { unit: "F", natural: (f) => 1 / (100 * Math.PI * f), usual: [0, 1e5], meant: ["pF", "nF"] },
  inductance: { unit: "H", natural: (f) => 25 / (Math.PI * f), usual: [0, 1e5], meant: ["nH", "uH"] },
};

/** In wavelengths, for the lengths of which more is known. Wider spacings than these are not superdirective. */
const USUAL_LENGTHS: Record<string, Span | undefined> = {
  "array.spacing": [0.02, 0.4],
  "array.length": [0.02, 0.7],
  "array.radius": [0, 0.02],
  "array.diameter": [0, 0.04],
  "array.gap": [0, 0.1],
  "board.tracks.length": [0, 2],
};

/** Where arrays are built. Of two units that would lead there, the one nearer to the middle is likelier. */
const RADIO_HZ: Span = [1e5, 3e11];
const MIDDLE_HZ = 3e8;
/** An array whose stated spacing or length is a smaller share of a wavelength is not meant for that frequency. */
const SMALLEST_ARRAY = 1e-3;

export interface UnitDoubt {
  path: PropertyKey[];
  cause: string;
}

interface WrittenQuantity {
  path: PropertyKey[];
  /** Without the places in lists. */
  key: string;
  kind: QuantityKind;
  written: unknown;
}

/** One for each key. The schema says which keys hold quantities, so `value` need not be valid. */
export function unitDoubts(value: unknown, schema: z.core.$ZodType): UnitDoubt[] {
  const quantities = quantitiesIn(value, schema, []);
  const design = quantities.find(({ key }) => key === "frequency");
  let frequencyHz = design ? valueOf(design.written, "frequency") : NaN;
  if (!(frequencyHz > 0)) return [];
  const doubts: UnitDoubt[] = [];
  const doubt = ({ path }: WrittenQuantity, number: number, taken: string, units: string[]) => {
    const likely = units.slice(0, 2).map((unit) => `${number} ${unit}`);
    const advice = likely.length > 0 ? `Did you mean ${likely.join(" or ")}?` : "If that is meant, write the unit.";
    doubts.push({ path, cause: `${number} has no unit, so it is ${taken}. ${advice}` });
  };

  const bareHz = valueOf(design!.written, "ratio");
  const sizes = quantities
    .filter(({ key, written }) => /^array\.(spacing|length)$/.test(key) && Number.isNaN(valueOf(written, "ratio")))
    .map(({ written }) => valueOf(written, "length"));
  const suits = (f: number) => within(f, RADIO_HZ) && !sizes.some((metres) => metres < SMALLEST_ARRAY * wavelength(f));
  if (bareHz > 0 && !suits(bareHz)) {
    const hertz = (unit: string) => valueOf(`${bareHz} ${unit}`, "frequency");
    const remoteness = (unit: string) => Math.abs(Math.log(hertz(unit) / MIDDLE_HZ));
    const units = KINDS.frequency!.meant.filter((unit) => suits(hertz(unit)));
    units.sort((a, b) => remoteness(a) - remoteness(b));
    doubt(design!, bareHz, formatQuantity(bareHz, "Hz"), units.slice(0, 1));
    // The other numbers are judged at the frequency that was meant.
    if (units.length > 0) frequencyHz = hertz(units[0]);
  }

  const bare = quantities.filter((each) => each !== design && KINDS[each.kind] && valueOf(each.written, "ratio"));
  for (const [key, ofKey] of group(bare, (each) => each.key)) {
    const largest = maxBy(ofKey, ({ written }) => Math.abs(valueOf(written, "ratio")));
    const { kind, written } = largest;
    const { unit, natural, usual, meant } = KINDS[kind]!;
    const number = valueOf(written, "ratio");
    const share = (other: string) =>
      Math.abs(valueOf(`${number} ${other}`, kind, wavelength(frequencyHz))) / natural(frequencyHz);
    const isUsual = (other: string) => within(share(other), USUAL_LENGTHS[key] ?? usual);
    if (isUsual(unit)) continue;
    const beside = kind === "length" ? `, or ${Number(share(unit).toPrecision(2))} wavelengths` : "";
    // Only a fraction is likely to be in wavelengths.
    const units = meant.filter((other) => isUsual(other) && (other !== "lambda" || Math.abs(number) < 1));
    doubt(largest, number, `${number} ${unit}${beside}`, units);
  }
  return doubts;
}

/** A run that fails shows no warnings, and a missing unit may be the very cause. */
export function withUnitDoubts(error: unknown, doubts: readonly string[] = []): unknown {
  if (error instanceof InputError || error instanceof SimulationError)
    error.message = [error.message, ...doubts].join("\n");
  return error;
}

/** The same check for a frequency that a command takes without a design file. */
export async function doubtingFrequency<T>(frequency: unknown, warn: Warn, work: () => Promise<T>): Promise<T> {
  const doubts = unitDoubts({ frequency }, z.object({ frequency: quantity("frequency") })).map(
    ({ cause }) => `frequency: ${cause}`,
  );
  for (const doubt of doubts) warn(doubt, "assumed");
  return work().catch((error: unknown) => {
    throw withUnitDoubts(error, doubts);
  });
}

function within(value: number, [lowest, highest]: Span): boolean {
  return value >= lowest && value <= highest;
}

/** NaN for what the schema will refuse, and as a `ratio` for all that has a unit. */
function valueOf(written: unknown, kind: QuantityKind, metres?: number): number {
  try {
    return parseQuantity(String(written), kind, metres);
  } catch {
    return NaN;
  }
}

function quantitiesIn(value: unknown, schema: z.core.$ZodType | undefined, path: PropertyKey[]): WrittenQuantity[] {
  if (!schema) return [];
  const kind = QUANTITY_KINDS.get(schema);
  const key = path.filter((step) => typeof step === "string").join(".");
  if (kind && typeof value !== "object") return [{ path, key, kind, written: value }];
  if (/^(loads|match)\b/.test(key) && typeof value === "string")
    return bareStubLengths(value).map((written) => ({ path, key, kind: "length", written }));
  const def = (schema as z.core.$ZodTypes)._zod.def;
  const same = (inner: z.core.$ZodType) => quantitiesIn(value, inner, path);
  if (def.type === "union") return def.options.flatMap(same);
  if (def.type === "pipe") return [def.in, def.out].flatMap(same);
  if ("innerType" in def) return same(def.innerType);
  if ((def.type === "array" || def.type === "tuple") && Array.isArray(value))
    return value.flatMap((item, k) =>
      quantitiesIn(item, def.type === "array" ? def.element : def.items[k], [...path, k]),
    );
  if ((def.type !== "object" && def.type !== "record") || !isMapping(value)) return [];
  const schemaOf = (name: string) =>
    def.type === "record" ? def.valueType : Object.hasOwn(def.shape, name) ? def.shape[name] : undefined;
  return Object.entries(value).flatMap(([name, inner]) => quantitiesIn(inner, schemaOf(name), [...path, name]));
}
