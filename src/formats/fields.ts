// The kinds of value that a design file holds.
import * as z from "zod";
import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { parseComplex, parseQuantity, type QuantityKind } from "./quantity.js";
import { complex } from "../math/complex.js";

/** What a value's meaning depends on. The schema is built anew for each design file. */
export interface FileContext {
  /** In metres, for lengths given in wavelengths. */
  wavelength: number;
  /** Makes a path from the design file usable. */
  resolve: (path: string) => string;
}

/** A transform whose InputError becomes an issue at the key. */
export function reading<In, Out>(read: (input: In) => Out) {
  return (input: In, context: z.RefinementCtx): Out => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: "custom", message: error.message, params: { code: error.code } });
      return z.NEVER;
    }
  };
}

const numberOrText = z.union([z.number(), z.string()], { error: "expected a number, with or without a unit" });

/** What each quantity's transform reads. Refining or describing a schema keeps its transform. */
export const QUANTITY_KINDS = new WeakMap<z.core.$ZodType, QuantityKind>();

export function quantity(kind: QuantityKind, wavelength?: number) {
  const schema = numberOrText.transform(reading((input) => parseQuantity(input, kind, wavelength)));
  QUANTITY_KINDS.set(schema.out, kind);
  return schema;
}

export function positive(kind: QuantityKind, wavelength?: number) {
  return quantity(kind, wavelength).refine((value) => value > 0, "must be more than zero");
}

export function fraction(highest: number) {
  return quantity("fraction").refine(
    (value) => value >= 0 && value <= highest,
    `must be from 0 to ${100 * highest}% (a bare number is a fraction: 0.02 is 2%)`,
  );
}

export function integer(lowest: number, highest: number) {
  const message = `must be a whole number from ${lowest} to ${highest}`;
  const unquoted = (input: number): unknown => (/^\s*\d+\s*$/.test(String(input)) ? Number(input) : input);
  return z.preprocess(unquoted, z.int(message).min(lowest, message).max(highest, message));
}

export function span<Value extends z.ZodType<number>>(value: Value) {
  return z
    .tuple([value, value], "expected [lowest, highest]")
    .refine((ends) => (ends as number[])[0] <= (ends as number[])[1], "the lower end must come first");
}

export const complexNumber = z
  .union([z.number(), z.string(), z.tuple([z.number(), z.number()])], {
    error: "expected a complex number, such as 0.9+0.4j or [0.9, 0.4]",
  })
  .transform(
    reading((input) => {
      const value = Array.isArray(input) ? complex(...input) : parseComplex(String(input));
      if (!value) throw new InputError(`"${String(input)}" is not a complex number, such as 0.9+0.4j`);
      return value;
    }),
  );

/** One of some words, in any letter case. */
export function choice<const Words extends readonly [string, ...string[]]>(words: Words) {
  const canonical = (input: Words[number]): unknown =>
    words.find((word) => typeof input === "string" && word.toLowerCase() === input.trim().toLowerCase()) ?? input;
  return z.preprocess(canonical, z.enum(words));
}

const FLAGS: Record<string, boolean> = { yes: true, on: true, true: true, no: false, off: false, false: false };

export const flag = z.preprocess(
  (input: boolean) => (typeof input === "string" ? (FLAGS[String(input).toLowerCase()] ?? input) : input),
  z.boolean("expected true or false"),
);

export function path({ resolve }: FileContext) {
  return z.string("expected a file name").min(1, "expected a file name").transform(resolve);
}

/** One value for every element, or a list with one each. */
export function oneOrEach<Value extends z.ZodType>(value: Value, most: number = LIMITS.ports) {
  return z.union([z.array(value).min(1).max(most), value]);
}

export const velocityFactor = quantity("fraction").refine(
  (value) => value > 0 && value <= 1,
  "must be above 0 and at most 1",
);

export const decibelsPerMetre = quantity("attenuation").refine((value) => value >= 0, "must be zero or more");
