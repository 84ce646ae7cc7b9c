// The form's fields, taken from the design file's schema, so that a new key has its field at once.
import { parse, stringify } from "yaml";
import * as z from "zod";
import { once } from "../../../once.js";
import { designSchema } from "../../../study/settings/schema.js";

export type KeySchema = z.core.JSONSchema.JSONSchema;

export interface Field {
  key: string;
  label: string;
  /** Some of those that the value may have. */
  units?: string;
  hint?: string;
  /** The default, or else an example. */
  placeholder: string;
  choices?: string[];
  onlyText: boolean;
}

export interface FieldGroup {
  title: string;
  fields: Field[];
  main: boolean;
}

type Wording = [label: string, units?: string, example?: string];
const LENGTH = "mm, lambda";

/** The keys that most designs set. */
const MAIN: Record<string, Record<string, Wording>> = {
  Antenna: {
    frequency: ["Frequency", "MHz, GHz", "868 MHz"],
    "array.model": ["Elements"],
    "array.count": ["Count", "", "3"],
    "array.spacing": ["Spacing", LENGTH, "0.17 lambda"],
    "array.length": ["Element length", LENGTH, "0.47 lambda"],
    "array.radius": ["Wire radius", LENGTH, "0.5 mm"],
    driven: ["Driven port"],
    "array.method": ["Wire model"],
  },
  Aim: {
    objective: ["Make the most of"],
    band: ["Band", "%, [MHz, MHz]", "2%"],
    "direction.theta": ["Direction, θ from z", "degrees", "90"],
    "direction.phi": ["Direction, φ from x", "degrees", "0"],
    "require.s11": ["S11 at most", "dB", "-10 dB"],
    "require.frontToBack": ["Front to back at least", "dB", "20 dB"],
    name: ["Name"],
    build: ["Design to build"],
  },
};

/** Groups, and keys that have a unit or whose names are not plain. Any other is shown as the words of its name. */
const WORDS: Record<string, Wording | undefined> = {
  array: ["More about the array"],
  require: ["More requirements"],
  monteCarlo: ["Tolerance run"],
  active: ["Negative resistance"],
  other: ["Other keys"],
  "array.positions": ["Positions", LENGTH],
  "array.diameter": ["Wire diameter", LENGTH],
  "array.ground": ["Ground plate, x by y", LENGTH, "[108 mm, 72 mm]"],
  "array.conductivity": ["Metal, or its conductivity", "S/m"],
  "array.gap": ["Feed gap", LENGTH],
  "array.impedance": ["Impedance matrix", "ohm"],
  "array.nec": ["NEC deck"],
  "array.openems": ["openEMS runs"],
  "array.patternPower": ["Pattern power", "W, dBm"],
  "array.patternVoltage": ["Pattern voltage", "V"],
  "array.patternCurrent": ["Pattern current", "A"],
  "array.patternImpedance": ["Pattern impedance", "ohm"],
  "array.band.from": ["Solve the deck from", "MHz, GHz"],
  "array.band.to": ["Solve the deck to", "MHz, GHz"],
  enclosingRadius: ["Enclosing radius", LENGTH],
  minEfficiency: ["Efficiency at least", "%", "30%"],
  "require.vswr": ["VSWR at most", "", "2"],
  "source.impedance": ["Impedance", "ohm"],
  "source.power": ["Power", "dBm, W"],
  "parts.inductorQ": ["Q of inductors"],
  "parts.capacitorQ": ["Q of capacitors"],
  "parts.tolerance": ["Tolerance", "%"],
  "parts.inductorRange": ["Inductor range", "nH", "[1 nH, 100 nH]"],
  "parts.capacitorRange": ["Capacitor range", "pF", "[0.5 pF, 100 pF]"],
  "board.pad": ["Pad capacitance", "pF", "0.1 pF"],
  "board.via": ["Via inductance", "nH", "0.5 nH"],
  "monteCarlo.limit": ["Limit for the yield", "dBi"],
  "monteCarlo.detuning": ["Elements off tune by", "%"],
  "active.supply": ["Supply", "V"],
  "active.device.maxVolts": ["Device's most voltage", "V"],
  "active.device.maxAmps": ["Device's most current", "mA"],
  "active.worthwhile": ["Worthwhile from", "dB"],
  "active.supplyTolerance": ["Supply tolerance", "%"],
  "active.temperatures": ["Temperatures", "°C"],
  "active.noiseFigure": ["Noise figure", "dB"],
  "active.skyTemperature": ["Sky temperature", "K"],
};

function wordsOf(key: string): Wording {
  const words = key
    .replace(/^\w+\./, "")
    .replace(/\.|(?=[A-Z])/g, " ")
    .toLowerCase();
  return (
    Object.values(MAIN).find((group) => key in group)?.[key] ?? WORDS[key] ?? [words[0].toUpperCase() + words.slice(1)]
  );
}

/** Of what is typed, and of what it is read as. A choice has its default only in the second. */
export const keySchemas = once(() => {
  const schema = designSchema({ wavelength: 1, resolve: String });
  return { typed: z.toJSONSchema(schema, { io: "input" }), read: z.toJSONSchema(schema, { unrepresentable: "any" }) };
});

export function choicesOf(schema: KeySchema): string[] | undefined {
  return schema.type === "boolean" ? ["true", "false"] : schema.enum?.map(String);
}

function fieldsOf({ properties = {} }: KeySchema, output?: KeySchema, prefix = ""): Field[] {
  return Object.entries(properties as Record<string, KeySchema>).flatMap(([name, schema]) => {
    const key = prefix + name;
    const read = output?.properties?.[name] as KeySchema | undefined;
    if (schema.properties) return fieldsOf(schema, read, `${key}.`);
    if (/^\$?schema$/.test(key)) return [];
    const [choices, [label, units, example]] = [choicesOf(schema), wordsOf(key)];
    const usual = shownValue(choices ? read?.default : schema.default).replace("{}", "");
    const placeholder = usual || (example ? `such as ${example}` : "");
    return { key, label, units, hint: schema.description, placeholder, choices, onlyText: schema.type === "string" };
  });
}

export function formGroups(): FieldGroup[] {
  const all = fieldsOf(keySchemas().typed, keySchemas().read);
  const main = Object.entries(MAIN).map(([title, keys]) => ({
    title,
    main: true,
    fields: Object.keys(keys).map((key) => all.find((each) => each.key === key)!),
  }));
  const rest = all.filter(({ key }) => !Object.values(MAIN).some((keys) => key in keys));
  const groupOf = ({ key }: Field) => (key.includes(".") ? key.split(".")[0] : "other");
  const groups = [...new Set(rest.map(groupOf))].sort((a, b) => Number(a === "other") - Number(b === "other"));
  const others = groups.map((group) => ({
    title: wordsOf(group)[0],
    main: false,
    fields: rest.filter((field) => groupOf(field) === group),
  }));
  return [...main, ...others];
}

/** On one line, as it would be typed. */
export function shownValue(value: unknown): string {
  if (value === undefined || value === null) return "";
  return typeof value === "string" ? value : stringify(value, { collectionStyle: "flow", lineWidth: 0 }).trim();
}

/** A number, a flag or a list in brackets is taken as that, and anything else as text. Nothing means the default. */
export function typedValue({ onlyText }: Field, typed: string): unknown {
  const words = typed.trim();
  if (words === "") return undefined;
  if (onlyText) return words;
  try {
    const value: unknown = parse(words, { logLevel: "error" });
    return /^[[{]/.test(words) || typeof value === "number" || typeof value === "boolean" ? value : words;
  } catch {
    return words;
  }
}
