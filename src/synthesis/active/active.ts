// The active design from start to end: its devices, its topologies and its two searches.
import { isFieldEffect } from "../../circuit/device.js";
import { keyError, SimulationError } from "../../errors.js";
import { arraysOf, type Problem } from "../../evaluate/problem.js";
import { scoreOf } from "../../evaluate/score.js";
import { isCapacitiveBelow } from "../../evaluate/stability/coverage.js";
import type { Stability } from "../../evaluate/stability/stability.js";
import { oneLine } from "../../formats/text.js";
import { LIMITS } from "../../limits.js";
import { sum } from "../../math/real.js";
import { negativePorts } from "../../network/ideal.js";
import type { Step } from "../../network/network.js";
import type { Terminations } from "../../network/terminations.js";
import { idealNonFoster } from "./band/ideal.js";
import { compressionOf } from "./compression.js";
import type { ActiveRequest, ActiveContext } from "./context.js";
import type { Standing } from "./costs.js";
import { detailsOf } from "./details.js";
import { DeviceFault, followerOf, tryAlone } from "./device-trial.js";
import type { Loss, Winner } from "./examine.js";
import { findActive, isOverBand } from "./find.js";
import { genericDevice, standardParts } from "./library.js";
import type { ActiveDetails, Feasibility } from "./outcome.js";
import { withBlocks, withSamples } from "./spread.js";
import { DENSITY } from "./subcircuit.js";
import { TOPOLOGIES, TOPOLOGY_NAMES, type TopologyName } from "./topologies.js";
import { widebandOf } from "./wideband.js";

export interface NonFosterStudy {
  active?: {
    terminations: Terminations;
    /** The same with samples of each circuit, for the score and the tolerance run. */
    sampled: Terminations;
    stability: Stability;
    details: ActiveDetails;
    standing: Standing;
    /** The test that it fails. */
    failure?: Loss;
    /** What forbids a higher figure. */
    forbidden?: string;
    /** The search saw too little in it to try power-up and overload. */
    unproven?: boolean;
    /** At the driven port, where it is judged by its signal-to-noise ratio; and then its realized gain against `built`. */
    inFeed?: boolean;
    gainChangeDb?: number;
  };
  topologies: NonNullable<Feasibility["topologies"]>;
  /** Some circuit lost for trouble with a model, the data or the simulator. */
  unknown?: boolean;
  /** An ideal load that meets the requirements which `built` and `active` miss. */
  ideal?: { port: number; network: string; dbi: number };
  /** Why there was no search. */
  skipped?: string;
  wideband?: Terminations;
}

/** The top of VHF. */
const OP_AMP_LIMIT_HZ = 300e6;

/** A device that fails, in whatever way, costs this design alone. */
export async function studyNonFoster(request: ActiveRequest): Promise<NonFosterStudy> {
  const { device, own, warn } = request;
  try {
    return await study(request);
  } catch (error) {
    if (!(error instanceof DeviceFault || (error instanceof SimulationError && (device || own || error.blamesCircuit))))
      throw error;
    const cause =
      error instanceof DeviceFault
        ? error.message
        : `${own ? "Your circuit" : `The circuits of ${device?.label ?? "the generic device"}`} cannot be simulated: ${oneLine(error.message)}`;
    warn(`There is no active design. ${cause}`, "no-design");
    return { topologies: [], skipped: cause };
  }
}

async function study(request: ActiveRequest): Promise<NonFosterStudy> {
  const { idealLoads, problem, parts, broadband, own } = request;
  const negative = negativePorts(idealLoads, problem.driven).filter((n) => !parts.given.has(n));
  const ports = negative.length > LIMITS.negativeResistances ? [] : negative;
  const overBand = isOverBand(request);
  if (!own && ports.length === 0 && !(overBand && broadband.model)) {
    const skipped =
      negative.length > 0
        ? `No active design is tried with more than ${LIMITS.negativeResistances} negative resistances.`
        : overBand
          ? `No active circuit was tried: a non-Foster load needs a broadband model. ${broadband.summary.reason}`
          : "No active circuit was tried: your own parts stand at those ports.";
    return { topologies: [], skipped };
  }
  const { tried, excluded } = topologiesFor(request);
  const context = await contextOf(request);
  const { winner, losses, proof } = await findActive(context, request, ports, tried);
  const everyLoad = request.built.loads.flatMap((load, port) => (load ? [port] : []));
  const places = winner?.circuits.keys() ?? own?.netlists.keys() ?? (ports.length > 0 ? ports : everyLoad);
  const topologies = [...places].flatMap((port) =>
    (own ? [...losses.keys(), ...(winner ? [winner.topology] : [])] : TOPOLOGY_NAMES).map((topology) => ({
      port: port + 1,
      topology,
      chosen: topology === winner?.topology,
      reason:
        topology === winner?.topology
          ? whyChosen(winner)
          : (losses.get(topology)?.fault ??
            excluded.get(topology) ??
            "It makes only a negative resistance, and none is needed."),
    })),
  );
  const missed = overBand && !own && !context.base.met && !winner?.met;
  const ideal = missed ? await idealNonFoster(context) : undefined;
  if (!winner || !proof) return { topologies, ideal, unknown: [...losses.values()].some(({ unknown }) => unknown) };
  const { stability, failure } = winner;
  const stressed = [...winner.circuits].map(([port, { block }]) => ({
    ...block,
    components: proof.stresses.get(port)!.components,
  }));
  const terminations = onePath(withBlocks(winner.terminations, stressed));
  const [standing, built, sampled, compression] = await Promise.all([
    request.standingOf(terminations),
    request.standingOf(request.built),
    withSamples(context, winner).then(onePath),
    compressionOf(context, winner),
  ]);
  const details = await detailsOf(context, request, winner, { compression, standing, built, proof, sampled });
  const converters = tried.some(isConverter) ? tried : convertersFor(request);
  if (own && request.wideband) request.warn("active.bandwidth is not used with your own circuit; use band.", "unused");
  const wideband = own ? undefined : await widebandOf(context, request, winner, converters);
  const facts = {
    failure,
    forbidden: winner.forbidden,
    unproven: proof.burstVolts === undefined,
    inFeed: winner.circuits.has(problem.driven),
    gainChangeDb: winner.dbi - context.base.dbi,
  };
  const active = {
    terminations,
    sampled,
    stability,
    standing,
    ...facts,
    details: { ...details, wideband: wideband?.summary },
  };
  return { active, topologies, ideal, wideband: wideband?.terminations };
}

