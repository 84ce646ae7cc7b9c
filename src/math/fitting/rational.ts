// Real rational matrices in partial fractions: a constant, one fraction for a real pole and two for a conjugate pair.
import { CMatrix } from "../cmatrix.js";
import type { Complex } from "../complex.js";
import { addScaled, floats, zeros } from "../dense.js";

export interface Rational {
  size: number;
  /** Of a conjugate pair, the one above the axis. */
  poles: Complex[];
  /** Real size × size matrices, row by row: the constant, then the coefficient of each fraction. */
  terms: Float64Array[];
  /** The coefficient of s, if there is one. */
  slope?: Float64Array;
}

export interface Values {
  re: Float64Array;
  im: Float64Array;
}

export function orderOf(poles: readonly Complex[]): number {
  return poles.reduce((order, { im }) => order + (im === 0 ? 1 : 2), 0);
}

/** The numerator that gives a pole's fraction a size near 1. */
export function poleScale({ re, im }: Complex): number {
  return Math.sqrt(re * re + im * im) || 1;
}

/** 1, then |p| / (s − p) for a real pole, and 2 |p| (s − a, −b) / ((s − a)² + b²) for a pair a ± jb; s = σ + jω. */
export function fractionsAt(poles: readonly Complex[], sigma: number, omega: number): Values {
  const count = orderOf(poles) + 1;
  const re = floats(count);
  const im = floats(count);
  re[0] = 1;
  for (let p = 0, k = 1; p < poles.length; p++) {
    const x = sigma - poles[p].re;
    const below = omega - poles[p].im;
    const above = omega + poles[p].im;
    const near = poleScale(poles[p]) / (x * x + below * below);
    if (poles[p].im === 0) {
      re[k] = x * near;
      im[k++] = -below * near;
      continue;
    }
    const far = poleScale(poles[p]) / (x * x + above * above);
    re[k] = x * (near + far);
    im[k++] = -below * near - above * far;
    re[k] = below * near - above * far;
    im[k++] = x * (near - far);
  }
  return { re, im };
}

/** A and b of ẋ = A x + b u, whose states are the fractions. */
export function stateEquations(poles: readonly Complex[]): { a: Float64Array[]; b: Float64Array } {
  const order = orderOf(poles);
  const a = zeros(order, order);
  const b = new Float64Array(order);
  let k = 0;
  for (const pole of poles) {
    a[k][k] = pole.re;
    b[k] = poleScale(pole) * (pole.im === 0 ? 1 : 2);
    if (pole.im !== 0) [a[k][k + 1], a[k + 1][k], a[k + 1][k + 1]] = [pole.im, -pole.im, pole.re];
    k += pole.im === 0 ? 1 : 2;
  }
  return { a, b };
}

/** Σ weights[k] · terms[k] */
export function combine(terms: readonly Float64Array[], weights: Float64Array): Float64Array {
  const total = new Float64Array(terms[0].length);
  for (let k = 0; k < terms.length; k++) addScaled(total, weights[k], terms[k]);
  return total;
}

export function rationalAt({ size, poles, terms, slope }: Rational, sigma: number, omega: number): CMatrix {
  const { re, im } = fractionsAt(poles, sigma, omega);
  const value = new CMatrix(size, size);
  for (let k = 0; k < terms.length; k++) {
    addScaled(value.re, re[k], terms[k]);
    addScaled(value.im, im[k], terms[k]);
  }
  if (slope) {
    addScaled(value.re, sigma, slope);
    addScaled(value.im, omega, slope);
  }
  return value;
}
