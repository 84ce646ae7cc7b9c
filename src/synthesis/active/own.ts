// The user's circuit: its free parameters are chosen from standard values, with SPICE in the loop.
import { arraysOf } from "../../evaluate/problem.js";
import { scoreOf } from "../../evaluate/score.js";
import { seededRandom } from "../../math/random.js";
import { clamp, maxBy, range } from "../../math/real.js";
import type { Balance } from "../../network/balance.js";
import { type Network, series } from "../../network/network.js";
import { solveDesign } from "../../network/solver.js";
import type { Terminations } from "../../network/terminations.js";
import { type Candidate, candidateOf, nearestParts, refitted, SPOT_EFFORT } from "./candidate.js";
import type { ActiveContext, OwnCircuit } from "./context.js";
import { noiseOhms, snrDbOf } from "./costs.js";
import {
  lowestOf,
  examine,
  holds,
  isBetter,
  isWinner,
  NO_OPERATING_POINT,
  type Rejection,
  type Winner,
} from "./examine.js";
import { withClamps } from "./layout.js";
import { assembleOwn } from "./library.js";
import { type CircuitOutcome, TIE_DB } from "./search.js";
import { type Biased, guardOhms, subcircuitName, unlessSimulatorFailed } from "./sizing.js";
import { outcomeOf, type SpreadCase, spreadOf } from "./spread.js";
import { measureCircuit } from "./subcircuit.js";

/** For each free parameter: the drawn starts beside the defaults, and the circuits that one round may try. */
const EFFORT = { starts: 4, circuits: 30 };
/** After each round the case of the spread that did most harm joins the search. */
const ROUNDS = 4;
/** The share of the fall in those cases that counts: less than for a whole spread, since staying above `built` comes first. */
const HARD_SHARE = 1 / 3;
/** In dB: what a step must gain, and what a part in series with the user's circuit must. */
const WORTH_DB = { step: 0.005, part: 0.05 };
/** Where its large-signal sweep starts from; that rises until the circuit compresses. */
const DRIVE_AMPS = 2e-3;

/** A choice of values. Of two, the better has the higher `rank`, or the same and the higher `db`. */
interface ValuesTrial {
  /** For each parameter, its place among its standard values. */
  places: number[];
  candidate?: Candidate;
  rank: number;
  db: number;
}

const RANK = { unsolved: 0, unstable: 1, undetermined: 2, fragile: 3, sensitive: 4, stable: 5 };

const beats = (one: ValuesTrial, other: ValuesTrial) =>
  one.rank > other.rank || (one.rank === other.rank && one.db > other.db + WORTH_DB.step);

/** The winner is the best that was found even if it fails a test, since the user wants to see it. `losses` then says why. */
export async function searchOwn(context: ActiveContext, own: OwnCircuit): Promise<CircuitOutcome> {
  const search = new ValueSearch(context, own);
  let [best, winner, rejection]: [ValuesTrial?, Winner?, Rejection?] = [];
  let boldest = { dbi: -Infinity, sentence: "" };
  for (let round = 0; round < ROUNDS; round++) {
    const last = best?.candidate;
    best = await search.best(best?.places);
    if (!best.candidate || (last && best.candidate.dbi === last.dbi)) break;
    const result = await examine(context, best.candidate);
    if (!isWinner(result)) rejection = result;
    else if (!winner || isBetter(context, result, winner)) winner = result;
    const harmful = isWinner(result) ? maxBy(result.spread.rows, ({ lowDbi }) => -lowDbi).lowest : result.weak;
    const { dbi } = best.candidate;
    const why = isWinner(result) ? `it falls to ${lowestOf(result).toFixed(2)} dBi across the spread.` : result.fault;
    if (round === 0) boldest = { dbi, sentence: `Other values give ${dbi.toFixed(2)} dBi, but with those ${why}` };
    if (!harmful || (isWinner(result) && round > 0 && holds(context, result))) break;
    // With its opposite, lest the search only trade one side of the peak for the other.
    const draws = (name: string) => Array.from(harmful.boards.draws(name), (draw) => -draw);
    search.hard.push(harmful, { ...harmful, boards: { ...harmful.boards, draws } });
    if (isWinner(result)) search.floorDbi = result.spread.baseLowDbi;
  }
  const forbidden = winner && boldest.dbi > winner.dbi + TIE_DB ? boldest.sentence : undefined;
  if (winner) return { winner: { ...winner, forbidden }, losses: new Map() };
  const { candidate, fault, unknown } = (rejection ?? NO_OPERATING_POINT) as Rejection;
  const losses = new Map([[search.name, { fault: `With the best values found, ${fault}`, unknown }]]);
  if (!candidate || candidate.stability.verdict === "unstable") return { losses };
  const spread = await spreadOf(context, candidate);
  return { winner: { ...candidate, spread, failure: { fault, unknown } }, losses: new Map() };
}

