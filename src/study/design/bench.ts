import type { AntennaArray } from "../../array/array.js";
import { type Broadband, fitBroadband } from "../../array/broadband/broadband.js";
import type { Simulator } from "../../circuit/simulator.js";
import type { Warning } from "../../errors.js";
import { BandSweeper } from "../../evaluate/band.js";
import { type Figures, figuresOf, notesOn, type View } from "../../evaluate/figures.js";
import { observeAll } from "../../evaluate/observe.js";
import type { Problem } from "../../evaluate/problem.js";
import { judge, type Requirement } from "../../evaluate/requirements.js";
import type { Terminations } from "../../network/terminations.js";
import { once } from "../../once.js";

/** A design as SPICE shows it. */
export interface Realized {
  terminations: Terminations;
  figures: Figures;
  /** Over the band and the directions. */
  worstDbi: number | null;
  requirements: Requirement[];
  /** The notes of `figures` that deserve a warning. */
  alerts: Warning[];
}

/** Simulates designs on one array. */
export class TestBench {
  /** The broadband model, if it was made elsewhere. */
  fitted?: Broadband;

  constructor(
    readonly simulator: Simulator,
    private readonly array: AntennaArray,
    private readonly view: Omit<View, "driven">,
  ) {}

  readonly broadband = once((): Broadband => this.fitted ?? fitBroadband(this.array));

  /** Undefined without a broadband model. */
  readonly sweeper = once(() => {
    const { model } = this.broadband();
    return model && this.array.band && new BandSweeper(this.simulator, this.view, this.array.band, model);
  });

  /** `problem` holds all that is asked. The ports `alsoFed` have sources, for which their loads stand. */
  async realize(problem: Problem, terminations: Terminations, alsoFed: readonly number[] = []): Promise<Realized> {
    const view = { ...problem, driven: terminations.driven };
    const observations = await observeAll(this.simulator, problem, terminations);
    for (const { loadsOhms } of observations.values()) for (const port of alsoFed) loadsOhms[port] = null;
    const nominal = observations.get(problem.array)!;
    const [figures, judged] = [figuresOf(view, nominal), judge(problem, terminations, observations)];
    const alerts = notesOn(view, nominal).flatMap(({ code, message }) => (code ? [{ code, message }] : []));
    if (judged.worstDbi === null && figures.gainDbi !== null) {
      const message =
        "Its worst gain is undetermined: somewhere in the band, the patterns radiate more power than Z accepts.";
      figures.notes.push(message);
      alerts.push({ code: "accuracy", message });
    }
    return { terminations, figures, ...judged, alerts };
  }
}
