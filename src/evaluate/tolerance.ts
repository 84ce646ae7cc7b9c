// The tolerance run: how boards of one design differ, by the fast model, with a few of them run again in SPICE.
import type { Simulator } from "../circuit/simulator.js";
import { SimulationError } from "../errors.js";
import { clamp, percentile, range } from "../math/real.js";
import { describeNetwork } from "../network/describe.js";
import { through } from "../network/impedance.js";
import { eachLeaf, isPart, sampleOf } from "../network/network.js";
import { designated, mapDesign, placedLeaves, type Terminations } from "../network/terminations.js";
import { partName } from "./model/tables.js";
import { simulatedScore } from "./observe.js";
import { arraysOf, behindChains, EFFICIENCY_FLOOR, type Problem } from "./problem.js";
import { type Boards, cornerBoards, drawnBoards, elementName, nominalBoard, type Scatter } from "./scatter/boards.js";
import { chainOfDrift, type Detuning } from "./scatter/detuning.js";
import { type BoardFigures, scorerOf } from "./score.js";

/** How boards differ. */
export interface Spread {
  /** Of the objective. */
  percentilesDbi: Record<"p1" | "p10" | "p50" | "p90" | "p99", number>;
  /** The share of trials that reach the limit and keep every requirement. */
  yield: number;
  /** The share that keeps every requirement, whatever its objective. Absent without requirements. */
  requirementsYield?: number;
  /** The share that keeps every requirement, and is within 1 dB of the nominal objective and realized gain. */
  readyYield: number;
  /** Nine in ten trials have at least this realized gain, and are matched at least this well over the band. */
  realizedGainP10Dbi: number;
  s11P90Db: number;
  histogram: { fromDbi: number; toDbi: number; count: number }[];
  /** The same for the realized gain, and for the worst S11 over the band, in dB. */
  histograms: Record<"realizedGain" | "s11", Spread["histogram"]>;
  /** Some trials run again in SPICE. */
  spiceCheck: { trials: number; largestErrorDb: number };
}

/** Its own spread is that for the parts alone, on an array that is exactly as modelled. */
export interface Tolerance extends Spread {
  trials: number;
  limitDbi: number;
  /** What each part alone costs at the worse end of its tolerance, the costliest first. */
  sensitivity: { place: string; designator: string; description: string; lossDb: number }[];
  /** The same trials with the elements detuned too. Absent for a detuning of zero. */
  withArray?: ArraySpread;
}

export interface ArraySpread extends Spread {
  detuning: number;
  /** Whether the elements' Q was assumed, because Z is known at one frequency alone. */
  assumed: boolean;
  /** By port: how far the detuning moves its own impedance at the design frequency, and what it alone costs. */
  elements: { port: number; reactanceOhms: number; lossDb: number }[];
}

export interface ToleranceSettings {
  trials: number;
  /** In dBi. */
  limit?: number;
}

/** The default limit is this far below the nominal figure. */
const ALLOWANCE_DB = 0.5;
/** A board within this of the nominal figures is as designed. */
export const READY_DB = 1;
const SPICE_TRIALS = { parts: 5, withArray: 2 };
const BINS = 30;
/** Boards are solved in batches of so many ports times states, which bounds the memory. */
const BATCH = 2e5;

/** Monte Carlo over the parts, and then over the array too. */
export async function toleranceOf(
  simulator: Simulator,
  problem: Problem,
  terminations: Terminations,
  { trials, limit }: ToleranceSettings,
  seed: number,
  detuning?: Detuning,
): Promise<Tolerance> {
  const design = designated(terminations);
  const nominal = scorerOf(nominalBoard(problem), design).figuresOf(0);
  const limitDbi = limit ?? nominal.dbi - ALLOWANCE_DB;
  const spread = (scatter: Scatter, checks: number) =>
    spreadOf(simulator, problem, design, scatter, { trials, seed, checks, limitDbi, nominal });
  const lossesDb = (names: string[], scatter: Scatter) => {
    const ends = scorerOf(cornerBoards(problem, scatter, names), design).sample();
    return names.map((_, k) => Math.max(nominal.dbi - Math.min(ends[2 * k].dbi, ends[2 * k + 1].dbi), 0));
  };
  const parts = namedParts(design);
  const sensitivity = lossesDb(
    parts.map(({ name }) => name),
    {},
  ).map((lossDb, k) => {
    const { place, leaf } = parts[k];
    return { place, designator: leaf.designator!, description: describeNetwork(leaf), lossDb };
  });
  sensitivity.sort((a, b) => b.lossDb - a.lossDb);
  const tolerance = { trials, limitDbi, ...(await spread({}, SPICE_TRIALS.parts)), sensitivity };
  if (!detuning) return tolerance;
  const { share, assumed, driftsAt } = detuning;
  const { impedance, frequencyHz } = problem.array;
  const elements = lossesDb(range(impedance.rows).map(elementName), { detuning }).map((lossDb, n) => {
    const own = impedance.get(n, n);
    return {
      port: n + 1,
      reactanceOhms: through(chainOfDrift(driftsAt(frequencyHz)[n], share), own)
        .sub(own)
        .abs(),
      lossDb,
    };
  });
  const withArray = { detuning: share, assumed, ...(await spread({ detuning }, SPICE_TRIALS.withArray)), elements };
  return { ...tolerance, withArray };
}

