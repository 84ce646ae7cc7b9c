import { readFileSync } from "node:fs";
import yargs from "yargs";
import { InputError } from "../../errors.js";
import { withFlags } from "./command.js";
import { designCommand } from "./design.js";
import { initCommand } from "./init.js";
import { inspectCommand } from "./inspect.js";
import { limitsCommand } from "./limits.js";
import { sweepCommand } from "./sweep.js";
import { tuneCommand } from "./tune.js";
import { verifyCommand } from "./verify.js";
import { workbenchCommand } from "./workbench.js";

/** Each adds one command. They import their work only when it runs, so that --help is quick. */
const COMMANDS = [
  designCommand,
  tuneCommand,
  verifyCommand,
  inspectCommand,
  sweepCommand,
  limitsCommand,
  initCommand,
  workbenchCommand,
];

const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8")) as {
  version: string;
};

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.stderr.write(`Error: cannot write to standard output: ${error.message}\n`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

async function main(): Promise<void> {
  const bare = yargs(process.argv.slice(2));
  // Before each command yargs lays out its help, to show with an error. That takes 25 ms, and no error here shows it.
  const inside = bare as unknown as { getInternalMethods(): { getUsageInstance(): object } };
  Object.assign(inside.getInternalMethods().getUsageInstance(), { cacheHelpMessage: () => {} });
  await COMMANDS.reduce((parser, add) => add(parser), bare)
    .scriptName("uzkov")
    .usage("Circuit co-design for superdirective antenna arrays.\n\nUsage: $0 <command> [options]")
    .version(version)
    .alias("h", "help")
    .locale("en")
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .parserConfiguration({ "nargs-eats-options": true, "dot-notation": false, "parse-positional-numbers": false })
    .demandCommand(1, "Name a command")
    .recommendCommands()
    .strict()
    .fail((message: string | null, error: Error | undefined) => {
      throw error && error.name !== "YError"
        ? error
        : new InputError(`${message?.replace(/(?<![.?])$/, ".")} See uzkov --help.`);
    })
    .parseAsync();
}

main().catch((error: unknown) => {
  const detail = process.env.UZKOV_DEBUG && error instanceof Error ? error.stack : withFlags(error);
  process.stderr.write(`Error: ${detail}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
});
