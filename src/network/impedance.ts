// What networks and cascades do at one frequency, real or complex.
import { type Complex, complex, ONE, ZERO } from "../math/complex.js";
import { rationalAt } from "../math/fitting/rational.js";
import { delaySeconds, equivalentCircuit } from "./kinds.js";
import { type Block, type Line, type Measured, type Network, OPEN_OHMS, type Stage } from "./network.js";

/** ABCD: V₁ = A V₂ + B I₂ and I₁ = C V₂ + D I₂, with I₂ flowing on to the load. */
export type Chain = [a: Complex, b: Complex, c: Complex, d: Complex];

/** A voltage, and the current towards the antenna. */
export type Wave = [volts: Complex, amps: Complex];

type OfBlock = (block: Block) => Complex;

function onAxis(frequencyHz: number): [s: Complex, ofBlock: OfBlock] {
  return [complex(0, 2 * Math.PI * frequencyHz), (block) => responseAt(block, frequencyHz)];
}

export function impedanceOf(network: Network, frequencyHz: number): Complex {
  return impedanceInS(network, ...onAxis(frequencyHz));
}

export function chainOf(stages: readonly Stage[], frequencyHz: number): Chain {
  return chainInS(stages, ...onAxis(frequencyHz));
}

/** What the near end of a cascade shows when `loadOhms` closes the far end. */
export function through([a, b, c, d]: Chain, loadOhms: Complex): Complex {
  return a.mul(loadOhms).add(b).div(c.mul(loadOhms).add(d));
}

/** At a complex frequency, in radians per second. `ofBlock` says what each block is there. */
export function impedanceInS(network: Network, s: Complex, ofBlock: OfBlock): Complex {
  switch (network.kind) {
    case "open":
      return complex(OPEN_OHMS);
    case "short":
      return ZERO;
    case "block":
      return ofBlock(network);
    case "behind":
      return through(chainInS(network.stages, s, ofBlock), impedanceInS(network.load, s, ofBlock));
    case "series":
    case "parallel": {
      const shunt = network.kind === "parallel";
      let total = ZERO;
      for (const branch of network.branches) {
        const z = impedanceInS(branch, s, ofBlock);
        total = total.add(shunt ? z.inverse() : z);
      }
      return shunt ? total.inverse() : total;
    }
    default:
      if (network.part) return impedanceInS(equivalentCircuit(network), s, ofBlock);
      if (network.kind === "resistor") return complex(network.value);
      return network.kind === "inductor" ? s.mul(network.value) : s.mul(network.value).inverse();
  }
}

function chainInS(stages: readonly Stage[], s: Complex, ofBlock: OfBlock): Chain {
  const chain = (stage: Stage): Chain => {
    if (!("placement" in stage)) return stage.kind === "line" ? lineChain(stage, s) : measuredChain(stage, s);
    const z = impedanceInS(stage.network, s, ofBlock);
    return stage.placement === "series" ? [ONE, z, ZERO, ONE] : [ONE, ZERO, z.inverse(), ONE];
  };
  return stages.length > 0 ? stages.map(chain).reduce(cascade) : [ONE, ZERO, ZERO, ONE];
}

function cascade(near: Chain, far: Chain): Chain {
  const entry = (row: number, column: number) => {
    const { re: a, im: b } = near[row];
    const { re: c, im: d } = far[column];
    const { re: e, im: f } = near[row + 1];
    const { re: g, im: h } = far[column + 2];
    return complex(a * c - b * d + (e * g - f * h), a * d + b * c + (e * h + f * g));
  };
  return [entry(0, 0), entry(0, 1), entry(2, 0), entry(2, 1)];
}

function lineChain(line: Line, s: Complex): Chain {
  const gamma = s.mul(delaySeconds(line)).add(line.nepersPerMetre * line.value);
  const [cosh, sinh] = [gamma.cosh(), gamma.sinh()];
  return [cosh, sinh.mul(line.ohms), sinh.div(line.ohms), cosh];
}

function measuredChain({ model, shuntOhms, reversed }: Measured, s: Complex): Chain {
  const { re, im } = s.div(2 * Math.PI * model.frequencyHz);
  const z = rationalAt(model.rational, re, im);
  const [near, far, mutual] = [z.get(+reversed, +reversed), z.get(+!reversed, +!reversed), z.get(0, 1)];
  const shunted = [near, near.mul(far).sub(mutual.mul(mutual)), ONE, far].map((entry) => entry.div(mutual)) as Chain;
  const unshunt: Chain = [ONE, ZERO, complex(-1 / shuntOhms), ONE];
  return [unshunt, shunted, unshunt].reduce(cascade);
}

/** The reflection coefficient of power waves. */
export function reflection(loadOhms: Complex, sourceOhms: Complex): Complex {
  return loadOhms.sub(sourceOhms.conjugate()).div(loadOhms.add(sourceOhms));
}

function responseAt({ label, response: { frequenciesHz, impedances } }: Block, frequencyHz: number): Complex {
  // A frequency that was divided and multiplied again may be off in its last digit.
  const above = frequenciesHz.findIndex((f) => f >= frequencyHz * (1 - 1e-14));
  if (frequenciesHz[above] <= frequencyHz * (1 + 1e-14)) return impedances[above];
  if (above < 1) throw new RangeError(`${label} is not known at ${frequencyHz} Hz`);
  const t = (frequencyHz - frequenciesHz[above - 1]) / (frequenciesHz[above] - frequenciesHz[above - 1]);
  return impedances[above - 1].mul(1 - t).add(impedances[above].mul(t));
}
