import * as z from "zod";
import { flag, fraction, integer, quantity } from "../formats/fields.js";
import { LIMITS } from "../limits.js";

export const monteCarloSchema = z.strictObject({
  trials: integer(10, LIMITS.toleranceTrials).default(2000),
  limit: quantity("decibels").optional().describe("For the yield, in dBi. Default: 0.5 dB below nominal."),
  detuning: fraction(0.1).default(0.005).describe("Each element is off in frequency by up to this share, either way."),
  robust: flag.default(true).describe("Design for what nine boards in ten reach. With false, for the nominal value."),
});
