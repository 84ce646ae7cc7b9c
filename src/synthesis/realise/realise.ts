// From first plans to the design with the best score: explore, keep the best while climbing, round to parts, match.
import { arraysOf, EFFICIENCY_FLOOR, type Problem } from "../../evaluate/problem.js";
import { balancedBoards, nominalBoard, type Scatter } from "../../evaluate/scatter/boards.js";
import { bestOf, type Score, scoreOf, scoringBoards, withDips } from "../../evaluate/score.js";
import { seededRandom } from "../../math/random.js";
import { clamp, percentile, toNepers } from "../../math/real.js";
import type { Terminations } from "../../network/terminations.js";
import { once } from "../../once.js";
import type { Catalogue } from "../../parts/catalogue.js";
import { explored, type Matching, withSections, withTanks } from "./explore.js";
import { designOf, isInTank, type Plan, planOf } from "./plan.js";
import { withoutFading, withParts } from "./rounding.js";
import { cheapest, type Prices, type Rated, Search } from "./search.js";

export interface Brief {
  /** All that is asked: on the searches' grid, and on the finer one that results are judged on. */
  whole: Problem;
  fine: Problem;
  /** It must be made for the plans' board. */
  catalogue: Catalogue;
  match: boolean;
  /** Absent for the best nominal value. */
  scatter?: Scatter;
  seed: number;
  /** A share of the usual. */
  effort: number;
  /** Says of a design that its pattern rules it out. If that holds of all, they are left without their match. */
  isRuledOut?: (design: Terminations) => boolean;
}

/** In multiplications; all of them are about a second. An array of many ports gets more, by its ports over `ports`. */
const WORK = { explore: 6e7, tanks: 2e7, climb: 6e7, round: 6e7, ports: 6 };
/** The plans are climbed in rounds. Only the best so many go on to each, and none that is so many nepers behind. */
const ROUNDS = [
  { kept: 16, behind: Infinity, steps: 5 },
  { kept: 5, behind: 0.25, steps: 14 },
  { kept: 3, behind: 0.06, steps: 60 },
];
/** Plans of one circuit are on one peak when their costs differ by less, in nepers, or all their values do. */
const SAME_PEAK = { cost: 3e-4, value: 0.15 };
/** In nepers: 0.02 dB, and less in a large array, where each port matters less. */
const PART_PRICE = 0.0046;
/** Each dB of realized gain is worth so much of another objective: enough to settle near ties, and no more. */
const TIE_PRICE = 0.03;
/** What mismatch in the middle costs: in full beside gain, which a lossy match would otherwise trade it for. */
const MATCH_PRICE = { gain: 1, other: 0.3 };
/** For each neper of a miss. `hopeful` holds while nine boards in ten may yet be made to keep the requirements. */
const MISS_PRICE = { nominal: 30, hopeful: 10, resigned: 0.1 };
/** The search aims this far inside each constraint, in nepers, and for this share of boards, to leave room for rounding. */
const CLEARANCE = 0.005;
const AIMED_SHARE = 0.935;
/** Parts that miss what their free values kept are chosen again with more margin, so many times. */
const RETRIES = 2;
/** A match that passes this much less than the best is none. */
const MOST_MISMATCH_DB = 1;
/** Pairs of boards in a search. */
const PAIRS = { fewest: 6, most: 14 };

/** `firsts` have no match. Undefined when the array's data gives none of them a figure. */
export function realise(brief: Brief, firsts: readonly Plan[]): Terminations | undefined {
  const { whole, match } = brief;
  const needsMatch = whole.constraints.some(({ under }) => under === "reflected" || under === "delivered");
  const forPower = whole.objective === "realized-gain";
  // A match adds nothing to directivity, so there the loads come first; but of the many feeds that give the same
  // currents, only some can be matched well. In the end the match is the one that passes the most power.
  const together =
    match && (whole.objective !== "directivity" || needsMatch || firsts[0].circuit.branches !== undefined);
  const designs = new Realiser(brief, together).designsFrom(firsts);
  if (!together && designs.length > 0 && brief.isRuledOut && designs.every(brief.isRuledOut)) return designs[0];
  const matched = match && !forPower ? designs.map((design) => rematched(brief, design)) : designs;
  return matched.length > 1 ? bestOf(matched, (design) => scoreUnder(brief, design)) : matched[0];
}

