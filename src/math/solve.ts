import { CMatrix, columnOf } from "./cmatrix.js";
import type { Complex } from "./complex.js";

/**
 * Solves A X = B by elimination with partial pivoting, leaving X in `b` and rubbish in `a`. It allocates nothing,
 * because optimisers and Monte Carlo runs live here. False when A is singular.
 */
export function solveInPlace(a: CMatrix, b: CMatrix): boolean {
  const n = a.rows;
  const { re, im } = a;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    let largest = 0;
    for (let i = k; i < n; i++) {
      const size = re[i * n + k] * re[i * n + k] + im[i * n + k] * im[i * n + k];
      if (size > largest) {
        largest = size;
        pivot = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    if (pivot !== k) {
      swapRows(a, k, pivot);
      swapRows(b, k, pivot);
    }
    const inverseRe = re[k * n + k] / largest;
    const inverseIm = -im[k * n + k] / largest;
    scaleRow(a, k, k + 1, inverseRe, inverseIm);
    scaleRow(b, k, 0, inverseRe, inverseIm);
    subtractRows(a, a, k, k + 1, n, k + 1);
    subtractRows(b, a, k, k + 1, n, 0);
  }
  for (let k = n - 1; k > 0; k--) subtractRows(b, a, k, 0, k, 0);
  return true;
}

function swapRows({ re, im, columns }: CMatrix, first: number, second: number): void {
  for (let p = first * columns, q = second * columns, end = p + columns; p < end; p++, q++) {
    const x = re[p];
    const y = im[p];
    re[p] = re[q];
    im[p] = im[q];
    re[q] = x;
    im[q] = y;
  }
}

function scaleRow({ re, im, columns }: CMatrix, row: number, from: number, a: number, b: number): void {
  for (let p = row * columns + from, end = (row + 1) * columns; p < end; p++) {
    const x = re[p];
    re[p] = a * x - b * im[p];
    im[p] = a * im[p] + b * x;
  }
}

/** From the rows `first` to `end`, takes row k times their entries in column k of `by`; from the column `from` on. */
function subtractRows(matrix: CMatrix, by: CMatrix, k: number, first: number, end: number, from: number): void {
  const { re, im, columns } = matrix;
  const { re: byRe, im: byIm, columns: stride } = by;
  let last = (k + 1) * columns;
  while (last > k * columns && re[last - 1] === 0 && im[last - 1] === 0) last--; // as in an inverse, on the way down
  for (let i = first; i < end; i++) {
    const a = byRe[i * stride + k];
    const b = byIm[i * stride + k];
    for (let p = i * columns + from, q = k * columns + from; q < last; p++, q++) {
      const x = re[q];
      const y = im[q];
      re[p] -= a * x - b * y;
      im[p] -= a * y + b * x;
    }
  }
}

/** A⁻¹ B, or undefined when A is singular. */
export function solve(a: CMatrix, b: CMatrix): CMatrix | undefined {
  const x = b.clone();
  return solveInPlace(a.clone(), x) && x.isFinite() ? x : undefined;
}

export function solveVector(a: CMatrix, b: readonly Complex[]): Complex[] | undefined {
  return solve(a, columnOf(b))?.column(0);
}

export function inverse(a: CMatrix): CMatrix | undefined {
  return solve(a, CMatrix.identity(a.rows));
}
