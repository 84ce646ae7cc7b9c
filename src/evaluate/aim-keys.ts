// The keys of the design file that say what a design must do.
import * as z from "zod";
import { POLARIZATIONS } from "../array/array.js";
import { choice, fraction, positive, quantity, span } from "../formats/fields.js";
import { LIMITS } from "../limits.js";
import { toDb } from "../math/real.js";
import { OBJECTIVES } from "./problem.js";

const theta = quantity("angle").refine((value) => value >= 0 && value <= 180, "must be from 0 to 180 degrees");
const angles = { theta: theta.optional(), phi: quantity("angle").optional() };
const aboveZero = quantity("decibels").refine((db) => db > 0, "must be above 0 dB");
const vswr = z
  .preprocess(
    (input: string | number) => (typeof input === "string" ? input.replace(/:\s*1\s*$/, "") : input),
    quantity("ratio"),
  )
  .refine((ratio) => ratio > 1, "must be above 1, as in 2 or 1.5:1");
const BAND_FORMS = "expected [lowest, highest], a share such as 5%, or a list of pairs";

const edges = span(positive("frequency"));
const share = quantity("fraction").refine(
  (value) => value > 0 && value <= 1,
  `${BAND_FORMS}; a share is from 0 to 100%`,
);

export const aimKeys = {
  direction: z
    .strictObject(angles)
    .optional()
    .describe("In degrees. Default, where positions are known: end-fire, towards the last element."),
  directions: z
    .array(z.strictObject(angles))
    .min(1)
    .max(LIMITS.directions)
    .optional()
    .describe("Several, of which the worst counts. The first stands for direction."),
  polarization: choice(POLARIZATIONS).default("total"),
  objective: choice(OBJECTIVES).default("directivity"),
  minEfficiency: fraction(1).default(0).describe("A floor on the efficiency of the optimised designs."),
  band: z
    .union([z.array(edges).min(1).max(LIMITS.bands), edges, share])
    .optional()
    .describe(
      "The objective's worst value over it counts: [lowest, highest], a share around frequency, or a list of pairs.",
    ),
  require: z
    .strictObject({
      s11: quantity("decibels")
        .refine((db) => db < 0, "must be below 0 dB, as in -10 dB")
        .optional()
        .describe("The highest allowed, over the band."),
      vswr: vswr.optional().describe("Another way to write s11. Of the two, the stricter counts."),
      frontToBack: aboveZero.optional().describe("The lowest allowed, over the band."),
      nulls: z
        .array(z.strictObject({ theta, phi: quantity("angle"), depth: aboveZero }))
        .max(LIMITS.directions)
        .default([])
        .describe("Each at least so far below the wanted direction, over the band."),
    })
    .transform((asked) => {
      if (asked.vswr === undefined) return asked;
      return { ...asked, s11: Math.min(asked.s11 ?? 0, 2 * toDb((asked.vswr - 1) / (asked.vswr + 1))) };
    })
    .prefault({}),
};

export type AimSettings = z.output<z.ZodObject<typeof aimKeys>>;

/** The bands as pairs of edges; none without the key. */
export function bandsOf({ band, frequency }: Pick<AimSettings, "band"> & { frequency: number }): [number, number][] {
  if (typeof band === "number") return [[frequency * (1 - band / 2), frequency * (1 + band / 2)]];
  return band === undefined ? [] : ((typeof band[0] === "number" ? [band] : band) as [number, number][]);
}

/** Whether a frequency is among those designed for. Without a band, only the design frequency is asked about. */
export function isInBand(bandsHz: readonly (readonly number[])[], frequencyHz: number): boolean {
  return bandsHz.length === 0 || bandsHz.some(([low, high]) => frequencyHz >= low && frequencyHz <= high);
}
