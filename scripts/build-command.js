// Bundles the command into dist/cli/, after tsc. As modules it is some two thousand files, and finding, reading and
// parsing those took longer than starting the engine. What is imported late is still run late.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { COMMAND_FILES, runCommand } from "../dist/node/cli/script.js";
import { licences } from "./licences.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const OUT = "dist/cli";

/** Our modules find their neighbours from where tsc put them. */
const ownPlace = {
  name: "the place of each module",
  setup: (bundler) =>
    bundler.onLoad({ filter: /[\\/]dist[\\/]node[\\/].*\.js$/ }, ({ path }) => {
      const place = relative(OUT, path).replaceAll("\\", "/");
      if (!place.startsWith("../node/")) return undefined;
      const url = `new URL(${JSON.stringify(place)}, import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    }),
};

rmSync(OUT, { recursive: true, force: true });
const shared = { bundle: true, platform: "node", target: "node20", logLevel: "error" };
await build({ ...shared, entryPoints: ["dist/node/cli/main.js"], outdir: OUT, format: "esm" });
const { metafile, outputFiles } = await build({
  ...shared,
  entryPoints: ["dist/node/cli/program.js"],
  outfile: `${OUT}/${COMMAND_FILES.script}`,
  format: "cjs",
  banner: { js: '(function (require, importMeta) { "use strict";' },
  footer: { js: "})" },
  define: { "import.meta": "importMeta" },
  supported: { "dynamic-import": false },
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  legalComments: "none",
  metafile: true,
  write: false,
  external: ["eecircuit-engine", "canvas"],
  plugins: [ownPlace],
});
writeFileSync(`${OUT}/licences.txt`, `${licences(Object.keys(metafile.inputs)).join("\n\n")}\n`);

// ASCII is read in a tenth of the time, and esbuild leaves regular expressions as they are.
const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(outputFiles[0].path, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));

// V8 compiles a function at its first call, so the bytecode is taken after a design.
const out = mkdtempSync(join(tmpdir(), "uzkov-"));
process.argv.splice(2, Infinity, "design", "examples/two-dipoles-active.yaml", "--out", out);
console.log = () => {};
const main = pathToFileURL(`${OUT}/main.js`).href;
const script = runCommand({ url: main });
process.on("exit", () => {
  writeFileSync(`${OUT}/${COMMAND_FILES.bytecode}`, script.createCachedData());
  rmSync(out, { recursive: true });
});
