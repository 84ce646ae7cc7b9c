// The verdict from the poles of the linearised circuit.
import type { AntennaArray } from "../../array/array.js";
import type { Broadband, BroadbandModel } from "../../array/broadband/broadband.js";
import { type Block, leavesOf } from "../../network/network.js";
import { fedPorts, type Terminations } from "../../network/terminations.js";
import { hasGain, modelOf } from "./block-model.js";
import { activeSpan, blocksOf, isCapacitiveBelow, knownBand } from "./coverage.js";
import { type Loop, portNetworks } from "./loop.js";
import { polesOf } from "./natural-frequencies.js";
import { isResolved } from "./resolution.js";
import { bandInHz, describeBand, hertz, type Stability, toPole, undetermined } from "./stability.js";
import { bandToCover, judgePoles, listed, type StabilityScope, within } from "./verdict.js";

export interface StabilityInput {
  array: AntennaArray;
  broadband: Broadband;
  terminations: Terminations;
  /** Leaves out the margins, which take a sweep. */
  verdictAlone?: boolean;
}

/** What to ask for when nothing says more, as f / f0. */
const USUAL_BAND = [0.5, 1.5];
/** As |s| / ω₀. Below it a pole is charge trapped between capacitors; above it, a constraint among the states. */
const PHYSICAL = [1e-7, 1e5];
/** A passive design's poles only go on the map, which is not worth more than a fraction of a second. */
const MOST_STATES_SHOWN = 400;

/** The verdict from the poles alone, without the transient that `assessStability` adds. */
export function linearStability(input: StabilityInput): Stability {
  return analyse(input).stability;
}

/** `scope` is present when a transient has something to confirm. */
export function analyse({ array, broadband, terminations, verdictAlone }: StabilityInput): {
  stability: Stability;
  scope?: StabilityScope;
} {
  const { model } = broadband;
  const designHz = terminations.frequencyHz;
  const ports = portNetworks(terminations, model?.bandHz[1] ?? designHz);
  const blocks = new Map(blocksOf(ports).map((block) => [block, modelOf(block, designHz)]));
  const parts = { ports, blocks, designHz };
  const passive = negativeKinds(parts).length === 0 && [...blocks.values()].every((block) => block.passive);
  const unfitted = [...blocks].find(([, { z }]) => !z)?.[0];
  const wanted =
    model &&
    fedPorts(terminations).length === 1 &&
    (!passive || model.ports * model.rational.terms.length <= MOST_STATES_SHOWN);
  const loop = wanted && !unfitted ? { ...parts, array: model.rational } : undefined;
  const poles = loop && polesOf(terminations, loop);
  if (!model || !array.band || !loop || !poles) {
    if (passive) return { stability: allPassive() };
    if (!model) return { stability: withoutModel(array, broadband, parts) };
    if (!unfitted) return { stability: undetermined("The circuit's equations have no unique solution.") };
    const why = unfitted.broadband ? "follows no rational model" : "is known too little away from the design frequency";
    return { stability: undetermined(`${unfitted.label} ${why}, so the circuit's poles cannot be found.`) };
  }
  const scope = scopeOf(loop, model);
  if (passive) {
    // A mode with no loss at all lands on either side of the axis by rounding.
    const shown = listed(poles, scope.band).map((s) => toPole(s.re > 0 ? s.sub(s.re) : s, designHz));
    const stability = { ...allPassive(), bandHz: bandInHz(scope.band, designHz), poles: shown };
    return { stability, scope: [...blocks.keys()].some(hasGain) ? { ...scope, everywhere: true } : undefined };
  }
  const physical = poles.filter((s) => within(scope.physical, s));
  const judged = judgePoles(loop, physical, scope, (pole) => isResolved(loop, model, array.band!, pole), verdictAlone);
  const measured = [...blocks.keys()].find(({ fit }) => fit);
  if (measured) return { stability: withinData(judged, measured) };
  const stability = withTop(judged, [...blocks.keys()], scope.physical[1] * designHz);
  return { stability, scope: stability.verdict === "undetermined" ? undefined : scope };
}

/** A measured active part can be shown to oscillate within its band, but never to be stable. */
function withinData(stability: Stability, { label, knownHz }: Block): Stability {
  if (stability.verdict === "unstable") return stability;
  const [low, high] = [Math.max(knownHz![0], stability.bandHz![0]), Math.min(knownHz![1], stability.bandHz![1])];
  const inside = stability.poles.some(({ sigmaPerSecond }) => sigmaPerSecond > 0)
    ? stability.reason
    : `No pole grows ${describeBand([low, high])}, where both it and the array are known.`;
  const reason = `${label} is active, and was measured ${describeBand(knownHz!)}. ${inside} It may still latch, or oscillate outside that band.`;
  return { verdict: "undetermined", reason, bandHz: [low, high], poles: stability.poles, margins: [] };
}

function withTop(stability: Stability, blocks: Block[], topHz: number): Stability {
  if (!blocks.some(hasGain) || stability.verdict === "unstable") return stability;
  const why = blocks.some(({ trustedHz = Infinity }) => trustedHz < 1.001 * topHz)
    ? "a decade past the op-amp's own bandwidth, above which its macromodel says nothing of the real part"
    : "where its sweep ends, past the gain of any device";
  return { ...stability, judgedToHz: topHz, reason: `${stability.reason} It is judged up to ${hertz(topHz)}, ${why}.` };
}

export function allPassive(): Stability {
  return {
    ...undetermined("Every load is passive, so the circuit cannot oscillate at any frequency."),
    verdict: "stable",
  };
}

function negativeKinds({ ports }: Pick<Loop, "ports">): string[] {
  return ports.flatMap(leavesOf).flatMap((leaf) => (leaf.kind !== "block" && leaf.value < 0 ? [leaf.kind] : []));
}

function scopeOf(loop: Loop, model: BroadbandModel): StabilityScope {
  const blocks = [...loop.blocks.values()];
  const ranges = blocks.filter(({ passive }) => !passive).map(({ range }) => range);
  const negatives = negativeKinds(loop);
  const everywhere = ranges.length > 0 || negatives.some((kind) => kind !== "resistor");
  const band = knownBand(model, blocks);
  const physical = [
    Math.max(PHYSICAL[0], ...ranges.map(([low]) => low)),
    Math.min(PHYSICAL[1], ...ranges.map(([, high]) => high)),
  ];
  const known = [everywhere && isCapacitiveBelow(model) ? physical[0] : band[0], band[1]];
  return {
    passive: ranges.length + negatives.length === 0,
    ideal: negatives.length > 0,
    everywhere,
    band,
    known,
    physical,
  };
}

function withoutModel(array: AntennaArray, { summary }: Broadband, parts: Omit<Loop, "array">): Stability {
  const cause = `A load is active, so stability needs a model of Z over a band, and there is none. ${summary.reason}`;
  const fitted = [...parts.blocks.values()].every(({ z }) => z);
  const needed = bandInHz(bandToCover(USUAL_BAND, (fitted && activeSpan(parts)) || []), parts.designHz);
  const known = array.band?.frequenciesHz ?? [];
  if (known.length >= 5 && known[0] <= needed[0] && known[known.length - 1] >= needed[1]) return undetermined(cause);
  return { ...undetermined(`${cause} Z is needed ${describeBand(needed)}.`), neededBandHz: needed };
}
