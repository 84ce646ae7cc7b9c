import { afterAll } from "vitest";
import { tuneV8 } from "../../src/node/cli/script.js";
import { removeScratch } from "./helpers.js";

tuneV8();
afterAll(removeScratch);
