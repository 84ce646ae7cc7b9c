import type Handlebars from "handlebars";
import runtime from "handlebars/runtime.js";
import { markupSafe } from "../formats/text.js";
import { ASSETS, TEMPLATES } from "./assets.generated.js";

/** A file of templates/ or netlists/, by its path from the package's root. */
export function asset(path: string): string {
  if (!Object.hasOwn(ASSETS, path)) throw new Error(`${path} is not in the package`);
  return ASSETS[path];
}

const { template } = runtime as unknown as typeof Handlebars;
const templates = new Map(Object.entries(TEMPLATES).map(([file, compiled]) => [file, template(compiled)]));

/** Fills a file of templates/. */
export function renderTemplate(name: string, data: object): string {
  const text = templates.get(`${name}.hbs`)!(data);
  return /\.(html|svg)$/.test(name) ? markupSafe(text) : text;
}
