import { groups } from "d3-array";
import * as z from "zod";
import {
  type FileContext,
  decibelsPerMetre,
  integer,
  oneOrEach,
  path,
  positive,
  quantity,
  velocityFactor,
} from "../formats/fields.js";
import type { QuantityKind } from "../formats/quantity.js";
import { LIMITS } from "../limits.js";

export function boardSchema(context: FileContext) {
  const notNegative = (kind: QuantityKind) =>
    quantity(kind, context.wavelength).refine((value) => value >= 0, "must be zero or more");
  // A forgotten unit would make a pad of 0.1 farads.
  const stray = (kind: QuantityKind, most: number, example: string) =>
    notNegative(kind)
      .refine((value) => value <= most, `is too large for a stray; give its unit, as in ${example}`)
      .optional();
  const track = z.strictObject({
    port: integer(1, LIMITS.ports)
      .optional()
      .describe("Without it, the entry is for every port that has none of its own."),
    length: notNegative("length").optional(),
    impedance: positive("resistance").optional().describe("Default: 50."),
    velocityFactor: velocityFactor.optional().describe("Default: 0.55."),
    loss: decibelsPerMetre.optional().describe("In dB per metre. Default: 0."),
    file: path(context).optional().describe("A Touchstone two-port, with its port 1 at the array."),
  });
  return z.strictObject({
    pad: stray("capacitance", 1e-9, "0.1 pF").describe(
      "Across each part, and from each pin of a device to the reference.",
    ),
    via: stray("inductance", 1e-5, "0.5 nH").describe(
      "In series with each load, each shunt part and each pin of a device.",
    ),
    tracks: oneOrEach(track, LIMITS.tracks)
      .refine(
        (tracks) => groups([tracks].flat(), ({ port }) => port).every(([, own]) => own.length <= LIMITS.tracksInSeries),
        `one port has more entries than the limit of ${LIMITS.tracksInSeries}`,
      )
      .optional()
      .describe("Between a port of the array and its parts."),
  });
}

export type BoardSettings = z.output<ReturnType<typeof boardSchema>>;
