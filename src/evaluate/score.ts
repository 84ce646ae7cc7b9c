// The one score: what nine boards in ten reach, with every requirement met on nine in ten. Without scatter there is one
// board, and it is the nominal value. Searches climb a smooth estimate of the same rows; see `Scorer.smooth`.
import { cumsum, groups } from "d3-array";
import type { ArrayState } from "../array/array.js";
import { clamp, maxBy, percentile, range, sum, toDb } from "../math/real.js";
import { type Balance, powerOf } from "../network/balance.js";
import { allLeaves, type Terminations } from "../network/terminations.js";
import { Model } from "./model/model.js";
import { arraysOf, type Constraint, DIVISORS, EFFICIENCY_FLOOR, MOST_EFFICIENCY, type Problem } from "./problem.js";
import { type Boards, drawnBoards, nominalBoard, type Scatter } from "./scatter/boards.js";

export interface Score {
  /** What nine boards in ten reach: of the objective at its worst, and of the realized gain in the middle. */
  dbi: number;
  realizedDbi: number;
  /** Whether the nominal design keeps every constraint, and whether nine boards in ten keep every requirement. */
  met: boolean;
  holds: boolean;
  /** What designs are ranked by: `dbi`, less a steep charge for what is missed. */
  merit: number;
  parts: number;
}

/** What one board does. Realized gain and S11 are for the middle: the design frequency, or the band's nearest. */
export interface BoardFigures {
  dbi: number;
  realizedDbi: number;
  s11Db: number;
  /** Over the band. */
  worstS11Db: number;
  /** By how many dB it misses each of `Scorer.names`; below zero where it keeps one. */
  missesDb: number[];
}

/** What a search is charged for beside the objective, in nepers of it. */
export interface Charges {
  /** On the nominal board: for each neper lost as heat and by mismatch in each case, and by mismatch in the middle. */
  heat: number;
  mismatch: number;
  middle: number;
  /** How far inside the requirements the nominal board is to be, and the others; in nepers. */
  clearance: number;
  margin: number;
}

export const NO_CHARGES: Charges = { heat: 0, mismatch: 0, middle: 0, clearance: 0, margin: 0 };

/** Designs within this of the best are equal, and so are realized gains within the second. */
export const TIE_DB = { score: 0.1, realized: 0.02 };
/** The share of boards that must keep the requirements: nine in ten, and what another sample may differ by. */
const HOLDS = 0.912;
/** In dB: for missing a constraint at all, and for each dB of the miss. The same where only too many boards miss. */
const CHARGE = { nominal: { step: 100, slope: 1e3 }, boards: { step: 20, slope: 0.1 } };
/** Mean and so many deviations is the 90th percentile, within 8 %, of errors that are normal, uniform or their squares. */
const DEVIATIONS = 1.28;
/** How steeply a search is charged for power that the data radiates without accepting it, so that it seeks out none. */
const SPURIOUS_POWER = 3;
/** The score's boards are the same for every seed. A large problem gets fewer; `work` is boards · frequencies · ports². */
const SAMPLE = { seed: 0, most: 1000, fewest: 200, work: 5e5 };

/** So steep that any design which keeps its constraints beats any which does not. */
export function shortfallDb(missDb: number, { step, slope } = CHARGE.nominal): number {
  return missDb <= 0 ? 0 : step + slope * (missDb || Infinity);
}

interface RatioRow extends Omit<Constraint, "name"> {
  index: number;
}

/** Collects the balances of a set of boards, as one ratio for each case and constraint, of which less is better. */
export class Scorer {
  /** Of the constraints. */
  readonly names: string[];
  /** Where the rows of the cases end, and those of each name. */
  readonly ends: number[];
  /** The frequency of each row. */
  readonly arrays: ArrayState[];
  private readonly ratios: Float64Array;
  /** By board: the rows at each frequency. */
  private readonly rows: RatioRow[][][];
  /** Which of the frequencies is the middle. */
  readonly middle: number;
  /** By board: realized gain and |S11|² in the middle, and the worst |S11|². */
  private readonly sides: Float64Array;
  /** For each case on the nominal board, as ratios: the power that the data creates, and the two losses. */
  private readonly wasted: Record<"spurious" | "heat" | "mismatch", Float64Array>;

  constructor(private readonly problems: readonly Problem[]) {
    const [{ cases, constraints, array, outOfBand }] = problems;
    const rowsOf = ({ cases, constraints, objective }: Problem) => [
      cases.map(({ array, wanted, under }) => ({ array, over: wanted, under: under ?? DIVISORS[objective], least: 1 })),
      ...groups(constraints, ({ name }) => name).map(([, own]) => own),
    ];
    const byFrequency = (problem: Problem) => {
      const rows = rowsOf(problem).flat();
      const numbered = rows.map(({ array, over, under, least }, index) => ({ array, over, under, least, index }));
      return arraysOf(problem).map((each) => numbered.filter((row) => row.array === each));
    };
    const known = new Map([...new Set(problems)].map((problem) => [problem, byFrequency(problem)]));
    this.rows = problems.map((problem) => known.get(problem)!);
    this.names = [...new Set(constraints.map(({ name }) => name))];
    this.ends = Array.from(cumsum(rowsOf(problems[0]), ({ length }) => length));
    this.arrays = rowsOf(problems[0]).flatMap((rows) => rows.map((row) => row.array));
    const nearest = maxBy(cases, (each) => -Math.abs(each.array.frequencyHz - array.frequencyHz));
    this.middle = outOfBand ? arraysOf(problems[0]).indexOf(nearest.array) : 0;
    this.ratios = new Float64Array(problems.length * this.arrays.length);
    this.sides = new Float64Array(3 * problems.length);
    const [spurious, heat, mismatch] = range(3).map(() => new Float64Array(cases.length));
    this.wasted = { spurious, heat, mismatch };
  }

