// Negative resistances at the design frequency: one topology, at one share of the ideal ones.
import type { Complex } from "../../math/complex.js";
import { inverse } from "../../math/solve.js";
import { impedanceOf } from "../../network/impedance.js";
import { padded } from "../../network/mounting.js";
import { type Network, series } from "../../network/network.js";
import { solveDesign } from "../../network/solver.js";
import { idealTerminations, loaded } from "../../network/terminations.js";
import { loadsAtParts } from "../plans/on-board.js";
import type { Aim } from "./aims.js";
import { type Candidate, candidateOf, completed, nearestParts, refitted, SPOT_EFFORT } from "./candidate.js";
import type { ActiveContext } from "./context.js";
import { type Loss, NO_OPERATING_POINT } from "./examine.js";
import type { TopologyName } from "./topologies.js";
import { AIM, sizeCircuit, type Biased } from "./sizing.js";

/** A circuit that reaches less than this share of its negative resistance is left to a later, lower aim. */
const LEAST_REACH = 0.8;

const LEAST_BIAS_AMPS = 2e-3;
/** The bias starts at this many times the port's peak RF current. */
const BIAS_PER_DRIVE = 5;
/** A further part must mend an error of this share of the loop's impedance, which is what an error is felt against. */
const PART_WORTH = 0.04;

/** A candidate, or why there is none. */
export async function attempt(
  context: ActiveContext,
  topology: TopologyName,
  aim: Aim,
  leastBiasAmps?: number,
): Promise<Candidate | Loss> {
  const first = await sized(context, topology, aim, leastBiasAmps);
  if ("fault" in first || first.met || first.stability.verdict === "unstable") return first;
  // Rounding and the band's edges cost a requirement some of its value, which the passive parts may win back.
  const second = refitted(context, first, SPOT_EFFORT);
  return second.merit > first.merit && second.stability.verdict === first.stability.verdict ? second : first;
}

async function sized(
  context: ActiveContext,
  topology: TopologyName,
  aim: Aim,
  leastBiasAmps = LEAST_BIAS_AMPS,
): Promise<Candidate | Loss> {
  const drive = driveAmps(context, aim);
  const atParts = loadsAtParts(context.problem, context.parts.board, aim.loads);
  const circuits = new Map<number, Biased>();
  const loads = new Map<number, Network>();
  const sizings = aim.ports.flatMap((port) => {
    const wanted = atParts[port];
    const bias = Math.max(leastBiasAmps, BIAS_PER_DRIVE * drive[port]);
    const needed = wanted.re - context.parts.catalogue.lossNear(wanted.im);
    if (needed >= 0) return [];
    return sizeAllowingForLoss(context, topology, port, { wanted, needed }, bias).then((circuit) => ({
      port,
      wanted,
      needed,
      circuit,
    }));
  });
  for (const { port, wanted, needed, circuit } of await Promise.all(sizings)) {
    const partOhms = PART_WORTH * loopOhms(context, aim, port);
    if (!circuit) return NO_OPERATING_POINT;
    const own = ohmsOf(context, circuit.block);
    if (circuit.usableOhms > LEAST_REACH * needed) {
      return {
        fault: `at port ${port + 1} its resistance gets no lower than ${own.re.toPrecision(3)} ohm, where ${needed.toPrecision(3)} is wanted.`,
      };
    }
    const trim = nearestParts(context, "im", wanted.im - own.im, partOhms);
    const spare = Math.max(wanted.re - ohmsOf(context, trim).re, circuit.usableOhms) - own.re;
    // The circuit comes last, on the reference: a vendor's model may refer to node 0.
    const behindTrim = series(nearestParts(context, "re", spare, partOhms), circuit.block);
    circuits.set(port, { ...circuit, behindTrim });
    loads.set(port, series(trim, behindTrim));
  }
  if (circuits.size === 0) return { fault: "passive parts do as well." };
  const sizing = `at ${aim.name}`;
  return candidateOf(context, { topology, sizing, circuits, terminations: completed(context, loads, aim.loads) });
}

function ohmsOf({ parts, array }: ActiveContext, network: Network): Complex {
  return impedanceOf(padded(network, parts.board), array.frequencyHz);
}

/** What a voltage in series with one load would see. */
function loopOhms({ problem, parts }: ActiveContext, { loads }: Aim, port: number): number {
  const admittances = inverse(loaded(problem.array.impedance, loads.with(problem.driven, parts.source.ohms)));
  return admittances ? 1 / admittances.get(port, port).abs() : 0;
}

/** The peak current at each port, with all of the source's power going in. */
function driveAmps({ problem, parts }: ActiveContext, { loads }: Aim): number[] {
  const design = idealTerminations(loads, problem.driven, parts.source, problem.array.frequencyHz);
  const solution = solveDesign(problem.array, design);
  const fed = solution?.balance.fed ?? 0;
  const matched = parts.match && fed > 0 ? Math.sqrt(parts.source.availableWatts / fed) : 1;
  return loads.map((_, port) => matched * (solution?.currents[port].abs() ?? 0));
}

/** The circuit's own reactance changes the part that tunes it out, and so the loss that it has to make up for. */
async function sizeAllowingForLoss(
  context: ActiveContext,
  topology: TopologyName,
  port: number,
  { wanted, needed }: { wanted: Complex; needed: number },
  bias: number,
) {
  const first = await sizeCircuit(context.technology, topology, port, needed, bias);
  if (!first || first.usableOhms > needed) return first;
  const now = wanted.re - context.parts.catalogue.lossNear(wanted.im - ohmsOf(context, first.block).im);
  return first.usableOhms <= now
    ? first
    : sizeCircuit(context.technology, topology, port, AIM.overshoot * now, first.biasAmps);
}
