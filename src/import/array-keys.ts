import * as z from "zod";
import { MODELS } from "../array/built-in/elements.js";
import { WAVES } from "../array/sampled/network.js";
import { TERMINATIONS } from "../array/sampled/pattern-data.js";
import { InputError } from "../errors.js";
import {
  choice,
  complexNumber,
  type FileContext,
  flag,
  integer,
  oneOrEach,
  path,
  positive,
  quantity,
  reading,
} from "../formats/fields.js";
import { parseQuantity } from "../formats/quantity.js";
import { quote } from "../formats/text-file.js";
import { LIMITS } from "../limits.js";

/** In S/m, at room temperature. Iron and plain steel are magnetic, which the models of loss leave out. */
const METALS = new Map(
  Object.entries({
    silver: 6.2e7,
    copper: 5.8e7,
    gold: 4.1e7,
    aluminium: 3.5e7,
    aluminum: 3.5e7,
    brass: 1.5e7,
    bronze: 9e6,
    tin: 8.7e6,
    stainless: 1.4e6,
  }),
);

function conductivityOf(input: number | string): number {
  if (typeof input === "number" || /\d/.test(input)) return parseQuantity(input, "conductivity");
  const known = METALS.get(
    input
      .trim()
      .toLowerCase()
      .replace(/^(stainless)[ -]steel$/, "$1"),
  );
  if (known) return known;
  throw new InputError(`${quote(input)} is not a known metal; give S/m, or one of ${[...METALS.keys()].join(", ")}`);
}

export function arraySchema(context: FileContext) {
  const size = positive("length", context.wavelength);
  const coordinate = quantity("length", context.wavelength);
  const point = z.tuple([coordinate, coordinate, coordinate], "expected [x, y, z]");
  const share = z.string().regex(/^\s*\d+(\.\d+)?\s*%\s*$/, "expected a segment number, or a place such as 50%");
  const port = z.strictObject({ tag: integer(0, 1e6), segment: z.union([integer(1, LIMITS.necSegments), share]) });
  const band = z.strictObject({
    from: positive("frequency").optional(),
    to: positive("frequency").optional(),
    points: integer(1, 2000).optional(),
  });
  return z.strictObject({
    model: choice(MODELS).optional().describe("Built-in elements, parallel to z."),
    count: integer(1, LIMITS.ports).optional().describe("The number of elements."),
    spacing: size.optional().describe("Between neighbours along +x, with port 1 at the origin."),
    positions: z.array(point).min(1).max(LIMITS.ports).optional().describe("[x, y, z] of each element."),
    length: oneOrEach(size).optional().describe("One for all, or one each. Default: 0.5 lambda; monopole 0.25."),
    radius: oneOrEach(size).optional().describe("One for all, or one each. Default: 0.001 lambda."),
    diameter: oneOrEach(size).optional().describe("In place of radius."),
    conductivity: z
      .union([z.number(), z.string()], "expected S/m, or a metal such as copper")
      .transform(reading(conductivityOf))
      .refine((value) => value > 0, "must be more than zero")
      .optional()
      .describe("In S/m, or a metal such as copper. Lossless when absent."),
    ground: z
      .tuple([size, size], "expected the plate's size as [x, y], such as [108 mm, 72 mm]")
      .optional()
      .describe("A plate of x by y, centred under monopoles and solved by nec2c. Default: an infinite ground."),
    method: choice(["induced-emf", "moments"])
      .optional()
      .describe("How the currents on built-in elements are found. Default: induced-emf."),
    gap: oneOrEach(size)
      .optional()
      .describe("The feed gap, for moments. One for all, or one each. Default: 1/28 of the length; monopole 1/14."),
    impedance: z
      .array(z.array(complexNumber))
      .min(1)
      .max(LIMITS.ports)
      .optional()
      .describe("Z in ohms at the design frequency, row by row, in place of a network."),
    network: path(context).optional().describe("A Touchstone file, or a CSV of Z in ohms."),
    waves: choice(WAVES).optional().describe("How S is defined for complex references, where the file does not say."),
    symmetric: flag.optional().describe("True for a symmetric pair of which only S11 and S21 were measured."),
    patterns: oneOrEach(path(context)).optional().describe("One pattern file for each port: a glob, or a list."),
    patternTermination: choice(TERMINATIONS).optional().describe("The other ports. Default: as usual for the format."),
    patternPower: positive("power").optional().describe("The incident power, where the files omit it."),
    patternVoltage: positive("voltage").optional().describe("The source's peak voltage, where the files omit it."),
    patternCurrent: positive("current").optional().describe("The peak current, with the other ports open."),
    patternImpedance: positive("resistance").optional().describe("The terminations. Default: the network's reference."),
    patternPhase: choice(["common", "local"]).optional().describe("Referred to one origin, or to each element."),
    patternConjugate: flag.optional().describe("True for patterns with the time factor exp(-jwt)."),
    patternAxes: choice(["own", "model"])
      .optional()
      .describe("For files with turned axes: which the directions refer to. Default: own."),
    patternCheck: choice(["error", "warn"]).optional().describe("What to do when patterns and network do not fit."),
    openems: oneOrEach(path(context))
      .optional()
      .describe("openEMS's run folders, one for each excited port: a glob, a list, or the folder that holds them."),
    nec: path(context).optional().describe("A NEC-2 or 4nec2 deck, solved by nec2c."),
    ports: z.array(port).min(1).max(LIMITS.ports).optional().describe("The deck's ports. Default: its EX cards."),
    symbols: z
      .record(z.string(), quantity("ratio"))
      .optional()
      .describe("New values for the deck's SY symbols, in the deck's units."),
    band: band
      .optional()
      .describe("Where to solve the deck or the plate for Z. Default: as wide as its segments allow."),
  });
}

export type ArraySettings = z.output<ReturnType<typeof arraySchema>>;