  readonly read = (board: number, frequency: number, balance: Balance | undefined): void => {
    const { ratios, sides } = this;
    const rows = this.rows[board][frequency];
    const first = board * this.arrays.length;
    if (!balance) return rows.forEach(({ index }) => (ratios[first + index] = Infinity));
    const { radiated, delivered, available, reflected, injected, fed } = balance;
    // Power that loads put in counts as spent, or amplifying would raise the realized gain without end. Power that the
    // data's errors seem to create counts for no more than such data can be trusted to.
    const least = radiated / MOST_EFFICIENCY;
    const echo = reflected / available;
    const spent = Math.max(available + injected, least);
    for (let k = 0; k < rows.length; k++) {
      const { over, under, index } = rows[k];
      const isCase = index < this.ends[0];
      const watts = isCase && under === "available" ? spent : powerOf(under, balance);
      const counted = isCase && under === "delivered" ? Math.max(watts, least) : watts;
      ratios[first + index] = (rows[k].least * counted) / powerOf(over, balance);
      if (!isCase || board > 0) continue;
      this.wasted.spurious[index] =
        under === "available" || under === "delivered" ? radiated / (Math.max(fed, 0) + injected) : 0;
      this.wasted.heat[index] = delivered / radiated;
      this.wasted.mismatch[index] = 1 / (1 - echo);
    }
    sides[3 * board + 2] = Math.max(frequency === 0 ? 0 : sides[3 * board + 2], rows.length > 0 ? echo : 0);
    if (frequency !== this.middle) return;
    sides[3 * board] = powerOf(frequency === 0 ? this.problems[board].wanted : rows[0].over, balance) / spent;
    sides[3 * board + 1] = echo;
  };

  /**
   * For searches, in nepers: each case's loss, each constraint's miss on the nominal board, and then, where there are
   * more boards, the constraints again. The loss and the last are mean and `DEVIATIONS`, in place of a percentile, which
   * would have steps. An error adds to a null's field, not to its decibels, so misses are averaged as amplitudes.
   */
  smooth(out: Float64Array, { heat, mismatch, middle, clearance, margin }: Charges): void {
    const { ratios, wasted, ends, problems } = this;
    const width = this.arrays.length;
    const charge = (price: number, ratio: number) => (price > 0 && ratio > 1 ? price * Math.log(ratio) : 0);
    // Every case bears the mean of the losses, lest those tilt the balance between the cases.
    let waste = charge(middle, 1 / (1 - this.sides[1]));
    for (let row = 0; row < ends[0]; row++)
      waste += (charge(heat, wasted.heat[row]) + charge(mismatch, wasted.mismatch[row])) / ends[0];
    const others = Math.min(problems.length - 1, 1);
    for (let row = 0; row < width; row++) {
      let [total, squares] = [0, 0];
      const nominal = row < ends[0] ? Math.log(ratios[row]) : Math.sqrt(ratios[row]);
      for (let p = width + row; p < ratios.length; p += width) {
        const off = (row < ends[0] ? Math.log(ratios[p]) : Math.sqrt(ratios[p])) - nominal;
        total += off;
        squares += off * off;
      }
      const mean = others && total / (problems.length - 1);
      const tail =
        nominal + mean + (others && DEVIATIONS * Math.sqrt(Math.abs(squares / (problems.length - 1) - mean ** 2)));
      if (row < ends[0]) {
        out[row] = (problems[0].emphasis ?? 1) * tail + waste + charge(SPURIOUS_POWER, wasted.spurious[row]);
        continue;
      }
      out[row] = Math.log(ratios[row]) + clearance;
      if (others) out[width - ends[0] + row] = 2 * Math.log(tail) + margin;
    }
  }

  figuresOf(board: number): BoardFigures {
    const side = (k: number) => toDb(this.sides[3 * board + k]);
    const missesDb = this.names.map((_, k) => this.worstDb(board, k + 1));
    return { dbi: -this.worstDb(board, 0), realizedDbi: side(0), s11Db: side(1), worstS11Db: side(2), missesDb };
  }

  /** The merit of the nominal board alone, for hot loops. */
  nominalMerit(): number {
    return this.names.reduce((merit, _, k) => merit - shortfallDb(this.worstDb(0, k + 1)), -this.worstDb(0, 0));
  }