/** A pattern search on the lattice of standard values. */
class ValueSearch {
  readonly name: string;
  /** The cases of the spread in which a choice must be stable too. It must stay above `built` there too. */
  readonly hard: SpreadCase[] = [];
  floorDbi = -Infinity;
  private readonly shelves: number[][];
  private readonly measured = new Map<string, Promise<Map<number, Biased> | undefined>>();
  /** The passive parts around the circuits: those of `built` at first, and then of the best so far. */
  private around: Terminations;

  constructor(
    private readonly context: ActiveContext,
    private readonly own: OwnCircuit,
  ) {
    this.name = [...new Set([...own.netlists.values()].map(({ name }) => name))].join(", ");
    this.shelves = Object.values(own.free);
    this.around = context.base.terminations;
  }

  async best(from?: number[]): Promise<ValuesTrial> {
    const random = seededRandom(this.context.parts.seed);
    const drawn = () => this.shelves.map(({ length }) => Math.floor(random.uniform() * length));
    let best = await this.tried(from ?? this.defaults());
    const { problem, parts } = this.context;
    // A match suits one set of values alone, so at the driven port each start gets its own.
    const matched = parts.match && this.own.netlists.has(problem.driven);
    for (const places of from ? [] : range(EFFORT.starts * this.shelves.length).map(drawn)) {
      const trial = matched ? await this.refitted(await this.tried(places)) : await this.tried(places, best);
      if (beats(trial, best)) best = trial;
    }
    if (best.rank >= RANK.sensitive) this.keep(best);
    best = await this.climbed(best);
    const other = await this.refitted(best);
    if (other === best) return best;
    this.keep(other);
    return this.climbed(other);
  }

  /** With the passive parts chosen again, if that is better. */
  private async refitted(trial: ValuesTrial): Promise<ValuesTrial> {
    if (!trial.candidate) return trial;
    const other = await this.judged(trial.places, refitted(this.context, trial.candidate, SPOT_EFFORT), trial);
    return beats(other, trial) ? other : trial;
  }

  /** Other values are mounted so as to keep the reactance that these have, which follows the ridge of good designs. */
  private keep({ candidate }: ValuesTrial): void {
    const { terminations } = candidate!;
    // With no match to go on, the one before is the better guess.
    this.around = {
      ...terminations,
      match: terminations.branches && !terminations.match.length ? this.around.match : terminations.match,
    };
  }

  /** The user's starting rule: the standard values nearest to the subcircuit's own defaults. */
  private defaults(): number[] {
    const [{ parameters }] = this.own.netlists.values();
    return Object.entries(this.own.free).map(([name, shelf]) => {
      const value = Number(parameters.get(name.toLowerCase())!.value) || Math.sqrt(shelf[0] * shelf.at(-1)!);
      return maxBy(range(shelf.length), (k) => -Math.abs(Math.log(shelf[k] / Math.abs(value))));
    });
  }

  private async climbed(start: ValuesTrial): Promise<ValuesTrial> {
    let [best, budget] = [start, EFFORT.circuits * this.shelves.length];
    const seen = new Set([start.places.join()]);
    for (let step = Math.ceil(Math.max(0, ...this.shelves.map(({ length }) => length)) / 6); step >= 1 && budget > 0;) {
      const before = best;
      for (const [k, { length }] of this.shelves.entries()) {
        for (const side of [-step, step]) {
          const places = best.places.with(k, clamp(best.places[k] + side, 0, length - 1));
          if (!seen.has(places.join()) && seen.add(places.join()) && budget-- > 0)
            best = await this.tried(places, best);
        }
      }
      if (best === before) step = Math.floor(step / 2);
    }
    return best;
  }

  /** The better of `best` and of these values, in each way that they can be mounted. */
  private async tried(
    places: number[],
    best: ValuesTrial = { places, rank: RANK.unsolved, db: 0 },
  ): Promise<ValuesTrial> {
    const key = places.join();
    if (!this.measured.has(key)) this.measured.set(key, this.measure(places).catch(unlessSimulatorFailed));
    const circuits = await this.measured.get(key);
    for (const draft of circuits ? this.mountings(circuits) : []) {
      if (best.rank === RANK.stable && (await this.figureOf(draft, false)) <= best.db) continue;
      const trial = await this.judged(places, candidateOf(this.context, draft), best);
      if (!beats(trial, best)) continue;
      best = trial;
      if (trial.rank >= RANK.sensitive) this.keep(trial);
    }
    return best;
  }

