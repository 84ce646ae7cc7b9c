// What every call of a command has: its input, its output, its warnings, and a way to stop it.
import type { Simulator } from "../circuit/simulator.js";
import { collectInto, optionError, SimulationError, type Warn, type Warning } from "../errors.js";
import { type FileContents, type Files, filesInMemory, type Intake } from "../import/files.js";
import type { RunProgram } from "../import/program.js";
import type { Means } from "../study/means.js";
import { type OnProgress, Progress } from "../study/progress.js";
import { type Engine, ENGINES, type Host, type OutputFiles } from "./host.js";

/** The options of every function. */
export interface CommonOptions {
  /** Contents by name. With them, nothing is read from the disk. */
  files?: FileContents;
  /** Called with each output file, whether or not there is an `out`. */
  onFile?: (name: string, contents: string) => void;
  /** Called with each warning as it arises. */
  onWarning?: (warning: Warning) => void;
  /** Stops the work, which then rejects with the signal's reason and writes nothing. */
  signal?: AbortSignal;
}

export interface EngineOptions extends CommonOptions {
  /** "wasm", the default, is built in. "ngspice" is the program on PATH. */
  engine?: Engine;
  /** The limit on one simulation. Default 120. */
  timeoutSeconds?: number;
}

type RunOptions = EngineOptions & { out?: string; onProgress?: OnProgress };

export class Run implements Intake {
  readonly files: Files;
  readonly warnings: string[] = [];
  readonly warn: Warn;
  readonly progress: Progress;
  readonly runProgram?: RunProgram;
  readonly searchAside?: Means["searchAside"];
  readonly wording = () => import("../report/wording/wording.js");
  private readonly ending = new AbortController();
  private readonly started: Promise<unknown>[] = [];
  private simulator?: Promise<Simulator>;

  private constructor(
    private readonly host: Host,
    private readonly options: RunOptions,
  ) {
    this.files = options.files ? filesInMemory(options.files) : host.files;
    this.warn = collectInto(this.warnings, (message, code) => options.onWarning?.({ code, message }));
    this.progress = new Progress(options.onProgress, options.signal);
    const { runProgram, searchAside } = host;
    this.runProgram = runProgram && ((job) => this.watched(runProgram(job, this.ending.signal)));
    this.searchAside = searchAside && ((search) => this.watched(searchAside(search, this.ending.signal)));
  }

  /** Does `work`, and ends every worker and process that it started, whatever happens. */
  static async of<T>(host: Host, options: RunOptions, work: (run: Run) => Promise<T>): Promise<T> {
    const { signal } = options;
    signal?.throwIfAborted();
    const run = new Run(host, options);
    const end = () => void run.end();
    signal?.addEventListener("abort", end);
    try {
      return await work(run);
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener("abort", end);
      await run.end();
    }
  }

  /** The engine takes a second to start on another core, so commands call this first and load the rest meanwhile. */
  startSimulator(): Promise<Simulator> {
    const { engine = "wasm", timeoutSeconds = 120 } = this.options;
    if (!ENGINES.includes(engine)) throw optionError("engine", `"${engine}" is not one of ${ENGINES.join(", ")}.`);
    if (!(timeoutSeconds > 0 && timeoutSeconds <= 1e6))
      throw optionError("timeoutSeconds", "expected seconds, above zero.");
    return (this.simulator ??= this.host.startSimulator(engine, timeoutSeconds));
  }

  /** Whether anyone takes output files. A folder that cannot be one is refused now, before the long work. */
  async wantsFiles(): Promise<boolean> {
    const { out, onFile } = this.options;
    if (out !== undefined) (await this.host.openOutput()).checkFolder(out);
    return out !== undefined || onFile !== undefined;
  }

  async deliver(command: string, files: OutputFiles): Promise<void> {
    const { out, onFile, signal } = this.options;
    signal?.throwIfAborted();
    for (const [name, contents] of files) onFile?.(name, contents);
    if (out !== undefined) await (await this.host.openOutput()).writeOutput(out, command, files, this.warn, signal);
  }

  /** Does chores one at a time, whenever this thread has to wait. An error is left to whoever needs their results. */
  readonly meanwhile = (chores: (() => unknown)[]): void => {
    const work = async () => {
      for (const chore of chores) {
        await new Promise((resolve) => setTimeout(resolve));
        if (this.ending.signal.aborted) return;
        await chore();
      }
    };
    work().catch(() => {});
  };

  private watched<T>(work: Promise<T>): Promise<T> {
    this.started.push(work);
    return work;
  }

  private async end(): Promise<void> {
    this.ending.abort(new SimulationError("The run has ended."));
    await Promise.allSettled([this.simulator?.then((simulator) => simulator.close()), ...this.started]);
  }
}
