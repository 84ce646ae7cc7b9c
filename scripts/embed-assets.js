// Turns templates/ and netlists/ into a module, so that rendering needs no file system, and no compiler.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Handlebars from "handlebars";

const root = fileURLToPath(new URL("..", import.meta.url));
const [assets, templates] = [{}, []];
for (const folder of ["templates", "netlists"]) {
  for (const name of readdirSync(join(root, folder), { recursive: true }).sort()) {
    const [path, key] = [join(root, folder, name), name.replaceAll("\\", "/")];
    if (!statSync(path).isFile() || name.endsWith(".md")) continue;
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    // Only HTML and SVG are escaped: Handlebars' escapes would corrupt a netlist.
    const options = { noEscape: !/\.(html|svg)\.hbs$/.test(name), strict: true };
    if (name.endsWith(".hbs")) templates.push(`${JSON.stringify(key)}: ${Handlebars.precompile(text, options)},\n`);
    else assets[`${folder}/${key}`] = text;
  }
}
writeFileSync(
  join(root, "src/circuit/assets.generated.ts"),
  `// @ts-nocheck: written by scripts/embed-assets.js.
export const ASSETS: Record<string, string> = ${JSON.stringify(assets, null, 2)};
export const TEMPLATES: Record<string, TemplateSpecification> = {\n${templates.join("")}};\n`,
);
