// The command is one script, beside the bytecode that the build made of it, which saves a third of a second. Any
// other release of Node, or other flags, and the script is parsed.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

export const COMMAND_FILES = {
  script: "program.js",
  bytecode: `node-${process.versions.node}-${process.arch}.bytecode`,
};

/** For a process that is uzkov's own. The library leaves its host's V8 alone. */
export function tuneV8(): void {
  // Optimising ngspice's huge functions in the background costs a core for a second, and only long runs would repay it.
  setFlagsFromString("--wasm-tiering-budget=2000000000");
  // So does Node 20's one optimising compiler, unless it waits longer and inlines less, and its collector's helpers wait
  // for a core. Later releases lack these flags.
  if (process.versions.node.startsWith("20."))
    setFlagsFromString(
      "--interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=150 --semi-space-growth-factor=16 --no-parallel-scavenge",
    );
}

/** Runs the script that lies beside the module of `meta`. */
export function runCommand(meta: ImportMeta): Script {
  tuneV8();
  const [source, bytecode] = Object.values(COMMAND_FILES).map((name) => new URL(name, meta.url));
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(source, "latin1"), { filename: COMMAND_FILES.script, cachedData });
  (script.runInThisContext() as (require: NodeJS.Require, meta: ImportMeta) => void)(createRequire(meta.url), meta);
  return script;
}
