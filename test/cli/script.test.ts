import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../support/helpers.js";

const url = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)).href);
const PROGRAM = `
  import { runCommand } from ${url("dist/node/cli/script.js")};
  process.argv = ["node", "uzkov", "inspect", "examples/solver-files/array.s3p"];
  console.log("refused:", runCommand({ url: ${url("dist/cli/main.js")} }).cachedDataRejected);`;

test.each([
  ["is used", [], false],
  ["is refused under other flags, and the command runs all the same", ["--no-opt"], true],
])("the build's bytecode %s", (_, flags, refused) => {
  const { stdout, status } = spawnSync(process.execPath, [...flags, "--input-type=module"], {
    input: PROGRAM,
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(stdout).toContain("Ports: 3");
  expect(stdout).toContain(`refused: ${refused}`);
  expect(status).toBe(0);
});
