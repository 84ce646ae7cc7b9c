// Which keys a design file may have where, for forgiving their spelling and for explaining a wrong one.
import { closest, distance } from "fastest-levenshtein";
import * as z from "zod";
import { sameKey } from "../../formats/yaml-document.js";

/** The schemas that a wrapper, list or choice leads to. */
function unwrapped(schema: z.core.$ZodType): z.core.$ZodType[] {
  const def = (schema as z.core.$ZodTypes)._zod.def;
  if (def.type === "union") return def.options.flatMap(unwrapped);
  if (def.type === "pipe") return [def.in, def.out].flatMap(unwrapped);
  if (def.type === "array") return unwrapped(def.element);
  return "innerType" in def ? unwrapped(def.innerType) : [schema];
}

function shapeOf(schema: z.core.$ZodType | undefined): z.core.$ZodShape {
  return (schema && unwrapped(schema).find((inner) => inner instanceof z.ZodObject)?.shape) ?? {};
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A copy with each key in its own spelling, and without the keys that were left empty. */
export function withKnownKeys(value: unknown, schema: z.core.$ZodType | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => withKnownKeys(item, schema));
  if (!isMapping(value)) return value;
  const shape = shapeOf(schema);
  const taken = new Set(Object.keys(value));
  const entries = Object.entries(value).flatMap(([written, inner]) => {
    const key = Object.keys(shape).find((known) => sameKey(known, written) && !taken.has(known)) ?? written;
    taken.add(key);
    const known = Object.hasOwn(shape, key);
    return known && (inner === null || inner === undefined)
      ? []
      : [[key, withKnownKeys(inner, known ? shape[key] : undefined)]];
  });
  return Object.fromEntries(entries);
}

function allPaths(schema: z.core.$ZodType): string[][] {
  return Object.entries(shapeOf(schema)).flatMap(([key, inner]) => [
    [key],
    ...allPaths(inner).map((path) => [key, ...path]),
  ]);
}

/** Why `key` is wrong under `parent`, with the nearest right one. */
export function explainKey(schema: z.core.$ZodType, parent: readonly PropertyKey[], key: string): string {
  if (/^\d/.test(key)) return "unknown key. Inside { } a decimal comma splits the value; write a point";
  const place = parent.filter((step) => typeof step === "string").join(".");
  const paths = allPaths(schema).filter(([first]) => first !== "$schema");
  const siblings = paths.filter((path) => path.slice(0, -1).join(".") === place).map((path) => path[path.length - 1]);
  if (siblings.some((known) => sameKey(known, key))) return "this key is given twice";
  const elsewhere = paths.find((path) => sameKey(path[path.length - 1], key));
  if (elsewhere) return `unknown key here; did you mean "${elsewhere.join(".")}"?`;
  const nearest = closest(key, siblings);
  return distance(key, nearest) <= Math.max(2, key.length / 3)
    ? `unknown key; did you mean "${nearest}"?`
    : `unknown key; the nearest is "${nearest}", and the keys here are ${siblings.join(", ")}`;
}
