// The search for negative resistances: each topology, backing off from the ideal load until it is stable with margin.
import { scoreOf } from "../../evaluate/score.js";
import type { Complex } from "../../math/complex.js";
import { maxBy } from "../../math/real.js";
import type { Terminations } from "../../network/terminations.js";
import { type Aim, aimsFor } from "./aims.js";
import { type Candidate, spotDbi } from "./candidate.js";
import type { ActiveContext } from "./context.js";
import {
  CORNER_SHARE,
  Damper,
  examine,
  holds,
  isBetter,
  isWinner,
  type Loss,
  lowestOf,
  type Rejection,
  type Winner,
} from "./examine.js";
import { unlessOutOfStock } from "./library.js";
import { attempt } from "./resistance.js";
import { baseLowDbi, offTuneLowDbi, spreadOf } from "./spread.js";
import type { TopologyName } from "./topologies.js";

export interface CircuitOutcome {
  /** Stable in every case tried, or else the best whose stability is undetermined. */
  winner?: Winner;
  /** Why each other topology lost, in whole sentences. */
  losses: Map<string, Loss>;
}

/** A later, more complex topology must be better by this much. */
export const TIE_DB = 0.05;
/** A candidate this far below `built` is not examined, and so many of them end a topology. */
const HOPELESS_DB = 0.5;
const MOST_HOPELESS = 3;
/** One that loses this much from the design frequency to the band's edges is failed by the band, not by its circuit. */
const NARROW_DB = 3;
/** One this far below `built` is failed by how sharp its currents are, which no other circuit would change. */
const FAR_BELOW_DB = 2;
/** A circuit whose own spread takes less than this share of its advantage leaves a steadier one nothing to win. */
const STEADY = 0.25;
/** How many circuits may be sized in all, so that a search ends in good time; and where there is too little to gain. */
const MOST_CIRCUITS = { usual: 90, brief: 30 };
/** Choosing the other loads of so many ports takes as long as sizing one circuit, and grows as their square. */
const PORTS_PER_CIRCUIT = 4;

export async function searchResistances(
  context: ActiveContext,
  idealLoads: Complex[],
  ports: number[],
  topologies: readonly TopologyName[],
  leastBiasAmps?: number,
): Promise<CircuitOutcome> {
  const aims = aimsFor(context, idealLoads, ports);
  const losses = new Map<string, Loss>();
  const doubtful: Candidate[] = [];
  const tooSharp = new Set<Aim>();
  const budget = { circuits: MOST_CIRCUITS[context.brief ? "brief" : "usual"] };
  let winner: Winner | undefined;
  for (const topology of topologies) {
    const rival = winner;
    // Against a rival, only aims that could beat it are of use.
    const reached = rival?.met ? spotDbi(context, rival) - handicapOf(context, rival) : -Infinity;
    const untried = (why: string) => losses.set(topology, { fault: `It was not tried${why}.` });
    const useful = aims.filter((aim) => aim.dbi > reached + TIE_DB && !(rival && tooSharp.has(aim)));
    if (doubtful.length > 0 && !context.broadband.model) {
      untried(": without a broadband model, nothing tells it from a simpler circuit");
    } else if (
      rival ? tooSharp.size > 0 && useful.length === 0 && !holds(context, rival) : tooSharp.size >= MOST_HOPELESS
    ) {
      untried(" as a negative resistance: the currents that one gives are too sharp for the band or for real parts");
    } else if (rival && (context.brief || useful.length === 0)) {
      untried(`: the simpler ${rival.topology} circuit leaves too little to gain`);
    } else {
      const found = await backOff(context, topology, useful, {
        rival,
        doubtful,
        tooSharp,
        budget,
        leastBiasAmps,
      });
      if (!isWinner(found)) losses.set(topology, found);
      else if (rival && !isBetter(context, found, rival, TIE_DB)) losses.set(topology, beaten(found, rival));
      else {
        if (rival) losses.set(rival.topology, beaten(rival, found));
        winner = found;
      }
    }
  }
  if (winner || doubtful.length === 0) return { winner, losses };
  const top = maxBy(doubtful, ({ merit }) => merit);
  const best = doubtful.find(({ merit }) => merit >= top.merit - TIE_DB)!;
  losses.delete(best.topology);
  return { winner: { ...best, spread: await spreadOf(context, best) }, losses };
}

interface Standings {
  rival?: Winner;
  /** Collects the first candidate of each topology whose stability is undetermined. */
  doubtful: Candidate[];
  /** Collects the aims whose currents the band or real parts do not allow, whatever the circuit. */
  tooSharp: Set<Aim>;
  budget: { circuits: number };
  leastBiasAmps?: number;
}

/**
 * The first candidate that passes every test and may beat the rival, or why the last one failed. If the spread takes more
 * than half of its advantage, backing off goes on while that helps.
 */