/** The search keeps a circuit at the driven port as a branch, which leaves the match free. It is the match's last step. */
function onePath({ branches, ...design }: Terminations): Terminations {
  return { ...design, match: [...design.match, ...((branches?.[design.driven] ?? []) as Step[])] };
}

async function contextOf(request: ActiveRequest): Promise<ActiveContext> {
  const { array, broadband, simulator, settings, device, own, pins, built, brief, detuning, onWait } = request;
  const devices = { transistor: genericDevice("transistor"), "op-amp": genericDevice("op-amp") };
  if (device) devices[device.kind === "op-amp" ? "op-amp" : "transistor"] = device;
  // A circuit at the driven port changes no pattern, only how much of the signal gets through.
  const aimed = (each: Problem): Problem =>
    own?.netlists.has(each.driven) ? { ...each, objective: "realized-gain" } : each;
  const [problem, { parts }] = [aimed(request.problem), request];
  const { model } = broadband;
  const bench = { simulator, frequencyHz: array.frequencyHz, supplyVolts: settings.supply };
  const transfer =
    device && !own ? await tryAlone(device, { ...bench, temperatures: settings.temperatures }) : undefined;
  const [netlist] = own?.netlists.values() ?? [];
  const opAmp = (netlist?.devices ?? [device]).find((each) => each?.kind === "op-amp");
  const ownVolts = sum(
    netlist?.parts.map(({ kind, value }) => (kind === "supply" && Math.abs(Number(value))) || 0) ?? [],
  );
  const technology = {
    ...bench,
    ...(opAmp && (await followerOf(opAmp, { ...bench, supplyVolts: ownVolts || settings.supply }))),
    standard: standardParts(parts.catalogue.settings, array.frequencyHz),
    devices,
    transfer: device && isFieldEffect(device.kind) ? transfer : undefined,
    pins,
    padFarads: built.board?.padFarads ?? 0,
    balancedPorts: settings.balanced ?? !(array.radiation.overGround || array.geometry?.plate),
    stopperOhms: 0,
    perDecade: arraysOf(problem).length > 1 ? DENSITY.band : DENSITY.usual,
    bandHz: model && ([isCapacitiveBelow(model) ? 0 : model.bandHz[0], model.bandHz[1]] as [number, number]),
  };
  const base = { ...scoreOf(problem, built), terminations: built };
  return { problem, array, broadband, settings, parts, brief, detuning, onWait, technology, base };
}

function topologiesFor({ settings, device: own, array }: Pick<ActiveRequest, "settings" | "device" | "array">) {
  const ownKind = own && (own.kind === "op-amp" ? "op-amp" : "transistor");
  const obstacle = (topology: TopologyName) => {
    const { device } = TOPOLOGIES[topology];
    if (ownKind && device !== ownKind)
      return `It needs ${device === "op-amp" ? "an op-amp" : "a transistor"}, and active.device is not one.`;
    if (settings.topology !== "auto")
      return topology === settings.topology ? undefined : `active.topology asks for ${settings.topology}.`;
    return device === "op-amp" && !ownKind && array.frequencyHz > OP_AMP_LIMIT_HZ
      ? "Above VHF an op-amp has too little gain."
      : undefined;
  };
  const tried = TOPOLOGY_NAMES.filter((topology) => !obstacle(topology));
  if (settings.topology !== "auto" && tried.length === 0)
    throw keyError("active.topology", `${obstacle(settings.topology)}`);
  return {
    tried,
    excluded: new Map<string, string | undefined>(TOPOLOGY_NAMES.map((topology) => [topology, obstacle(topology)])),
  };
}

function isConverter(topology: TopologyName): boolean {
  return TOPOLOGIES[topology].converter !== undefined;
}

/** `active.bandwidth` needs a converter, even where `active.topology` asks for a circuit that is none. */
function convertersFor(request: ActiveRequest): TopologyName[] {
  return topologiesFor({ ...request, settings: { ...request.settings, topology: "auto" } }).tried;
}

function whyChosen({ stability, sizing, failure }: Winner): string {
  if (failure) return `It is the best that was found, but ${failure.fault}`;
  return stability.verdict === "stable"
    ? `It is the best that stays stable across the spread, ${sizing}.`
    : `It is the best that is not known to be unstable, ${sizing}.`;
}
