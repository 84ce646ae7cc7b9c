// The one fast model: a design on a set of boards, at each frequency of their problem. Some of its leaves may be open,
// to be set anew in each call, and only what they change is worked out again. Reported figures come from SPICE.
import { arraysOf } from "../problem.js";
import type { Complex } from "../../math/complex.js";
import { atSourceWave, type Balance } from "../../network/balance.js";
import { grounded, mounted, padded } from "../../network/mounting.js";
import { type Leaf, leavesOf, type Network, reversed, type Stage } from "../../network/network.js";
import { hasFeedNetwork, sourceOhmsAt, type Terminations } from "../../network/terminations.js";
import type { Boards } from "../scatter/boards.js";
import { Currents, TERMS } from "./currents.js";
import { partName, type Pass, Tables } from "./tables.js";

/** What stands at an open leaf: parts, or a number that the model's `AnyValue` gives a meaning. */
export type Filling = number | { network: Network };

/** Leaves in `ohms` an open leaf's impedance at each frequency, as re, im, and returns its tolerance as a share. */
export type AnyValue = (leaf: number, value: number, ohms: Float64Array) => number;

/** The balance is undefined on a pole. It, and the voltage and current at the source, hold until the next visit. */
export type Visit = (board: number, frequency: number, balance: Balance | undefined, wave: Float64Array) => void;

interface PortCircuit {
  /** The open leaves in it. */
  open: number[];
  fed: boolean;
  offTune: Float64Array[];
  pass: Pass;
}

export class Model {
  readonly frequenciesHz: number[];
  readonly currents: Currents;
  private readonly tables: Tables;
  private readonly leaves: { table: Float64Array; holds?: Filling; known: Map<Network, Float64Array> }[];
  private readonly ports: PortCircuit[];
  private readonly match: Pass;
  private readonly sources: Complex[];
  private readonly network: boolean;
  /** What `currents` were last solved for. */
  private solved?: readonly Filling[];
  private readonly waves: Float64Array[];
  private readonly ohms: Float64Array;
  private readonly wave = new Float64Array(4);

  constructor(
    private readonly boards: Boards,
    private readonly design: Terminations,
    open: readonly Leaf[] = [],
    private readonly anyValue?: AnyValue,
  ) {
    const byProblem = new Map([...new Set(boards.problems)].map((problem) => [problem, arraysOf(problem)]));
    this.frequenciesHz = byProblem.get(boards.problems[0])!.map(({ frequencyHz }) => frequencyHz);
    this.currents = new Currents(boards.problems.flatMap((problem) => byProblem.get(problem)!));
    const states = boards.problems.length * this.frequenciesHz.length;
    this.leaves = open.map(() => ({ table: new Float64Array(2 * states), known: new Map() }));
    this.tables = new Tables(boards, this.frequenciesHz, new Map(open.map((leaf, k) => [leaf, this.leaves[k].table])));
    const { board, loads } = design;
    const { match, branches } = mounted(design);
    this.ports = loads.map((load, port) => {
      // A load is a step in series, from a short to its track.
      const stages: Stage[] = load
        ? [{ placement: "series", network: grounded(load, board) }, ...reversed(board?.tracks[port] ?? [])]
        : (branches?.[port] ?? []);
      const own = stages.flatMap((stage) => ("placement" in stage ? leavesOf(stage.network) : []));
      return {
        open: own.map((leaf) => open.indexOf(leaf)).filter((k) => k >= 0),
        fed: !load,
        offTune: this.tables.offTune(port),
        pass: this.tables.cascade(stages, `${load ? "load" : "feed"}${port + 1}`),
      };
    });
    this.match = this.tables.cascade(match, "match");
    this.sources = this.frequenciesHz.map((f) => sourceOhmsAt(design, f));
    this.network = hasFeedNetwork(design);
    this.waves = [0, 1].map(() => new Float64Array(4 * states));
    this.ohms = new Float64Array(2 * this.frequenciesHz.length);
  }

  /** Visits each board at each frequency, in that order, with one filling for each open leaf. */
  solve(fillings: readonly Filling[], visit: Visit): void {
    const { currents, solved, sources, wave } = this;
    const [waves] = this.waves;
    const changed: number[] = [];
    for (let k = 0; k < fillings.length; k++) if (this.leaves[k].holds !== fillings[k]) this.fill(k, fillings[k]);
    for (let n = 0; n < this.ports.length; n++)
      if (!solved || this.ports[n].open.some((k) => solved[k] !== fillings[k])) changed.push(n);
    if (solved && changed.length === 1) currents.probe(changed[0], this.termsOf(changed[0], currents.probed));
    else {
      for (const port of changed) this.termsOf(port, currents.terms[port]);
      currents.settle(changed.length > 0);
      this.solved = [...fillings];
    }
    currents.atJunction(waves);
    this.match(waves);
    for (let s = 0; s < this.tables.states; s++) {
      const frequency = s % sources.length;
      const balance = currents.balanceIn(s);
      for (let k = 0; k < 4; k++) wave[k] = waves[4 * s + k];
      if (balance) atSourceWave(balance, wave, sources[frequency], this.network);
      visit((s - frequency) / sources.length, frequency, balance, wave);
    }
  }

  private fill(k: number, filling: Filling): void {
    const leaf = this.leaves[k];
    leaf.holds = filling;
    const { table, known } = leaf;
    if (typeof filling !== "number") {
      const { network } = filling;
      if (!known.has(network))
        known.set(
          network,
          this.tables.impedance(padded(network, this.design.board), (count) => partName(`slot${k}`, count)),
        );
      return table.set(known.get(network)!);
    }
    const { ohms } = this;
    const [tolerance, draws] = [this.anyValue!(k, filling, ohms), this.boards.draws(partName(`slot${k}`, 0))];
    for (let board = 0, p = 0; board < draws.length; board++)
      for (let q = 0; q < ohms.length; q++) table[p++] = ohms[q] * (1 + tolerance * draws[board]);
  }

  /** Each port obeys A V + B I = 1 if it is fed, and 0 if not, and takes C V + D I from the junction. */
  private termsOf(port: number, terms: Float64Array): Float64Array {
    const { offTune, pass, fed } = this.ports[port];
    const [ac, bd] = this.waves;
    this.waves.forEach((waves, k) => (waves.set(offTune[k]), pass(waves)));
    for (let p = 0, t = 0; p < ac.length; p += 4, t += TERMS.count) {
      const size = ac[p] ** 2 + ac[p + 1] ** 2;
      const re = ac[p] / size;
      const im = -ac[p + 1] / size;
      terms[t + TERMS.ohms] = bd[p] * re - bd[p + 1] * im;
      terms[t + TERMS.ohms + 1] = bd[p] * im + bd[p + 1] * re;
      terms[t + TERMS.volts] = fed ? re : 0;
      terms[t + TERMS.volts + 1] = fed ? im : 0;
      for (let k = 0; k < 2; k++) {
        terms[t + TERMS.c + k] = ac[p + 2 + k];
        terms[t + TERMS.d + k] = bd[p + 2 + k];
      }
    }
    return terms;
  }
}
