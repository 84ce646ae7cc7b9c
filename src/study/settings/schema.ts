import * as z from "zod";
import { aimKeys } from "../../evaluate/aim-keys.js";
import { monteCarloSchema } from "../../evaluate/tolerance-keys.js";
import { choice, complexNumber, type FileContext, flag, integer, positive } from "../../formats/fields.js";
import { arraySchema } from "../../import/array-keys.js";
import { LIMITS } from "../../limits.js";
import { boardSchema } from "../../parts/board-keys.js";
import { partsSchema } from "../../parts/keys.js";
import { activeSchema } from "../../synthesis/active/keys.js";
import { feedSchema } from "../../synthesis/plans/fed/keys.js";

const port = integer(1, LIMITS.ports);

const load = z.union([z.string(), z.number(), z.tuple([z.number(), z.number()]), z.null()]);

export function designSchema(context: FileContext) {
  return z.strictObject({
    $schema: z.string().optional(),
    schema: z
      .literal(1, "this version of uzkov reads design files of schema 1")
      .optional()
      .describe("The format's version."),
    name: z.coerce.string().optional().describe("For titles. Default: the file's name."),
    frequency: positive("frequency"),
    array: arraySchema(context),
    enclosingRadius: positive("length", context.wavelength)
      .optional()
      .describe("For ka, where the geometry is unknown."),
    ...aimKeys,
    driven: z
      .union([choice(["auto"]), port], { error: "expected a port, counting from 1, or auto" })
      .default("auto")
      .describe("The port with the source; auto takes the one with the best score."),

    currents: z.array(complexNumber).max(LIMITS.ports).optional().describe("Your own target, in place of the optimum."),
    loads: z
      .union([z.record(z.string(), load), z.array(load)], {
        error: "expected a load for each port, as in { 1: 4.7 pF, 3: short }",
      })
      .optional()
      .describe("Your own loads, by port: the design given."),
    match: z
      .array(z.strictObject({ placement: choice(["series", "shunt"]), network: load }))
      .max(LIMITS.matchSteps)
      .optional()
      .describe("The match of given, from the source to the antenna."),
    source: z
      .strictObject({
        impedance: complexNumber.refine(({ re }) => re > 0, "needs a resistance above zero").prefault(50),
        match: flag.default(true).describe("Design a matching network for built and active."),
        power: positive("power").prefault("-20 dBm").describe("Available power. A bare number is in watts."),
      })
      .prefault({}),
    parts: partsSchema(context).prefault({}),
    board: boardSchema(context).optional().describe("The layout. Without it, passive parts are designed bare."),
    feed: feedSchema(context).prefault({}).describe("The lines of fed."),
    monteCarlo: monteCarloSchema.prefault({}),
    build: choice(["built", "fed", "active", "given"])
      .optional()
      .describe("The design that the board is for. Default: the recommended one."),
    use: choice(["receive", "transmit", "both"]).default("both").describe("What a negative resistance is judged for."),
    active: activeSchema(context).prefault({}),
    seed: integer(0, 2 ** 30)
      .default(1)
      .describe("For the searches and the Monte Carlo run."),
  });
}

/** What a design file holds. */
export type DesignFile = z.input<ReturnType<typeof designSchema>>;
/** The same in SI units, with the defaults filled in. */
export type Settings = z.output<ReturnType<typeof designSchema>> & {
  name: string;
  /** A sentence on each bare number whose unit was probably left off. */
  unitDoubts?: string[];
};
