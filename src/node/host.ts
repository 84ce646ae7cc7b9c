import type { Host } from "../commands/host.js";
import { disk } from "./disk.js";

/** Node: the disk, a worker thread or the programs on PATH. Each is loaded when it is first needed. */
export const nodeHost: Host = {
  files: disk,
  startSimulator: async (engine, timeoutSeconds) =>
    engine === "wasm"
      ? new (await import("./wasm.js")).WasmSimulator(timeoutSeconds)
      : new (await import("./native.js")).NativeSimulator(timeoutSeconds),
  runProgram: async (job, signal) => (await import("./process.js")).runProgram(job, signal),
  searchAside: async (search, signal) => (await import("./fit-aside.js")).searchAside(search, signal),
  openOutput: () => import("./output.js"),
};
