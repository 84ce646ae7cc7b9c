// The command is one script, beside the bytecode that the build made of it, which saves a third of a second. Another
// release of Node refuses that bytecode, and parses the script.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

export const COMMAND_FILES = { script: "program.js", bytecode: "program.bytecode" };

/** Runs the script that lies beside the module of `meta`. */
export function runCommand(meta: ImportMeta): Script {
  // Optimising ngspice's huge functions in the background costs a core for a second, and only long runs would repay it.
  setFlagsFromString("--wasm-tiering-budget=2000000000");
  // So does Node 20's one optimising compiler, unless it waits longer and inlines less. Later releases lack these flags.
  if (process.versions.node.startsWith("20."))
    setFlagsFromString(
      "--interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=150 --semi-space-growth-factor=16",
    );
  const [filename, bytecode] = Object.values(COMMAND_FILES).map((name) => fileURLToPath(new URL(name, meta.url)));
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  (script.runInThisContext() as (require: NodeJS.Require, meta: ImportMeta) => void)(createRequire(meta.url), meta);
  return script;
}
