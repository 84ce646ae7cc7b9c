#!/usr/bin/env node
// The entry that scripts/build-command.js bundles into dist/cli/main.js.
import { runCommand } from "./script.js";

runCommand(import.meta);
