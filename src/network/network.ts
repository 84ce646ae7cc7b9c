// What stands at a port, from one ideal resistor to a biased transistor circuit behind a length of track.
import type { BroadbandModel } from "../array/broadband/broadband.js";
import type { Complex } from "../math/complex.js";
import type { Rational } from "../math/fitting/rational.js";
import { clamp } from "../math/real.js";
import type { Component } from "./component.js";
import type { Element, Named } from "./element.js";

/** A TEM line without dispersion. The value is its length in metres. With `part`, someone has to make it. */
export interface Line extends Named {
  kind: "line";
  value: number;
  ohms: number;
  velocityFactor: number;
  nepersPerMetre: number;
  part?: { tolerance: number };
}

/** A two-port known from data. `model` is its Z with `shuntOhms` across each port, which gives even a plain wire a Z. */
export interface Measured {
  kind: "measured";
  label: string;
  model: BroadbandModel;
  shuntOhms: number;
  /** Whether its port 2 comes first. */
  reversed: boolean;
}

export interface Step {
  placement: "series" | "shunt";
  network: Network;
}

/** One two-port of a cascade. Both of its ports share the reference. */
export type Stage = Step | Line | Measured;

/** A load as it looks through a cascade: a stub, or parts at the end of a track. */
export interface Behind {
  kind: "behind";
  stages: Stage[];
  load: Network;
}

export type Combination = { kind: "series"; branches: Network[] } | { kind: "parallel"; branches: Network[] };

/** A network that only SPICE can evaluate: a user's own part, or a negative-resistance circuit. */
export interface Block extends Named {
  kind: "block";
  /** For people; it may hold a user's text. */
  label: string;
  /** The name of a subcircuit with two pins. */
  subcircuit: string;
  /** The SPICE text that defines it and all that it uses. Equal entries are written once in a deck. */
  definitions: string[];
  /** Its small-signal impedance, ascending in frequency, the design frequency included. Nothing is known outside. */
  response: { frequenciesHz: number[]; impedances: Complex[] };
  /** Whether the subcircuit follows `response` at every frequency, or only at the design frequency. */
  broadband: boolean;
  /** For one that is not: the band over which its subcircuit is a fit to the data, if there is such a fit. */
  knownHz?: [number, number];
  /** For a measured part that is active: that fit, in s / ω₀, and its largest relative error. */
  fit?: { z: Rational; error: number };
  /** For the bill of materials and the schematic. Without it, the block is one part. */
  components?: Component[];
  /** For the user's circuit, where `components` are the whole of it: the nodes that are its two pins. */
  pins?: [string, string];
  /** For a circuit of the library: its file in netlists/, without ".lib". */
  topology?: string;
  /** For a converter: the network whose impedance it negates. Its parts are the components RZ1, LZ1 and CZ1. */
  converted?: Network;
  /** For a macromodel: above this it tells nothing of the real device, and its stability is not judged. */
  trustedHz?: number;
  /** The same circuit as it comes out on other boards, each as likely as the next. */
  samples?: Block[];
}

/** A block on a board whose draw for it is from −1 to 1. At 0 it is the nominal one. */
export function sampleOf(block: Block, draw: number): Block {
  const { samples } = block;
  if (!samples || draw === 0) return block;
  return samples[clamp(Math.floor(((draw + 1) / 2) * samples.length), 0, samples.length - 1)];
}

export type Network = { kind: "open" } | { kind: "short" } | Element | Combination | Block | Behind;

export type Leaf = Element | Block | Line;

/** What an open circuit is in netlists and results. */
export const OPEN_OHMS = 1e12;
export const OPEN: Network = { kind: "open" };
export const SHORT: Network = { kind: "short" };

export function series(...branches: Network[]): Network {
  const present = branches.filter(({ kind }) => kind !== "short");
  return present.length > 1 ? { kind: "series", branches: present } : (present[0] ?? SHORT);
}

export function parallel(...branches: Network[]): Network {
  if (branches.some(({ kind }) => kind === "short")) return SHORT;
  const present = branches.filter(({ kind }) => kind !== "open");
  return present.length > 1 ? { kind: "parallel", branches: present } : (present[0] ?? OPEN);
}

/** An ideal resistor, of either sign, in series with one inductor or capacitor. */
export function idealNetwork({ re, im }: Complex, frequencyHz: number): Network {
  if (Math.hypot(re, im) >= OPEN_OHMS) return OPEN;
  const omega = 2 * Math.PI * frequencyHz;
  const branches: Network[] = re === 0 ? [] : [{ kind: "resistor", value: re }];
  if (im > 0) branches.push({ kind: "inductor", value: im / omega });
  if (im < 0) branches.push({ kind: "capacitor", value: -1 / (im * omega) });
  return series(...branches);
}

export function behind(stages: Stage[], load: Network): Network {
  return stages.length > 0 ? { kind: "behind", stages, load } : load;
}

/** The same cascade from its other end. */
export function reversed(stages: readonly Stage[]): Stage[] {
  return stages.toReversed().map((stage) => ("model" in stage ? { ...stage, reversed: !stage.reversed } : stage));
}

/** What to put in the place of each leaf. A kind without an entry stays. */
export interface Replacements {
  onePort?: (leaf: Element | Block) => Network;
  line?: (line: Line) => Stage[];
}

/** The same network with its leaves replaced, from left to right. */
export function mapLeaves(network: Network, replace: Replacements): Network {
  if (network.kind === "open" || network.kind === "short") return network;
  if ("branches" in network)
    return { kind: network.kind, branches: network.branches.map((b) => mapLeaves(b, replace)) };
  if (network.kind === "behind") return behind(mapStages(network.stages, replace), mapLeaves(network.load, replace));
  return replace.onePort?.(network) ?? network;
}

export function mapStages(stages: readonly Stage[], replace: Replacements): Stage[] {
  return stages.flatMap((stage) => {
    if ("placement" in stage) return { placement: stage.placement, network: mapLeaves(stage.network, replace) };
    return stage.kind === "line" && replace.line ? replace.line(stage) : stage;
  });
}

/** Replacements that change each leaf into another of its own kind. */
export function eachLeaf(change: <Kind extends Leaf>(leaf: Kind) => Kind): Replacements {
  return { onePort: change, line: (line) => [change(line)] };
}

/** From left to right. */
export function leavesOf(network: Network): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (each: Network | Stage): void => {
    if ("placement" in each) visit(each.network);
    else if ("branches" in each) each.branches.forEach(visit);
    else if (each.kind === "behind") [...each.stages, each.load].forEach(visit);
    else if (each.kind !== "open" && each.kind !== "short" && each.kind !== "measured") leaves.push(each);
  };
  visit(network);
  return leaves;
}

/** A leaf that is bought or made, and so has a tolerance. */
export type Part = (Element | Line) & { part: { tolerance: number } };

export function isPart(leaf: Leaf): leaf is Part {
  return leaf.kind !== "block" && leaf.part !== undefined;
}
