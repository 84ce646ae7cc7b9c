// The linear circuit whose poles are wanted: the array with one network across each port. Frequencies are s / ω₀.
import type { BroadbandModel } from "../../array/broadband/broadband.js";
import type { CMatrix } from "../../math/cmatrix.js";
import type { Complex } from "../../math/complex.js";
import { type Rational, rationalAt } from "../../math/fitting/rational.js";
import { impedanceInS } from "../../network/impedance.js";
import { equivalentCircuit, ladderOf } from "../../network/kinds.js";
import { mounted } from "../../network/mounting.js";
import {
  behind,
  type Block,
  idealNetwork,
  mapLeaves,
  type Network,
  type Replacements,
  reversed,
} from "../../network/network.js";
import type { Terminations } from "../../network/terminations.js";

export interface BlockModel {
  /** Absent when no fit is good enough. */
  z?: Rational;
  /** Relative. */
  error: number;
  passive: boolean;
  /** Where `z` holds, as |s| / ω₀. */
  range: [number, number];
  /** A passive fit, for a block that is no lumped circuit. The transient uses it in place of the block. */
  standIn?: BroadbandModel;
}

export interface Loop {
  array: Rational;
  ports: Network[];
  /** Each has a fit. */
  blocks: Map<Block, BlockModel>;
  designHz: number;
}

/** What each port sees when the source is silent, for a design with one fed port: ideal elements and blocks. Lines hold up to `topHz`. */
export function portNetworks(design: Terminations, topHz: number): Network[] {
  const { loads, match, branches, driven, source, frequencyHz } = mounted(design);
  const feed = behind(reversed([...match, ...(branches?.[driven] ?? [])]), idealNetwork(source.ohms, frequencyHz));
  const ideal: Replacements = {
    line: (line) => ladderOf(line, topHz),
    onePort: (leaf) => (leaf.kind === "block" ? leaf : equivalentCircuit(leaf)),
  };
  return loads.map((load) => mapLeaves(load ?? feed, ideal));
}

export function networkAt({ blocks, designHz }: Omit<Loop, "array">, network: Network, s: Complex): Complex {
  return impedanceInS(network, s.mul(2 * Math.PI * designHz), (block) =>
    rationalAt(blocks.get(block)!.z!, s.re, s.im).get(0, 0),
  );
}

/** Z(s) + loads(s), which is singular at a pole. */
export function loopMatrix(loop: Loop, s: Complex): CMatrix {
  const matrix = rationalAt(loop.array, s.re, s.im);
  loop.ports.forEach((network, n) => matrix.set(n, n, matrix.get(n, n).add(networkAt(loop, network, s))));
  return matrix;
}
