// Kernels for real vectors. The fits spend their time here, where ml-matrix's checks and copies cost tenfold.

/** In numbers. V8 keeps the shortest arrays on its own heap, which is quicker still. */
const SLAB = { size: 2048, from: 9, to: 256 };
let slab = new ArrayBuffer(0);
let taken = SLAB.size;

/** Zeros. A buffer of its own costs a short array more than its arithmetic does, so those are cut from a shared one. */
export function floats(length: number): Float64Array {
  if (length < SLAB.from || length > SLAB.to) return new Float64Array(length);
  if (taken + length > SLAB.size) [slab, taken] = [new ArrayBuffer(8 * SLAB.size), 0];
  taken += length;
  return new Float64Array(slab, 8 * (taken - length), length);
}

export function zeros(count: number, length: number): Float64Array[] {
  const rows: Float64Array[] = [];
  while (rows.length < count) rows.push(floats(length));
  return rows;
}

export function dot(a: Float64Array, b: Float64Array, from = 0): number {
  let total = 0;
  for (let i = from; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array, from = 0): void {
  for (let i = from; i < target.length; i++) target[i] += factor * source[i];
}

export function rescale(target: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
  return target;
}

/**
 * Householder's QR in place: the first `count` columns become those of R, and the others are multiplied by Qᵀ.
 * Rows with far heavier weights than the rest must come first.
 */
export function triangularize(columns: Float64Array[], count = columns.length): void {
  for (let k = 0; k < count; k++) {
    const v = columns[k];
    const size = Math.sqrt(dot(v, v, k)) * (v[k] < 0 ? -1 : 1);
    if (size === 0) continue;
    v[k] += size;
    for (let j = k + 1; j < columns.length; j++) addScaled(columns[j], -dot(v, columns[j], k) / (size * v[k]), v, k);
    v.fill(0, k)[k] = -size;
  }
}

/** Solves R x = b, for the columns of an upper-triangular R. */
export function solveUpper(columns: readonly Float64Array[], b: Float64Array): Float64Array {
  const x = b.slice(0, columns.length);
  for (let k = x.length - 1; k >= 0; k--) {
    const column = columns[k];
    const value = (x[k] = column[k] === 0 ? 0 : x[k] / column[k]);
    for (let i = 0; i < k; i++) x[i] -= value * column[i];
  }
  return x;
}

/** Solves Rᵀ x = factor · b. */
export function solveLower(columns: readonly Float64Array[], b: Float64Array, factor: number, x: Float64Array): void {
  for (let k = 0; k < x.length; k++) {
    const column = columns[k];
    let value = factor * b[k];
    for (let i = 0; i < k; i++) value -= column[i] * x[i];
    x[k] = value / column[k];
  }
}

/** The x that brings A x nearest to each of `targets`. Both are overwritten. */
export function leastSquares(columns: Float64Array[], targets: Float64Array[]): Float64Array[] {
  triangularize([...columns, ...targets], columns.length);
  return targets.map((target) => solveUpper(columns, target));
}

/** Solves A X = B, both given by rows, by elimination with partial pivoting. X replaces B. False if A is singular. */
export function eliminate(a: Float64Array[], b: Float64Array[]): boolean {
  const n = a.length;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i][k]) > Math.abs(a[pivot][k])) pivot = i;
    if (!(Math.abs(a[pivot][k]) > 0)) return false;
    [a[k], a[pivot], b[k], b[pivot]] = [a[pivot], a[k], b[pivot], b[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = -a[i][k] / a[k][k];
      if (factor === 0) continue;
      addScaled(a[i], factor, a[k], k);
      addScaled(b[i], factor, b[k]);
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    rescale(b[k], 1 / a[k][k]);
    for (let i = 0; i < k; i++) if (a[i][k] !== 0) addScaled(b[i], -a[i][k], b[k]);
  }
  return true;
}

/** Solves A x = b roughly, for a positive definite A, by preconditioned conjugate gradients. `b` is overwritten. */
export function conjugateGradients(
  multiply: (x: Float64Array) => Float64Array,
  precondition: (residual: Float64Array) => Float64Array,
  b: Float64Array,
  { steps, reduction }: { steps: number; reduction: number },
): Float64Array {
  const x = new Float64Array(b.length);
  let direction = precondition(b);
  let size = dot(direction, b);
  for (let step = 0, enough = size * reduction ** 2; step < steps && size > enough; step++) {
    const image = multiply(direction);
    const length = size / dot(direction, image);
    addScaled(x, length, direction);
    addScaled(b, -length, image);
    const next = precondition(b);
    const nextSize = dot(next, b);
    addScaled(next, nextSize / size, direction);
    [direction, size] = [next, nextSize];
  }
  return x;
}
