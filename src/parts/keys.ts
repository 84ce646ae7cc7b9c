import * as z from "zod";
import { InputError } from "../errors.js";
import {
  choice,
  type FileContext,
  flag,
  integer,
  oneOrEach,
  path,
  positive,
  reading,
  span,
} from "../formats/fields.js";
import { parseQuantity } from "../formats/quantity.js";
import { LIMITS } from "../limits.js";
import type { ElementKind } from "../network/element.js";
import { PACKAGE_NAMES, PACKAGES } from "./packages.js";
import { SERIES } from "./series.js";

/** A share of the value, or an amount in the part's own unit. */
export type PartTolerance = { share: number } | { amount: number };

const QUANTITIES = { resistor: "resistance", inductor: "inductance", capacitor: "capacitance" } as const;
const MOST_TOLERANCE = 0.5;
export const USUAL_TOLERANCE = 0.02;

/** The kind of part that a tolerance's unit is for; undefined for a share. */
function kindOf(input: string | number): ElementKind | undefined {
  const unit = /(f|h|ohms?|[ΩΩ])\s*$/i.exec(String(input))?.[1].toLowerCase();
  return unit === undefined ? undefined : unit === "f" ? "capacitor" : unit === "h" ? "inductor" : "resistor";
}

function toleranceOf(input: string | number, kind?: ElementKind): PartTolerance {
  const text = String(input).replace(/^\s*(±|\+\/?-)/, "");
  const value = parseQuantity(text, kind && kindOf(text) ? QUANTITIES[kind] : "fraction");
  if (kindOf(text) && value >= 0) return { amount: value };
  if (value >= 0 && value <= MOST_TOLERANCE) return { share: value };
  throw new InputError(
    `must be from 0 to ${100 * MOST_TOLERANCE}% (a bare number is a fraction: 0.02 is 2%), or an amount such as 0.05 pF`,
  );
}

type Tolerances = Partial<Record<ElementKind, PartTolerance>>;

const written = z.union([z.number(), z.string()]);
const ofKind = (kind: ElementKind) => written.transform(reading((input) => toleranceOf(input, kind))).optional();
const tolerances = z.union([
  z.strictObject({ resistor: ofKind("resistor"), inductor: ofKind("inductor"), capacitor: ofKind("capacitor") }),
  written.transform(
    reading((input): Tolerances => {
      const [kind, tolerance] = [kindOf(input), toleranceOf(input, kindOf(input))];
      return kind ? { [kind]: tolerance } : { resistor: tolerance, inductor: tolerance, capacitor: tolerance };
    }),
  ),
]);

/** YAML reads 0402 as the number 402. */
const packageName = z.preprocess(
  (input: string | number) => (typeof input === "number" ? String(input).padStart(4, "0") : input),
  choice(PACKAGE_NAMES),
);

export function partsSchema(context: FileContext) {
  const ownPart = z.strictObject({
    port: integer(1, LIMITS.ports),
    file: path(context).describe("A SPICE file with a two-pin .subckt, or a Touchstone file."),
    name: z.coerce.string().optional().describe("The subcircuit, where the file has several."),
    mounting: choice(["series", "shunt"])
      .optional()
      .describe("How a two-port Touchstone part was measured. Default: as its data shows."),
  });
  return z
    .strictObject({
      package: packageName
        .default("0402")
        .describe("Sets the strays and the ratings. hf is large parts for a transmitter."),
      series: choice(SERIES).optional().describe("Default: E24, with small values in steps of 0.1 pF and 0.1 nH."),
      inductorQ: positive("ratio").optional().describe("At the design frequency. Default: 50; for hf, 200."),
      capacitorQ: positive("ratio").optional().describe("At the design frequency. Default: 200; for hf, 1000."),
      tolerance: tolerances
        .optional()
        .describe("A share, an amount, or one for each kind. Default: 2%, but at least 0.05 pF and 0.1 nH."),
      combine: flag.default(true).describe("Allow two parts where one is too coarse."),
      resistors: flag.default(true).describe("Allow resistors in the passive loads."),
      stubs: flag
        .optional()
        .describe("Allow a stub where no part has the reactance. Default: true, unless there is a library."),
      inductorRange: span(positive("inductance")).optional().describe("The smallest and largest to use."),
      capacitorRange: span(positive("capacitance")).optional().describe("The smallest and largest to use."),
      library: oneOrEach(path(context), LIMITS.libraryFiles)
        .optional()
        .describe("Vendors' Touchstone or SPICE files to choose from: files, folders or globs."),
      own: z.array(ownPart).max(LIMITS.ports).default([]).describe("Your own parts, each standing at a port."),
    })
    .transform(
      ({ series, inductorQ, capacitorQ, inductorRange, capacitorRange, stubs, library, tolerance, ...rest }) => {
        const usual = PACKAGES[rest.package];
        return {
          ...rest,
          tolerances: tolerance,
          /** One share that stands for all, where a search has no part yet. */
          tolerance: tolerance?.inductor && "share" in tolerance.inductor ? tolerance.inductor.share : USUAL_TOLERANCE,
          series: series ?? "E24",
          /** Whether small values come in every stock step, or only in those that the series has too. */
          everyStep: series === undefined || series === "E48" || series === "E96",
          inductorQ: inductorQ ?? usual.inductorQ,
          capacitorQ: capacitorQ ?? usual.capacitorQ,
          inductorRange: inductorRange ?? usual.inductorRange,
          capacitorRange: capacitorRange ?? usual.capacitorRange,
          stubs: stubs ?? library === undefined,
          library: [library ?? []].flat(),
          /** A library is used whole, but for a range that the user has set. */
          libraryRanges: { inductor: inductorRange, capacitor: capacitorRange, resistor: undefined },
        };
      },
    );
}

export type PartSettings = z.output<ReturnType<typeof partsSchema>>;
