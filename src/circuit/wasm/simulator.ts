// ngspice as WebAssembly. Used directly, eecircuit-engine returns the previous run's data for a netlist that does not
// parse, never answers after a fatal error, prints to the console and leaks memory. So it lives in a worker.
import { deadline } from "../../deadline.js";
import type { SimulationError } from "../../errors.js";
import type { Plot } from "../../formats/spice/raw.js";
import { failure, type Simulator, tellsOfFailure } from "../simulator.js";

export type EngineMessage =
  | { kind: "ready" }
  | { kind: "line"; text: string }
  | { kind: "done"; plot?: Plot }
  /** The engine can run nothing more. */
  | { kind: "stopped" };

/** Starts a host's own kind of worker, in which `startEngine` runs. */
export type Spawn = (hear: (message: EngineMessage) => void) => {
  postMessage(netlist: string): void;
  terminate(): unknown;
};

const START_SECONDS = 120;
const CLOSED = "The simulator is closed.";
/** Each run stays in the engine's memory: a fixed part, and a part that grows with the netlist. */
const LEAK = { perRun: 40e3, perCharacter: 60 };

/** A worker's answer; or why there is none; or nothing, for a netlist that it never came to. */
type EngineAnswer = { plot?: Plot; lines: string[] } | SimulationError | undefined;

/** One worker, from its start to its end. Netlists queue on its side, so it works on while this thread is busy. */
class Thread {
  private readonly worker: ReturnType<Spawn>;
  private readonly waiting: { netlist: string; answer: (answer: EngineAnswer) => void }[] = [];
  private lines: string[] = [];
  private ready = false;
  private cancel: () => void;
  private ending?: Promise<unknown>;
  private leakedBytes = 0;

  constructor(
    spawn: Spawn,
    private readonly seconds: number,
    private readonly recycleBytes: number,
  ) {
    this.cancel = this.watch(START_SECONDS);
    this.worker = spawn((message) => this.hear(message));
  }

  get takesMore(): boolean {
    return !this.ending && this.leakedBytes <= this.recycleBytes;
  }

  run(netlist: string): Promise<EngineAnswer> {
    this.leakedBytes += LEAK.perRun + LEAK.perCharacter * netlist.length;
    if (this.ready) this.worker.postMessage(netlist);
    if (this.ready && this.waiting.length === 0) this.cancel = this.watch(this.seconds);
    return new Promise((answer) => this.waiting.push({ netlist, answer }));
  }

  /** The netlist that was being run is given `why`. */
  async end(why = CLOSED): Promise<void> {
    this.cancel();
    this.ending ??= Promise.resolve(this.worker.terminate());
    this.waiting.splice(0).forEach(({ answer }, k) => answer(k === 0 ? failure(why, this.lines) : undefined));
    await this.ending;
  }

  private hear(message: EngineMessage): void {
    if (this.ending) return;
    if (message.kind === "stopped") return void this.end("ngspice stopped on a fatal error.");
    if (message.kind === "line") return void (this.lines.length < 500 && this.lines.push(message.text));
    if (message.kind === "done") this.waiting.shift()?.answer({ plot: message.plot, lines: this.lines });
    else for (const { netlist } of this.waiting) this.worker.postMessage(netlist);
    [this.ready, this.lines] = [true, []];
    this.cancel();
    if (this.waiting.length > 0) this.cancel = this.watch(this.seconds);
    else if (!this.takesMore) void this.end();
  }

  private watch(seconds: number): () => void {
    return deadline(seconds, () => void this.end(`ngspice did not finish within ${seconds} s.`));
  }
}

export class ThreadedSimulator implements Simulator {
  private thread: Thread;
  /** The answer to the netlist that was handed over last. One engine runs at a time, to bound the memory. */
  private last: Promise<unknown> = Promise.resolve();
  private runs = 0;
  private closed = false;
  /** How many engines have been started. */
  starts = 0;

  /** The engine takes about a second to start, and begins now, on another core. */
  constructor(
    private readonly spawn: Spawn,
    private readonly timeoutSeconds: number,
    private readonly recycleBytes = 250e6,
  ) {
    this.thread = this.start();
  }

  async run(netlist: string): Promise<Plot> {
    // The title comes back with the data, and proves whose data it is.
    const title = `run ${++this.runs}`;
    let answer: EngineAnswer;
    while (!answer) {
      const { thread } = this;
      if (this.closed) throw failure(CLOSED, []);
      if (thread.takesMore) answer = await (this.last = thread.run(netlist.replace(/^.*/, title)));
      else {
        await this.last;
        if (this.thread === thread && !this.closed) this.thread = this.start();
      }
    }
    if (answer instanceof Error) throw answer;
    const { plot, lines } = answer;
    if (plot?.title !== title || plot.points === 0 || plot.name === "constants" || tellsOfFailure(lines)) {
      throw failure("ngspice could not run the circuit.", lines);
    }
    return plot;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.thread.end();
  }

  private start(): Thread {
    this.starts++;
    return new Thread(this.spawn, this.timeoutSeconds, this.recycleBytes);
  }
}
