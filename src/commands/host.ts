import type { BandSearch, FoundBand } from "../array/broadband/search.js";
import type { Simulator } from "../circuit/simulator.js";
import type { Warn } from "../errors.js";
import type { Files } from "../import/files.js";
import type { ProgramJob, ProgramOutcome } from "../import/program.js";

export const ENGINES = ["wasm", "ngspice"] as const;
export type Engine = (typeof ENGINES)[number];

/** Contents by name, with "/" between folders. */
export type OutputFiles = Map<string, string>;

/** Where results are kept. */
export interface Output {
  /** Refuses a folder that cannot be one. */
  checkFolder(folder: string): void;
  writeOutput(folder: string, command: string, files: OutputFiles, warn: Warn, signal?: AbortSignal): Promise<void>;
  createFile(file: string, text: string): void;
}

/** All that the commands need from the place where they run. */
export interface Host {
  files: Files;
  startSimulator(engine: Engine, timeoutSeconds: number): Promise<Simulator>;
  runProgram?: (job: ProgramJob, signal: AbortSignal) => Promise<ProgramOutcome>;
  /** `searchBands` on another thread. */
  searchAside?: (search: BandSearch, signal: AbortSignal) => Promise<FoundBand>;
  openOutput(): Promise<Output>;
}