  private worstDb(board: number, group: number): number {
    const { ends, ratios } = this;
    let worst = 0;
    for (let row = group && ends[group - 1]; row < ends[group]; row++)
      worst = Math.max(worst, ratios[board * this.arrays.length + row]);
    return -toDb(1 / worst || 0);
  }

  /** The boards beside the nominal one; or that, where it is alone. */
  sample(): BoardFigures[] {
    return range(this.problems.length)
      .slice(Math.min(this.problems.length - 1, 1))
      .map((board) => this.figuresOf(board));
  }

  /** A board's worst miss of a requirement. The efficiency floor binds the nominal design alone. */
  readonly missDb = ({ missesDb }: BoardFigures): number =>
    Math.max(...missesDb.filter((_, k) => this.names[k] !== EFFICIENCY_FLOOR));

  score(parts: number): Score {
    const boards = this.sample();
    const at = (share: number, of: (board: BoardFigures) => number) =>
      percentile(new Float64Array(boards.map(of)).sort(), share);
    const [dbi, realizedDbi] = [at(0.1, (each) => each.dbi), at(0.1, (each) => each.realizedDbi)];
    const missed = sum(this.figuresOf(0).missesDb.map((db) => shortfallDb(db)));
    const unknown = this.wasted.spurious.some((ratio) => !(ratio <= MOST_EFFICIENCY)) ? CHARGE.nominal.step : 0;
    const short = shortfallDb(at(HOLDS, this.missDb), CHARGE.boards);
    const merit = (this.problems[0].emphasis ?? 1) * dbi - missed - unknown - short;
    return { dbi, realizedDbi, met: missed === 0, holds: short === 0, merit, parts };
  }
}

const scored = new WeakMap<Problem, Boards>();

/** The boards that designs are scored on. They are kept, since drawing them takes as long as solving them. */
export function scoringBoards(problem: Problem, scatter?: Scatter): Boards {
  if (!scatter) return nominalBoard(problem);
  const known = scored.get(problem);
  if (known && known.detuning === scatter.detuning) return known;
  const count = SAMPLE.work / (arraysOf(problem).length * problem.array.impedance.rows ** 2);
  const boards = drawnBoards(problem, scatter, Math.round(clamp(count, SAMPLE.fewest, SAMPLE.most)), SAMPLE.seed);
  return scored.set(problem, boards).get(problem)!;
}

export function scorerOf(boards: Boards, design: Terminations): Scorer {
  const scorer = new Scorer(boards.problems);
  new Model(boards, design).solve([], scorer.read);
  return scorer;
}

/** By linear algebra. */
export function scoreOf(problem: Problem, design: Terminations, scatter?: Scatter): Score {
  return scorerOf(scoringBoards(problem, scatter), design).score(allLeaves(design).length);
}

/** Of one board whose balances are known, as from SPICE. */
export function scoreFrom(problem: Problem, balanceAt: (array: ArrayState) => Balance | undefined): Score {
  const scorer = new Scorer([problem]);
  arraysOf(problem).forEach((array, frequency) => scorer.read(0, frequency, balanceAt(array)));
  return scorer.score(0);
}

/** The highest merit. Among equals, the higher realized gain, and then the fewer parts. */
export function bestOf<Each>(all: readonly Each[], scoreOf: (each: Each) => Score): Each {
  let rated = all.map((each) => ({ each, ...scoreOf(each) }));
  for (const [key, tie] of [
    ["merit", TIE_DB.score],
    ["realizedDbi", TIE_DB.realized],
  ] as const) {
    const top = Math.max(...rated.map((score) => score[key]));
    rated = rated.filter((score) => !(score[key] < top - tie));
  }
  return rated.sort((a, b) => a.parts - b.parts || b.merit - a.merit)[0].each;
}

/** A frequency joins a grid when a figure is this much worse there, in nepers: 0.01 dB. */
const NOTABLE_DIP = 0.0023;

/** `coarse`, with each frequency of `fine` at which the objective or a constraint is at its worst. */
export function withDips(coarse: Problem, fine: Problem, design: Terminations | Scorer): Problem {
  if (coarse.cases.length === fine.cases.length) return coarse;
  const scorer = design instanceof Scorer ? design : scorerOf(nominalBoard(fine), design);
  const [kept, { arrays, ends }] = [new Set(coarse.cases.map(({ array }) => array)), scorer];
  const rows = new Float64Array(arrays.length);
  scorer.smooth(rows, NO_CHARGES);
  const before = kept.size;
  ends.forEach((end, group) => {
    const own = range(end).slice(ends[group - 1] ?? 0);
    const seen = Math.max(...own.filter((row) => kept.has(arrays[row])).map((row) => rows[row]));
    const worst = maxBy(own, (row) => rows[row]);
    if (seen > -Infinity && rows[worst] > seen + NOTABLE_DIP) kept.add(arrays[worst]);
  });
  if (kept.size === before) return coarse;
  const constraints = fine.constraints.filter(({ array, name }) => kept.has(array) || name === EFFICIENCY_FLOOR);
  return { ...fine, cases: fine.cases.filter(({ array }) => kept.has(array)), constraints };
}
