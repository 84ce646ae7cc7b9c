import * as z from "zod";
import { TOPOLOGY_NAMES } from "./topologies.js";
import {
  choice,
  type FileContext,
  flag,
  fraction,
  integer,
  path,
  positive,
  quantity,
  reading,
  span,
} from "../../formats/fields.js";
import { InputError } from "../../errors.js";
import { parseQuantity } from "../../formats/quantity.js";
import { spiceValue } from "../../formats/spice/lines.js";
import { LIMITS } from "../../limits.js";

const PARAMETER_KINDS = ["resistance", "capacitance", "inductance", "voltage", "current"] as const;

/** In any of those units, or as SPICE writes a value. */
const parameterValue = z
  .union([z.number(), z.string()], { error: "expected a number, with or without a unit" })
  .transform(
    reading((input) => {
      for (const kind of PARAMETER_KINDS) {
        try {
          return parseQuantity(input, kind);
        } catch (error) {
          if (!(error instanceof InputError) || error.code !== "unknown-unit") throw error;
        }
      }
      // To SPICE, M is a thousandth, which nobody means by it here.
      const text = String(input)
        .replace(/(?<=\d) ?M(?=\s*(ohms?|Ω)?$)/, "meg")
        .replace(" ", "");
      if (spiceValue(text.toLowerCase()) && /\d(meg|[kmunp])(ohms?|Ω)?$/i.test(text))
        return spiceValue(text.toLowerCase());
      throw new InputError(`"${input}" is no value of a part; write it like 470 ohm, 75 pF, 10 nH or 5 V`);
    }),
  )
  .refine((value) => value > 0, "must be more than zero");

export function activeSchema(context: FileContext) {
  return z.strictObject({
    topology: choice(["auto", ...TOPOLOGY_NAMES]).default("auto"),
    supply: positive("voltage").default(3),
    device: z
      .strictObject({
        file: path(context),
        name: z.coerce.string().optional(),
        maxVolts: positive("voltage").optional().describe("Its rating. For an op-amp, the whole supply."),
        maxAmps: positive("current").optional(),
      })
      .optional()
      .describe("Your vendor's transistor or op-amp model, in place of the generic one."),
    circuit: z
      .strictObject({
        file: path(context),
        name: z.coerce.string().optional(),
        ports: z
          .array(integer(1, LIMITS.ports), "expected a list of ports, such as [1]")
          .min(1, "expected at least one port")
          .max(LIMITS.negativeResistances, `at most ${LIMITS.negativeResistances} ports may have a circuit`)
          .refine((ports) => new Set(ports).size === ports.length, "a port is named twice"),
        free: z
          .record(z.string(), span(parameterValue))
          .refine(
            (free) => Object.keys(free).length <= LIMITS.freeParameters,
            `at most ${LIMITS.freeParameters} parameters may be free`,
          )
          .default({})
          .describe("The parameters that may be chosen, each as [lowest, highest]."),
      })
      .optional()
      .describe("Your own subcircuit with two pins and its supplies inside, in place of the library's."),
    worthwhile: quantity("decibels")
      .default(0.5)
      .describe("The advantage from which a negative resistance is worth it."),
    supplyTolerance: fraction(0.5).default(0.05),
    temperatures: span(quantity("temperature")).default([-20, 70]).describe("The coldest and hottest, in °C."),
    noiseFigure: quantity("decibels")
      .refine((db) => db >= 0, "must be zero or more")
      .default(3)
      .describe("Of the receiver."),
    skyTemperature: positive("ratio").default(290).describe("What the antenna sees, in kelvin."),
    bandwidth: fraction(0.3)
      .optional()
      .describe("Also fit the loads over this band, with negative inductors and capacitors."),
    balanced: flag.optional().describe("Whether the ports are balanced, as a dipole's is."),
  });
}

export type ActiveSettings = z.output<ReturnType<typeof activeSchema>>;