async function backOff(
  context: ActiveContext,
  topology: TopologyName,
  aims: Aim[],
  standings: Standings,
): Promise<Winner | Loss> {
  const { rival, doubtful, budget } = standings;
  const damper = new Damper(context, topology);
  let loss: Loss = { fault: "No negative resistance near the ideal loads improves on built." };
  let held: Winner | undefined;
  let hopeless = 0;
  for (const [index, aim] of aims.entries()) {
    if (budget.circuits <= 0 && index === 0)
      return { fault: "It was not tried: the limit on circuits for one search was reached.", unknown: true };
    if (budget.circuits <= 0 || hopeless === MOST_HOPELESS) break;
    const result = await damper.run((damped) =>
      tryAim(damped, topology, aim, standings, held ?? rival).catch(unlessOutOfStock),
    );
    if (isWinner(result)) {
      if (!held || isBetter(context, result, held)) held = result;
      else if (holds(context, held)) break;
      if (context.base.met && !result.met && !context.brief) continue;
      if (context.brief || 2 * (lowestOf(result) - result.spread.baseLowDbi) >= result.dbi - context.base.dbi) break;
      continue;
    }
    const { candidate, parasitic, fault, unknown } = result;
    loss = { fault: `At ${aim.name}, ${fault}${damper.note}`, unknown };
    if (!candidate) continue;
    if (isHopeless(context, candidate)) {
      hopeless++;
      continue;
    }
    // A latch comes from the kind of termination, which backing off does not change.
    const latches = candidate.stability.verdict === "unstable" && candidate.stability.poles[0].frequencyHz === 0;
    if (latches) break;
    if (rival && cannotBeat(context, candidate, rival)) return held ?? beaten(candidate, rival);
    if (candidate.stability.verdict !== "undetermined") continue;
    // One whose model oscillates, even where there is no data, is no design to offer.
    const offered = !parasitic?.oscillates && candidate.merit > context.base.merit;
    if (offered && !doubtful.some((other) => other.topology === topology)) doubtful.push(candidate);
    // Backing off narrows the band in which a circuit is active, but not to less than an octave.
    const [low, high] = context.broadband.model?.bandHz ?? [1, 1];
    if (high < 2 * low) break;
  }
  return held ?? loss;
}

/** How far below a rival's nominal figure a circuit with no spread of its own would still be its equal. */
function handicapOf(context: ActiveContext, rival: Winner): number {
  const { dbi } = context.base;
  if (!holds(context, rival)) return Math.max(rival.dbi - dbi, 0);
  // The elements and the passive parts cost every circuit about what they cost built.
  const ownFall = rival.dbi - lowestOf(rival) - (dbi - rival.spread.baseLowDbi);
  return ownFall > STEADY * (rival.dbi - dbi) ? CORNER_SHARE * ownFall : 0;
}

function cannotBeat(context: ActiveContext, { stability, merit }: Candidate, rival: Winner): boolean {
  return stability.verdict === "stable" && merit <= rival.merit - handicapOf(context, rival) + TIE_DB;
}

function isHopeless({ base }: ActiveContext, { dbi, met }: Candidate): boolean {
  return dbi < base.dbi - HOPELESS_DB && (base.met || !met);
}

/** With a stable circuit in hand, `known`, one that cannot stay above `built` is not worth the cost of its tests. */
async function tryAim(
  context: ActiveContext,
  topology: TopologyName,
  aim: Aim,
  standings: Standings,
  known?: Winner,
): Promise<Winner | Rejection> {
  const { rival, budget, leastBiasAmps, tooSharp } = standings;
  budget.circuits -= aim.ports.length + (aim.loads.length / PORTS_PER_CIRCUIT) ** 2;
  const isRuledOut = (design: Terminations) =>
    !!known &&
    context.base.met &&
    offTuneLowDbi(context, design) <= known.spread.baseLowDbi &&
    scoreOf(context.problem, design).met;
  const candidate = await attempt(
    { ...context, parts: { ...context.parts, isRuledOut } },
    topology,
    aim,
    leastBiasAmps,
  );
  if ("fault" in candidate) return candidate;
  if (isHopeless(context, candidate)) {
    const narrow = spotDbi(context, candidate) > candidate.dbi + NARROW_DB;
    if (narrow || candidate.dbi < context.base.dbi - FAR_BELOW_DB) tooSharp.add(aim);
    const cause = narrow ? "the band's edges bring" : "real parts bring";
    return { candidate, fault: `${cause} it down to ${candidate.dbi.toFixed(2)} dBi, well below built.` };
  }
  const lowDbi = candidate.met === context.base.met ? offTuneLowDbi(context, candidate.terminations) : Infinity;
  if (known && lowDbi <= known.spread.baseLowDbi) {
    tooSharp.add(aim);
    return { fault: `elements that are off tune bring it down to ${lowDbi.toFixed(2)} dBi, below built.` };
  }
  if (rival && cannotBeat(context, candidate, rival))
    return { candidate, fault: "it is no better than a simpler circuit." };
  const brief = { ...context, brief: true };
  if (!(lowDbi <= baseLowDbi(brief, candidate))) return examine(context, candidate);
  const result = await examine(brief, candidate);
  if (!isWinner(result)) return result;
  tooSharp.add(aim);
  return { ...result, frail: true };
}

export function beaten(loser: Candidate | Winner, winner: Winner): Loss {
  const [figures, name] = [
    `${loser.dbi.toFixed(2)} dBi against ${winner.dbi.toFixed(2)}`,
    `the ${winner.topology} circuit`,
  ];
  const lower = "spread" in loser && lowestOf(loser) < lowestOf(winner) - TIE_DB;
  const how =
    winner.met && !loser.met
      ? `, but misses a requirement that ${name} meets`
      : loser.dbi < winner.dbi - TIE_DB
        ? `, but gives only ${figures} from ${name}`
        : lower
          ? `, but falls to ${lowestOf(loser).toFixed(2)} dBi across its spread, and ${name} only to ${lowestOf(winner).toFixed(2)}`
          : ` and as good (${figures}), but ${name} is simpler`;
  return { fault: `It is stable${how}.` };
}
