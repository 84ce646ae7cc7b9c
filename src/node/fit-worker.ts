import { parentPort, workerData } from "node:worker_threads";
import { type BandSearch, searchBands } from "../array/broadband/search.js";

parentPort!.postMessage(searchBands(workerData as BandSearch));
