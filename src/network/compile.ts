// `impedanceOf` for hot loops: networks as closures that allocate nothing, with each part's value open to change.
import type { Element } from "./element.js";
import { chainOf, impedanceOf } from "./impedance.js";
import { coreOf, delaySeconds, equivalentCircuit } from "./kinds.js";
import { type Leaf, leavesOf, type Network, type Stage } from "./network.js";

/** Leaves an impedance in `out`, as [re, im]. */
export type CompiledNetwork = (out: Float64Array) => void;

/** Turns the voltage and current at a cascade's far end, as [re, im, re, im], into those at its near end. */
export type CompiledStages = (wave: Float64Array) => void;

/** The value of `parts[k]` is multiplied by `scales[k]`. Parts are known by identity, so none may stand twice. */
export interface Variables {
  parts: readonly Leaf[];
  scales: Float64Array;
}

export function compileNetwork(network: Network, frequencyHz: number, variables?: Variables): CompiledNetwork {
  if (!variables || !leavesOf(network).some((leaf) => variables.parts.includes(leaf))) {
    const { re, im } = impedanceOf(network, frequencyHz);
    return (out) => store(out, re, im);
  }
  if ("branches" in network) {
    const branches = network.branches.map((branch) => compileNetwork(branch, frequencyHz, variables));
    const shunt = network.kind === "parallel";
    return (out) => {
      let re = 0;
      let im = 0;
      for (const branch of branches) {
        branch(out);
        if (shunt) invert(out, out[0], out[1]);
        re += out[0];
        im += out[1];
      }
      if (shunt) invert(out, re, im);
      else store(out, re, im);
    };
  }
  if (network.kind === "behind") {
    const load = compileNetwork(network.load, frequencyHz, variables);
    const stages = compileStages(network.stages, frequencyHz, variables);
    const wave = new Float64Array(4);
    return (out) => {
      load(wave);
      [wave[2], wave[3]] = [1, 0];
      stages(wave);
      invert(out, wave[2], wave[3]);
      store(out, wave[0] * out[0] - wave[1] * out[1], wave[0] * out[1] + wave[1] * out[0]);
    };
  }
  const element = network as Element;
  const { parts, scales } = variables;
  const slot = parts.indexOf(element);
  const core = coreOf(element);
  if (element.part)
    return compileNetwork(equivalentCircuit(element, core), frequencyHz, { parts: parts.with(slot, core), scales });
  const { re, im } = impedanceOf(core, frequencyHz);
  return element.kind === "capacitor"
    ? (out) => store(out, 0, im / scales[slot])
    : (out) => store(out, re * scales[slot], im * scales[slot]);
}

export function compileStages(stages: readonly Stage[], frequencyHz: number, variables?: Variables): CompiledStages {
  const z = new Float64Array(2);
  const backwards = stages.toReversed().map((stage): CompiledStages => {
    if ("placement" in stage) {
      const impedance = compileNetwork(stage.network, frequencyHz, variables);
      return (wave) => (impedance(z), passStep(wave, stage.placement === "shunt", z));
    }
    const slot = stage.kind === "line" && variables ? variables.parts.indexOf(stage) : -1;
    if (slot < 0 || stage.kind !== "line") {
      const chain = chainOf([stage], frequencyHz);
      return (wave) => passChain(wave, chain);
    }
    const [radians, nepers] = [2 * Math.PI * frequencyHz * delaySeconds(stage), stage.nepersPerMetre * stage.value];
    return (wave) => passLine(wave, stage.ohms, nepers * variables!.scales[slot], radians * variables!.scales[slot]);
  });
  return (wave) => {
    for (const stage of backwards) stage(wave);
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

/** A = D = cosh γl, B = Z₀ sinh γl and C = sinh γl / Z₀. */
function passLine(wave: Float64Array, ohms: number, nepers: number, radians: number): void {
  const [cos, sin, cosh, sinh] = [Math.cos(radians), Math.sin(radians), Math.cosh(nepers), Math.sinh(nepers)];
  const [a, re, im] = [{ re: cosh * cos, im: sinh * sin }, sinh * cos, cosh * sin];
  passChain(wave, [a, { re: re * ohms, im: im * ohms }, { re: re / ohms, im: im / ohms }, a]);
}

function passChain(wave: Float64Array, [a, b, c, d]: readonly Record<"re" | "im", number>[]): void {
  const vRe = wave[0];
  const vIm = wave[1];
  const iRe = wave[2];
  const iIm = wave[3];
  wave[0] = a.re * vRe - a.im * vIm + b.re * iRe - b.im * iIm;
  wave[1] = a.re * vIm + a.im * vRe + b.re * iIm + b.im * iRe;
  wave[2] = c.re * vRe - c.im * vIm + d.re * iRe - d.im * iIm;
  wave[3] = c.re * vIm + c.im * vRe + d.re * iIm + d.im * iRe;
}

function store(out: Float64Array, re: number, im: number): void {
  out[0] = re;
  out[1] = im;
}

function invert(out: Float64Array, re: number, im: number): void {
  const size = re * re + im * im;
  store(out, re / size, -im / size);
}
