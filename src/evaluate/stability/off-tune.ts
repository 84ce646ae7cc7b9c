// The poles with the elements off tune. Detuning is no rational function, so each pole is followed by root finding.
import type { CMatrix } from "../../math/cmatrix.js";
import { type Complex, complex, ZERO } from "../../math/complex.js";
import { maxBy, range } from "../../math/real.js";
import { inverse } from "../../math/solve.js";
import { rationalAt } from "../../math/fitting/rational.js";
import type { Chain } from "../../network/impedance.js";
import { chainOfDrift, type Detuning } from "../scatter/detuning.js";
import type { StabilityInput } from "./linear.js";
import { type Loop, networkAt } from "./loop.js";
import { loopOf } from "./seen.js";
import { type Pole, toPole } from "./stability.js";

/** Detuning moves a pole by a few times its own share, so one that is damped by more than so many times is safe. */
const AT_RISK = 20;
/** A pole is followed to a corner in so many steps, lest the search land on its neighbour. */
const STAGES = 3;
const SECANT = { steps: 20, start: 1e-5, precision: 1e-9 };

/**
 * The pole that grows fastest, if any does, with each element off by its entry of a corner, from −1 to 1. With `seek`,
 * the corner that each pole is most sensitive to is tried as well. `poles` are those of the elements as modelled.
 */
export function offTuneGrowth(
  input: StabilityInput,
  poles: readonly Pole[],
  detuning: Detuning,
  corners: readonly number[][],
  seek = false,
): { pole: Pole; corner: number[] } | undefined {
  const loop = loopOf(input);
  if (!loop) return undefined;
  const { designHz, ports } = loop;
  const moved = poles.flatMap(({ frequencyHz, sigmaPerSecond }) => {
    const start = complex(sigmaPerSecond / (2 * Math.PI * designHz), frequencyHz / designHz);
    if (-start.re > AT_RISK * detuning.share * start.im) return [];
    const follow = (corner: number[]) =>
      range(STAGES).reduce((s, k) => {
        const chains = detuning
          .driftsAt(frequencyHz)
          .map((drift, n) => chainOfDrift(drift, (corner[n] * detuning.share * (k + 1)) / STAGES));
        return rootNear(s, (at) => detunedLoop(loop, chains, at));
      }, start);
    const worst = seek
      ? [ports.map((_, n) => (follow(ports.map((_, m) => +(m === n) / 10)).re > start.re ? 1 : -1))]
      : [];
    return [...corners, ...worst].map((corner) => ({ s: follow(corner), corner }));
  });
  const fastest = moved.length > 0 ? maxBy(moved, ({ s }) => s.re) : undefined;
  return fastest && fastest.s.re > 0 ? { pole: toPole(fastest.s, designHz), corner: fastest.corner } : undefined;
}

/** Behind its two-port a load obeys (A + Z C) V + (B + Z D) I = 0. The two-ports are those at the pole's frequency. */
function detunedLoop(loop: Loop, chains: Chain[], s: Complex): CMatrix {
  const matrix = rationalAt(loop.array, s.re, s.im);
  chains.forEach(([a, b, c, d], n) => {
    const z = networkAt(loop, loop.ports[n], s);
    matrix.set(n, n, matrix.get(n, n).add(b.add(z.mul(d)).div(a.add(z.mul(c)))));
  });
  return matrix;
}

/**
 * By the secant rule, on the reciprocal of the inverse's trace. A mode that the ports do not see has no root there, and
 * detuning does not move it.
 */
function rootNear(start: Complex, matrixAt: (s: Complex) => CMatrix): Complex {
  const valueAt = (s: Complex) => {
    const inverted = inverse(matrixAt(s));
    return inverted
      ? range(inverted.rows)
          .reduce((trace, n) => trace.add(inverted.get(n, n)), ZERO)
          .inverse()
      : ZERO;
  };
  let [last, s] = [start.add(-SECANT.start), start.add(0, SECANT.start)];
  let before = valueAt(last);
  for (let step = 0; step < SECANT.steps; step++) {
    const value = valueAt(s);
    [last, s, before] = [s, s.sub(value.mul(s.sub(last)).div(value.sub(before))), value];
    if (s.sub(last).abs() < SECANT.precision) return s.sub(start).abs() < start.im / 10 ? s : start;
  }
  return start;
}
