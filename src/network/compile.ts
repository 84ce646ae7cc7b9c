// `impedanceOf` for hot loops: networks as closures that allocate nothing, with each part's value open to change.
// One call works out a network on every board of a set.
import { toPair } from "../math/complex.js";
import { floats } from "../math/dense.js";
import type { Element } from "./element.js";
import { chainOf, impedanceOf } from "./impedance.js";
import { coreOf, delaySeconds, equivalentCircuit } from "./kinds.js";
import { type Block, type Leaf, leavesOf, type Network, type Stage } from "./network.js";

/** Leaves an impedance in `out`, as re, im for each board. */
export type CompiledNetwork = (out: Float64Array) => void;

/** Turns the voltage and current at a cascade's far end, as re, im, re, im for each board, into those at its near end. */
export type CompiledStages = (waves: Float64Array) => void;

/** Parts are known by identity, so none may stand twice. */
export interface Variables {
  parts: readonly Leaf[];
  /** What their values are multiplied by: for each part in turn, on each board. */
  scales: Float64Array;
  /** Default: 1. */
  boards?: number;
  /** For a block that differs from board to board: what it is on each. */
  samples?: ReadonlyMap<Leaf, Block[]>;
}

export function compileNetwork(network: Network, frequencyHz: number, variables: Variables): CompiledNetwork {
  const { parts, scales, boards = 1, samples } = variables;
  if (!leavesOf(network).some((leaf) => parts.includes(leaf) || samples?.has(leaf))) {
    const { re, im } = impedanceOf(network, frequencyHz);
    return (out) => {
      for (let p = 0; p < out.length; p += 2) {
        out[p] = re;
        out[p + 1] = im;
      }
    };
  }
  if ("branches" in network) {
    const branches = network.branches.map((branch) => compileNetwork(branch, frequencyHz, variables));
    const [shunt, own] = [network.kind === "parallel", floats(2 * boards)];
    return (out) => {
      for (let k = 0; k < branches.length; k++) {
        branches[k](own);
        if (shunt) invert(own);
        for (let p = 0; p < out.length; p++) out[p] = k === 0 ? own[p] : out[p] + own[p];
      }
      if (shunt) invert(out);
    };
  }
  if (network.kind === "behind") {
    const load = compileNetwork(network.load, frequencyHz, variables);
    const stages = compileStages(network.stages, frequencyHz, variables);
    const waves = floats(4 * boards);
    return (out) => {
      load(out);
      for (let p = 0, q = 0; p < out.length; p += 2, q += 4) {
        waves[q] = out[p];
        waves[q + 1] = out[p + 1];
        waves[q + 2] = 1;
        waves[q + 3] = 0;
      }
      stages(waves);
      for (let p = 0, q = 0; p < out.length; p += 2, q += 4) {
        const size = waves[q + 2] * waves[q + 2] + waves[q + 3] * waves[q + 3];
        const re = waves[q + 2] / size;
        const im = -waves[q + 3] / size;
        out[p] = waves[q] * re - waves[q + 1] * im;
        out[p + 1] = waves[q] * im + waves[q + 1] * re;
      }
    };
  }
  if (network.kind === "block") {
    const each = samples!.get(network)!;
    const known = new Map([...new Set(each)].map((block) => [block, toPair(impedanceOf(block, frequencyHz))]));
    return (out) => each.forEach((block, board) => out.set(known.get(block)!, 2 * board));
  }
  const element = network as Element;
  const slot = parts.indexOf(element);
  const core = coreOf(element);
  if (element.part)
    return compileNetwork(equivalentCircuit(element, core), frequencyHz, {
      ...variables,
      parts: parts.with(slot, core),
    });
  const { re, im } = impedanceOf(core, frequencyHz);
  const falls = element.kind === "capacitor";
  return (out) => {
    for (let p = 0, q = slot * boards; p < out.length; p += 2, q++) {
      out[p] = re * scales[q];
      out[p + 1] = falls ? im / scales[q] : im * scales[q];
    }
  };
}

export function compileStages(stages: readonly Stage[], frequencyHz: number, variables: Variables): CompiledStages {
  const { parts, scales, boards = 1 } = variables;
  const backwards = stages.toReversed().map((stage): CompiledStages => {
    if ("placement" in stage) {
      const [impedance, z] = [compileNetwork(stage.network, frequencyHz, variables), floats(2 * boards)];
      return (waves) => (impedance(z), passStep(waves, stage.placement === "shunt", z));
    }
    const slot = stage.kind === "line" ? parts.indexOf(stage) : -1;
    if (slot < 0 || stage.kind !== "line") {
      const chain = Float64Array.from(chainOf([stage], frequencyHz).flatMap(toPair));
      return (waves) => {
        for (let at = 0; at < waves.length; at += 4) passChain(waves, at, chain, 0);
      };
    }
    const [radians, nepers] = [2 * Math.PI * frequencyHz * delaySeconds(stage), stage.nepersPerMetre * stage.value];
    const [{ ohms }, chain] = [stage, floats(8)];
    // A = D = cosh γl, B = Z₀ sinh γl and C = sinh γl / Z₀.
    return (waves) => {
      for (let at = 0, q = slot * boards; at < waves.length; at += 4, q++) {
        const cos = Math.cos(radians * scales[q]);
        const sin = Math.sin(radians * scales[q]);
        const cosh = Math.cosh(nepers * scales[q]);
        const sinh = Math.sinh(nepers * scales[q]);
        chain[0] = chain[6] = cosh * cos;
        chain[1] = chain[7] = sinh * sin;
        chain[2] = sinh * cos * ohms;
        chain[3] = cosh * sin * ohms;
        chain[4] = (sinh * cos) / ohms;
        chain[5] = (cosh * sin) / ohms;
        passChain(waves, at, chain, 0);
      }
    };
  });
  return (waves) => {
    for (const stage of backwards) stage(waves);
  };
}

/** Takes each voltage and current of `waves` back through its impedance of `ohms`, in series or in shunt. */
export function passStep(waves: Float64Array, shunt: boolean, ohms: Float64Array): void {
  for (let p = 0, at = 0; p < ohms.length; p += 2, at += 4) {
    const re = ohms[p];
    const im = ohms[p + 1];
    if (shunt) {
      const size = re * re + im * im;
      waves[at + 2] += (waves[at] * re + waves[at + 1] * im) / size;
      waves[at + 3] += (waves[at + 1] * re - waves[at] * im) / size;
    } else {
      waves[at] += re * waves[at + 2] - im * waves[at + 3];
      waves[at + 1] += re * waves[at + 3] + im * waves[at + 2];
    }
  }
}

/** Takes the wave at `at` back through the A, B, C and D that stand in `chains` from `first` on, each as re, im. */
export function passChain(waves: Float64Array, at: number, chains: Float64Array, first: number): void {
  const vRe = waves[at];
  const vIm = waves[at + 1];
  const iRe = waves[at + 2];
  const iIm = waves[at + 3];
  for (let p = at, q = first; p < at + 4; p += 2, q += 4) {
    waves[p] = chains[q] * vRe - chains[q + 1] * vIm + chains[q + 2] * iRe - chains[q + 3] * iIm;
    waves[p + 1] = chains[q] * vIm + chains[q + 1] * vRe + chains[q + 2] * iIm + chains[q + 3] * iRe;
  }
}

function invert(values: Float64Array): void {
  for (let p = 0; p < values.length; p += 2) {
    const size = values[p] * values[p] + values[p + 1] * values[p + 1];
    values[p] /= size;
    values[p + 1] /= -size;
  }
}
