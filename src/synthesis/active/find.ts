// The order of the searches: negative resistances, then converters over the band, then the passive parts once more;
// or else the user's circuit. The winner then takes its last tests.
import { arraysOf } from "../../evaluate/problem.js";
import type { Complex } from "../../math/complex.js";
import { toDb } from "../../math/real.js";
import { searchConverters } from "./band/search.js";
import { refitted, spotDbi } from "./candidate.js";
import { compressionOf } from "./compression.js";
import type { ActiveContext, ActiveRequest } from "./context.js";
import { examine, holds, isBetter, isWinner, type Winner } from "./examine.js";
import { searchOwn } from "./own.js";
import { type Proof, proofOf } from "./proof.js";
import { type CircuitOutcome, searchResistances, TIE_DB } from "./search.js";
import type { TopologyName } from "./topologies.js";
import { mostBiasAmps } from "./sizing.js";

type Found = CircuitOutcome & { proof?: Proof };

/**
 * `ports` are those that want a negative resistance. A winner that latches is sought again with clamps, if it can have
 * them; one that still fails its last tests gives way to the next topology, if that holds.
 */
export async function findActive(
  context: ActiveContext,
  { idealLoads, own }: Pick<ActiveRequest, "idealLoads" | "own">,
  ports: number[],
  topologies: TopologyName[],
): Promise<Found> {
  const found: Found = own
    ? await searchOwn(context, own)
    : await searchLibrary(context, idealLoads, ports, topologies);
  const { winner } = found;
  if (!winner) return found;
  const proof = await proofOf(context, winner, own !== undefined && !winner.failure);
  const { failure } = proof;
  const first = { ...found, proof, winner: { ...winner, failure: winner.failure ?? failure } };
  if (!failure || failure.unknown) return first;
  const { technology } = context;
  const hasOpAmp = [...winner.circuits.values()].some(({ assembly }) => assembly.device.kind === "op-amp");
  const clamped = failure.latches === true && hasOpAmp && !technology.clamped && !own?.exact;
  const same = topologies.filter((topology) => topology === winner.topology);
  const again =
    clamped &&
    (await findActive({ ...context, technology: { ...technology, clamped } }, { idealLoads, own }, ports, same));
  if (again && again.winner && !again.winner.failure)
    return {
      ...again,
      losses: new Map([...found.losses, ...again.losses]),
      proof: { ...again.proof!, cured: failure.fault },
    };
  const still = again && again.winner?.failure;
  if (still) first.winner.failure = { ...failure, fault: `${failure.fault} With clamps, ${still.fault}` };
  const others = topologies.filter((topology) => topology !== winner.topology);
  const next =
    !own && !technology.clamped && others.length > 0 && (await findActive(context, { idealLoads }, ports, others));
  if (!next || !next.winner || next.winner.failure || !holds(context, next.winner)) return first;
  return { ...next, losses: next.losses.set(winner.topology, { fault: `It is stable, but ${failure.fault}` }) };
}

async function searchLibrary(
  context: ActiveContext,
  idealLoads: Complex[],
  ports: number[],
  topologies: TopologyName[],
): Promise<Found> {
  const overBand = isOverBand(context);
  let found: Found = { losses: new Map() };
  if (ports.length > 0) found = await searchWithHeadroom(context, idealLoads, ports, topologies);
  if (overBand && context.broadband.model) found = await withConverters(context, found, topologies);
  const { winner } = found;
  return winner?.stability.verdict === "stable" && (overBand || !winner.met)
    ? withRefit(context, found, winner)
    : found;
}

export function isOverBand({ problem, brief }: Pick<ActiveContext, "problem" | "brief">): boolean {
  return arraysOf(problem).length > 1 && !brief;
}

/** A circuit this near to compression may do better with more bias. */
const HEADROOM_DB = 3;

/** If the winner compresses at the source's power, and more bias might cure that, the search runs again with the most. */
async function searchWithHeadroom(
  context: ActiveContext,
  idealLoads: Complex[],
  ports: number[],
  topologies: TopologyName[],
): Promise<Found> {
  const first = await searchResistances(context, idealLoads, ports, topologies);
  const most = mostBiasAmps(context.technology);
  // More bias does not help a circuit that cannot be worth it.
  if (!first.winner || context.brief || first.winner.frail) return first;
  if ([...first.winner.circuits.values()].every(({ biasAmps }) => biasAmps >= most)) return first;
  const { halfDbm } = await compressionOf(context, first.winner);
  if ((halfDbm ?? Infinity) > toDb(context.parts.source.availableWatts) + 30 + HEADROOM_DB) return first;
  const second = await searchResistances(context, idealLoads, ports, topologies, most);
  if (second.winner?.stability.verdict !== "stable") return first;
  const left = async (winner: Winner) => winner.dbi - ((await compressionOf(context, winner)).lossDb ?? Infinity);
  return (await left(second.winner)) > (await left(first.winner)) ? second : first;
}

/** The better of what was found and of converters over the band. */
async function withConverters(context: ActiveContext, found: Found, topologies: TopologyName[]): Promise<Found> {
  const { base } = context;
  const rival = found.winner?.stability.verdict === "stable" ? found.winner : undefined;
  // Converters give back what the band takes, and that may be nothing worth having.
  if (rival?.met && spotDbi(context, rival) - rival.dbi < context.settings.worthwhile) return found;
  const start = { ...base, merit: Math.max(base.merit, rival?.merit ?? -Infinity), circuits: new Map() };
  const { winner, losses } = await searchConverters(context, start, topologies);
  const all = new Map(found.losses);
  if (winner && found.winner)
    all.set(found.winner.topology, {
      fault: `As a negative resistance it gives only ${found.winner.dbi.toFixed(2)} dBi over the band.`,
    });
  for (const [topology, { fault, unknown }] of losses) {
    const earlier = all.get(topology);
    all.set(topology, { fault: earlier ? `${earlier.fault} ${fault}` : fault, unknown: unknown ?? earlier?.unknown });
  }
  return winner ? { winner, losses: all } : { ...found, losses: all };
}

/** New passive parts around the same circuits, if they do better and pass the same tests. */
async function withRefit(context: ActiveContext, found: Found, winner: Winner): Promise<Found> {
  const candidate = refitted(context, winner);
  if (candidate.merit <= winner.merit + TIE_DB) return found;
  const result = await examine(context, candidate);
  if (!isWinner(result) || !isBetter(context, result, winner)) return found;
  return { losses: found.losses, winner: { ...result, damping: winner.damping } };
}