/** The same loads and branches behind the match that passes the most power, which may be their own. */
export function rematched(brief: Brief, design: Terminations): Terminations {
  // Where the cases are for the user's currents, those that are divided by the radiated power serve.
  const forPower = ({ cases, ...rest }: Problem): Problem => ({
    ...rest,
    cases: cases.filter(({ under }) => !under),
    objective: "realized-gain",
    emphasis: undefined,
  });
  const own = { ...brief, whole: forPower(brief.whole), fine: forPower(brief.fine) };
  // Doing without a match is no way to keep an efficiency floor.
  const free = (problem: Problem) => ({
    ...problem,
    constraints: problem.constraints.filter(({ name }) => name !== EFFICIENCY_FLOOR),
  });
  const realiser = new Realiser(
    { ...own, whole: free(own.whole), fine: free(own.fine), effort: brief.effort / 2 },
    true,
  );
  const designs = [...realiser.designsFrom([planOf({ ...design, match: [] }, [])]), design];
  const best = Math.max(...designs.map((each) => scoreUnder(own, each).dbi));
  const passing = designs.filter((each) => each !== design || scoreUnder(own, each).dbi > best - MOST_MISMATCH_DB);
  return bestOf(passing, (each) => scoreUnder(own, each));
}

/** About the merit that `realise` would reach, in dB, at a small share of its cost. */
export function promiseOf(brief: Brief, firsts: readonly Plan[]): number {
  const search = new Realiser(brief, false).search(firsts[0]);
  const [best] = cheapest(
    firsts.map((plan) => search.rated(plan)),
    1,
  );
  return -best.cost / (2 * toNepers(1));
}

const scores = new WeakMap<Terminations, { whole: Problem; score: Score }>();

/** A design is asked for its score at several steps, so the last is kept. One `whole` goes with one scatter. */
export function scoreUnder(
  { whole, fine, scatter }: Pick<Brief, "whole" | "fine" | "scatter">,
  design: Terminations,
): Score {
  if (scores.get(design)?.whole !== whole)
    scores.set(design, { whole, score: scoreOf(scatter ? withDips(whole, fine, design) : fine, design, scatter) });
  return scores.get(design)!.score;
}

class Realiser {
  private readonly prices: Prices;
  private readonly matching: Matching;
  private readonly work: number;

  constructor(
    private readonly brief: Brief,
    together: boolean,
  ) {
    const { whole, match, effort } = brief;
    const ports = whole.array.impedance.rows;
    const limitsS11 = whole.constraints.some(({ under }) => under === "reflected");
    const forPower = whole.objective === "realized-gain";
    this.matching = !together ? "none" : arraysOf(whole).length > 1 && (forPower || limitsS11) ? "ladder" : "section";
    this.work = effort * Math.max(ports / WORK.ports, 1);
    this.prices = {
      heat: whole.objective === "directivity" ? TIE_PRICE : 0,
      mismatch: forPower || (match && !together) ? 0 : TIE_PRICE,
      // The other objectives count a match's loss and not its purpose, so a search for them would do without one.
      middle: together && !forPower && !limitsS11 ? MATCH_PRICE[whole.objective === "gain" ? "gain" : "other"] : 0,
      part: PART_PRICE * Math.min(1, 4 / ports),
      clearance: CLEARANCE,
      margin: 0,
      miss: missPrices(MISS_PRICE.hopeful),
    };
  }

  search({ slots }: Plan, problem = this.brief.whole, prices = this.prices): Search {
    const { scatter, catalogue } = this.brief;
    const errors =
      slots.length + (scatter?.detuning ? problem.array.impedance.rows : 0) + (this.matching === "none" ? 2 : 5);
    const boards = scatter
      ? balancedBoards(problem, scatter, clamp(errors, PAIRS.fewest, PAIRS.most))
      : nominalBoard(problem);
    return new Search(boards, catalogue, prices);
  }

  designsFrom(firsts: readonly Plan[]): Terminations[] {
    const { whole, scatter, catalogue, seed } = this.brief;
    const [nominal, search] = [new Search(nominalBoard(whole), catalogue, this.prices), this.search(firsts[0])];
    const random = seededRandom(seed);
    const rugged =
      whole.cases.length > 1 ||
      whole.constraints.length > 0 ||
      firsts[0].slots.some(({ place }) => place.startsWith("feed"));
    const peaks = rugged ? explored(nominal, firsts, this.matching, random, this.work * WORK.explore) : [];
    const matched = (plan: Plan) =>
      cheapest(
        withSections(nominal, plan).map((each) => search.rated(each)),
        Math.ceil(ROUNDS[0].kept / firsts.length),
      );
    const starts = [
      ...(this.matching === "none" ? firsts : firsts.flatMap(matched)),
      ...distinct(peaks, ROUNDS[1].kept).map((plan) => ({ ...plan, inverse: undefined })),
    ];
    const finalists = () => {
      const plans = this.climbed(search, starts);
      const tanked = plans.slice(0, 1).map((plan) => withTanks(nominal, search, plan, random, this.work * WORK.tanks));
      return distinct([...new Set([...tanked, ...plans])], ROUNDS.at(-1)!.kept);
    };
    const scattered = scatter && whole.constraints.some(({ name }) => name !== EFFICIENCY_FLOOR);
    const hopeful = finalists().filter((plan) => !scattered || search.missOf(plan) < CLEARANCE);
    const designs = this.rounded(search, hopeful, !!scattered);
    if (!scattered || designs.some((design) => scoreUnder(this.brief, design).holds)) return designs;
    search.prices = { ...this.prices, miss: missPrices(MISS_PRICE.resigned) };
    return [...designs, ...this.rounded(search, finalists(), false)];
  }

