import * as z from "zod";
import {
  type FileContext,
  decibelsPerMetre,
  oneOrEach,
  positive,
  quantity,
  velocityFactor,
} from "../../../formats/fields.js";

export function feedSchema(context: FileContext) {
  const length = quantity("length", context.wavelength).refine((value) => value >= 0, "must be zero or more");
  const lines = z.strictObject({
    impedance: positive("resistance").default(50),
    velocityFactor: velocityFactor.default(0.66),
    length: oneOrEach(length)
      .optional()
      .describe("To every port but the driven one, or a list by port. Default: the distance from the driven port."),
    loss: decibelsPerMetre.optional().describe("In dB per metre. Default: 0.6 at 1 GHz, as the root of frequency."),
  });
  return z.union([lines, z.literal(false)], { error: "expected the keys of the lines, or false for no feed network" });
}

export type FeedSettings = z.output<ReturnType<typeof feedSchema>>;
