import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { BandSearch, FoundBand } from "../array/broadband/search.js";

/** Through dist/ by name, so that the sources find the compiled worker too. */
const WORKER = new URL("../../dist/node/fit-worker.js", import.meta.url);

/** `searchBands` in a worker thread. */
export async function searchAside(search: BandSearch, signal: AbortSignal): Promise<FoundBand> {
  const worker = new Worker(WORKER, { workerData: search, execArgv: [] });
  try {
    return (await once(worker, "message", { signal }))[0] as FoundBand;
  } finally {
    await worker.terminate();
  }
}