  private climbed(search: Search, starts: readonly Plan[]): Rated[] {
    let plans = starts.map((plan) => search.rated(plan));
    for (const { kept, behind, steps } of ROUNDS) {
      const affordable = search.steps(starts[0], (this.work * WORK.climb) / ROUNDS.length);
      const few = distinct(plans, clamp(affordable / steps, 1, kept)).filter(
        ({ cost }, _, [best]) => cost <= best.cost + behind,
      );
      plans = few.map((plan) =>
        search.climbed(withoutFading(plan, search.catalogue), Math.min(affordable / few.length, steps)),
      );
    }
    return plans;
  }

  /** A later plan is rounded only while its free values beat the best parts so far. */
  private rounded(search: Search, plans: readonly Rated[], holding: boolean): Terminations[] {
    const designs: Terminations[] = [];
    let least = Infinity;
    for (const [rank, plan] of plans.entries()) {
      if (rank > 0 && (plan.cost > least || search.steps(plan, this.work * WORK.round) < 100 * rank)) break;
      const tries = this.inParts(search, plan, holding);
      designs.push(...tries.map(({ design }) => design));
      least = Math.min(least, ...tries.map((each) => search.rated(each).cost));
    }
    return designs;
  }

  /** The search sees few frequencies and few boards, so its grid and its margin are corrected by what the score sees. */
  private inParts(coarse: Search, start: Plan, holding: boolean) {
    const { whole, fine, scatter, catalogue } = this.brief;
    const onFine = once(() => new Search(nominalBoard(fine), catalogue, coarse.prices));
    // A tank moves its dips with every part that is tried, and would hide them between the points of a grid.
    const sharp = start.slots.some(isInTank);
    const tries: (Plan & { design: Terminations })[] = [];
    let [search, plan, prices] = [coarse, start, coarse.prices];
    for (let retry = 0; retry <= RETRIES; retry++) {
      const last = tries.at(-1) ?? plan;
      const problem =
        fine.cases.length === whole.cases.length
          ? whole
          : sharp
            ? fine
            : withDips(search.problem, fine, onFine().read(last));
      if (holding) {
        const judge = new Search(scoringBoards(problem, scatter), catalogue, prices).read(last);
        const missDb = percentile(Float64Array.from(judge.sample(), judge.missDb).sort(), AIMED_SHARE);
        const margin = prices.margin + 2 * toNepers(missDb) - Math.min(search.missOf(last), 0);
        prices = { ...prices, margin };
      }
      if (problem !== search.problem || prices !== search.prices) {
        search = this.search(start, problem, prices);
        plan = search.climbed(
          plan,
          Math.min(search.steps(plan, (this.work * WORK.climb) / ROUNDS.length), ROUNDS[1].steps),
        );
      }
      const [best] = withParts(
        search,
        plan,
        this.work * WORK.round * (sharp ? fine.cases.length / whole.cases.length : 1),
      );
      tries.push({ ...best, design: designOf(best) });
      if (fine.constraints.length === 0) break;
      const { met, holds } = scoreUnder(this.brief, tries.at(-1)!.design);
      const reachable = onFine().read(plan).score(0).met;
      if ((met && (holds || !holding)) || !reachable) break;
      if (!met) prices = { ...prices, clearance: 4 * prices.clearance };
    }
    return tries;
  }
}

function missPrices(ofBoards: number): Prices["miss"] {
  return (name) => [MISS_PRICE.nominal, name === EFFICIENCY_FLOOR ? 0 : ofBoards];
}

/** The best so many that have a figure, each peak once. */
function distinct(plans: readonly Rated[], count: number): Rated[] {
  const sorted = cheapest(
    plans.filter(({ cost }) => cost < Infinity),
    Infinity,
  );
  const isNear = (one: Rated, other: Rated) =>
    Math.abs(one.cost - other.cost) < SAME_PEAK.cost ||
    one.values.every(
      (value, k) => value === other.values[k] || Math.abs(Number(value) - Number(other.values[k])) < SAME_PEAK.value,
    );
  const kept: Rated[] = [];
  for (const plan of sorted)
    if (kept.length + 1 <= count && !kept.some((other) => other.circuit === plan.circuit && isNear(plan, other)))
      kept.push(plan);
  return kept;
}