/** Each part with the name of its error. */
function namedParts(design: Terminations) {
  const parts = placedLeaves(design).filter(({ leaf }) => isPart(leaf));
  const countBefore = (k: number) => parts.slice(0, k).filter(({ place }) => place === parts[k].place).length;
  return parts.map((part, k) => ({ ...part, name: partName(part.place, countBefore(k)) }));
}

/** One of a set of boards, as a design and a problem of its own. */
export function boardAmong({ problems, draws, detuning }: Boards, board: number, design: Terminations) {
  const names = namedParts(design).map(({ name }) => name);
  const vary = eachLeaf((leaf) => {
    if (leaf.kind === "block" && leaf.samples)
      return { ...sampleOf(leaf, draws(leaf.subcircuit)[board]), designator: leaf.designator } as typeof leaf;
    if (!isPart(leaf)) return leaf;
    return { ...leaf, value: leaf.value * (1 + leaf.part.tolerance * draws(names.shift()!)[board]) };
  });
  const chainsAt = (f: number) =>
    detuning!.driftsAt(f).map((drift, n) => chainOfDrift(drift, detuning!.share * draws(elementName(n))[board]));
  const problem = detuning ? behindChains(problems[board], chainsAt, false)! : problems[board];
  return { problem, design: mapDesign(design, () => vary) };
}

async function spreadOf(
  simulator: Simulator,
  problem: Problem,
  design: Terminations,
  scatter: Scatter,
  run: Record<"trials" | "limitDbi" | "seed" | "checks", number> & { nominal: BoardFigures },
): Promise<Spread> {
  const { trials, seed, checks, limitDbi, nominal } = run;
  const size = Math.round(clamp(BATCH / (arraysOf(problem).length * design.loads.length), checks, trials));
  const batchAt = (first: number) => drawnBoards(problem, scatter, Math.min(size, trials - first), seed + (first << 8));
  const first = batchAt(0);
  const boards = range(Math.ceil(trials / size)).flatMap((batch) => {
    const scorer = scorerOf(batch === 0 ? first : batchAt(batch * size), design);
    return scorer.sample().map((figures) => ({ ...figures, met: scorer.missDb(figures) <= 0 }));
  });
  const errorsDb = range(checks).map(async (trial) => {
    const board = boardAmong(first, trial + 1, design);
    return Math.abs((await simulatedScore(simulator, board.problem, board.design)).dbi - boards[trial].dbi);
  });
  const largestErrorDb = Math.max(...(await Promise.all(errorsDb)));
  if (!(largestErrorDb < 0.01))
    throw new SimulationError(`A tolerance trial differs between ngspice and linear algebra by ${largestErrorDb} dB.`);

  const sorted = (key: "dbi" | "realizedDbi" | "worstS11Db") =>
    new Float64Array(boards.map((each) => each[key])).sort();
  const share = (holds: (board: BoardFigures) => boolean) =>
    boards.filter((each) => each.met && holds(each)).length / trials;
  const figures = sorted("dbi");
  const [p1, p10, p50, p90, p99] = [0.01, 0.1, 0.5, 0.9, 0.99].map((each) => percentile(figures, each));
  return {
    percentilesDbi: { p1, p10, p50, p90, p99 },
    yield: share(({ dbi }) => dbi >= limitDbi),
    ...(problem.constraints.some(({ name }) => name !== EFFICIENCY_FLOOR) && { requirementsYield: share(() => true) }),
    readyYield: share(
      ({ dbi, realizedDbi }) => Math.max(nominal.dbi - dbi, nominal.realizedDbi - realizedDbi) <= READY_DB,
    ),
    realizedGainP10Dbi: percentile(sorted("realizedDbi"), 0.1),
    s11P90Db: percentile(sorted("worstS11Db"), 0.9),
    histogram: histogramOf(figures),
    histograms: { realizedGain: histogramOf(sorted("realizedDbi")), s11: histogramOf(sorted("worstS11Db")) },
    spiceCheck: { trials: checks, largestErrorDb },
  };
}

function histogramOf(all: Float64Array): Spread["histogram"] {
  const sorted = all.filter(Number.isFinite);
  if (sorted.length === 0) return [];
  const width = Math.max(sorted[sorted.length - 1] - sorted[0], 1e-6) / BINS;
  const bins = range(BINS).map((k) => ({
    fromDbi: sorted[0] + k * width,
    toDbi: sorted[0] + (k + 1) * width,
    count: 0,
  }));
  for (const dbi of sorted) bins[Math.min(Math.floor((dbi - sorted[0]) / width), BINS - 1)].count++;
  return bins;
}