  private async measure(places: number[]): Promise<Map<number, Biased>> {
    const { technology, problem } = this.context;
    const values = Object.fromEntries(Object.keys(this.own.free).map((name, k) => [name, this.shelves[k][places[k]]]));
    const circuits = [...this.own.netlists].map(async ([port, netlist]) => {
      const assembly = withClamps(
        assembleOwn(netlist, values, port === problem.driven, technology.standard),
        technology,
      );
      return [
        port,
        { ...(await measureCircuit(technology, subcircuitName(port), assembly)), biasAmps: DRIVE_AMPS },
      ] as const;
    });
    return new Map(await Promise.all(circuits));
  }

  /**
   * Bare; behind a resistor that makes it passive where Z is not known; and each of those behind a reactance that keeps
   * the load's own as it is. At the driven port that last is the match's job, so the choice is with the match or without.
   */
  private mountings(bare: Map<number, Biased>) {
    const { context, around, own } = this;
    const { catalogue } = context.parts;
    const { bandHz } = context.technology;
    const guards = [...bare.values()].map(({ block }) => (bandHz ? guardOhms(block, bandHz) : 0));
    const ways = (possible: boolean) => (possible && !own.exact ? [false, true] : [false]);
    return ways(guards.some((ohms) => ohms > 0)).flatMap((guarded) =>
      ways(true).map((trimmed) => {
        const [terminations, circuits] = [{ ...around, loads: [...around.loads] }, new Map<number, Biased>()];
        [...bare].forEach(([port, circuit], k) => {
          const network: Network = guarded
            ? series(nearestParts(context, "re", guards[k]), circuit.block)
            : circuit.block;
          const load = around.loads[port];
          circuits.set(port, { ...circuit, behindTrim: own.exact ? undefined : network });
          if (load) {
            const missing = catalogue.optionOf(load).im - catalogue.optionOf(network).im;
            terminations.loads[port] = trimmed ? series(nearestParts(context, "im", missing), network) : network;
          } else {
            terminations.branches = around.loads.map((_, n) => (n === port ? [{ placement: "series", network }] : []));
            if (!trimmed) terminations.match = [];
          }
        });
        return { topology: this.name, sizing: "with the best values found", circuits, terminations };
      }),
    );
  }

  /** The merit; or at the driven port the signal-to-noise ratio, which without `noisy` is the most that it can be. */
  private async figureOf({ terminations, circuits }: Pick<Candidate, "terminations" | "circuits">, noisy: boolean) {
    const { problem, settings, technology } = this.context;
    const { merit, dbi, parts } = scoreOf(problem, terminations);
    if (!circuits.has(problem.driven)) return merit - WORTH_DB.part * parts;
    const balances = new Map(
      arraysOf(problem).map((array) => [array, solveDesign(array, terminations)?.balance as Balance]),
    );
    // A receiver that sees a negative resistance may oscillate, whatever this source does.
    if ([...balances.values()].some((balance) => !balance || balance.reflected > balance.available)) return -Infinity;
    const noiseAt: Parameters<typeof snrDbOf>[4] = (block, f) =>
      noisy ? noiseOhms(technology.simulator, block, f) : 0;
    return (await snrDbOf(problem, terminations, balances, settings, noiseAt)) + merit - dbi - WORTH_DB.part * parts;
  }

  private async judged(places: number[], candidate: Candidate, best: ValuesTrial): Promise<ValuesTrial> {
    const { verdict, poles } = candidate.stability;
    // Among those that oscillate, the slowest growth is the nearest to a cure.
    if (verdict === "unstable")
      return { places, candidate, rank: RANK.unstable, db: -Math.log(poles[0].sigmaPerSecond) };
    const trial = { places, candidate, rank: RANK[verdict], db: -Infinity };
    if (trial.rank < best.rank) return trial;
    trial.db = await this.figureOf(candidate, true);
    if (trial.db === -Infinity) return { ...trial, rank: RANK.unstable };
    if (verdict !== "stable" || !beats(trial, best)) return trial;
    const cases = await Promise.all(this.hard.map((each) => outcomeOf(this.context, candidate, each)));
    // One that fails a hard case is led away from the edge, where the figure is at its highest.
    if (cases.some(({ stability }) => stability?.verdict !== "stable"))
      return { ...trial, rank: RANK.fragile, db: -trial.db };
    const lowDbi = Math.min(candidate.dbi, ...cases.map(({ dbi }) => dbi));
    if (lowDbi <= this.floorDbi) return { ...trial, rank: RANK.sensitive, db: lowDbi };
    return { ...trial, db: trial.db - HARD_SHARE * (candidate.dbi - lowDbi) };
  }
}
