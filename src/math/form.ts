import { CMatrix } from "./cmatrix.js";
import { range } from "./real.js";
import { hermitianEigen } from "./spectrum.js";

/** The Hermitian form q(x) = Σ weight_k |row_k · x|². Held this way, it keeps directions in which it is tiny. */
export interface Form {
  rows: CMatrix;
  weights: number[];
  /** Whether each row k starts with k zeros, which halves the work of its value. */
  triangular?: boolean;
}

export function squares(rows: CMatrix, weight = 1): Form {
  return { rows, weights: range(rows.rows).map(() => weight) };
}

/** The sum, without the rows that have no weight. */
export function addForms(...forms: Form[]): Form {
  const width = forms[0].rows.columns;
  const kept: number[] = [];
  for (const { weights } of forms) for (const weight of weights) if (weight) kept.push(weight);
  const sum = new CMatrix(kept.length, width);
  let to = 0;
  for (const { rows, weights } of forms) {
    for (let k = 0; k < weights.length; k++) {
      for (let from = k * width, end = weights[k] ? from + width : from; from < end; from++, to++) {
        sum.re[to] = rows.re[from];
        sum.im[to] = rows.im[from];
      }
    }
  }
  return { rows: sum, weights: kept };
}

export function scaleForm({ rows, weights }: Form, factor: number): Form {
  return { rows, weights: weights.map((weight) => weight * factor) };
}

/** The same form in y, where x = basis · y. */
export function substitute({ rows, weights }: Form, basis: CMatrix): Form {
  return { rows: rows.mul(basis), weights };
}

/** The form of a Hermitian matrix, without its null directions. */
export function formOf(matrix: CMatrix): Form {
  const diagonal = range(matrix.rows).map((i) => matrix.get(i, i));
  const { values, vectors } =
    matrix.sub(CMatrix.diagonal(diagonal)).norm() === 0
      ? { values: diagonal.map(({ re }) => re), vectors: CMatrix.identity(matrix.rows) }
      : hermitianEigen(matrix);
  const kept = range(values.length).filter((k) => values[k] !== 0);
  return {
    rows: CMatrix.from(kept.length, matrix.rows, (k, i) => vectors.get(i, kept[k]).conjugate()),
    weights: kept.map((k) => values[k]),
  };
}

/** Each row times its factor. */
export function scaleRows(rows: CMatrix, factors: ArrayLike<number>): CMatrix {
  const scaled = rows.clone();
  for (let i = 0, p = 0; i < rows.rows; i++) {
    for (let j = 0; j < rows.columns; j++, p++) {
      scaled.re[p] *= factors[i];
      scaled.im[p] *= factors[i];
    }
  }
  return scaled;
}

export function matrixOf({ rows, weights }: Form): CMatrix {
  const n = rows.columns;
  const matrix = new CMatrix(n, n);
  const { re, im } = matrix;
  for (let k = 0; k < weights.length; k++) {
    for (let i = 0; i < n; i++) {
      const a = weights[k] * rows.re[k * n + i];
      const b = weights[k] * rows.im[k * n + i];
      for (let j = i; j < n; j++) {
        re[i * n + j] += a * rows.re[k * n + j] + b * rows.im[k * n + j];
        im[i * n + j] += a * rows.im[k * n + j] - b * rows.re[k * n + j];
      }
    }
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      re[i * n + j] = re[j * n + i];
      im[i * n + j] = -im[j * n + i];
    }
  }
  return matrix;
}

/** B such that |B x|² is the form without its negative terms. */
export function positiveRoot({ rows, weights }: Form): CMatrix {
  return scaleRows(
    rows,
    weights.map((weight) => Math.sqrt(Math.max(weight, 0))),
  );
}

/** q at the column vector x. */
export function valueOf({ rows, weights, triangular }: Form, x: CMatrix): number {
  const { re: rowsRe, im: rowsIm, columns: n } = rows;
  const { re: xRe, im: xIm } = x;
  let total = 0;
  for (let k = 0; k < weights.length; k++) {
    let re = 0;
    let im = 0;
    for (let j = triangular ? k : 0, p = k * n + j; j < n; j++, p++) {
      const a = rowsRe[p];
      const b = rowsIm[p];
      re += a * xRe[j] - b * xIm[j];
      im += a * xIm[j] + b * xRe[j];
    }
    total += weights[k] * (re * re + im * im);
  }
  return total;
}

/** Q x, which is half the gradient of q at the column vector x. */
export function pull({ rows, weights }: Form, x: CMatrix, pulled = new CMatrix(x.rows, 1)): CMatrix {
  const n = rows.columns;
  pulled.re.fill(0);
  pulled.im.fill(0);
  for (let k = 0; k < weights.length; k++) {
    let re = 0;
    let im = 0;
    for (let j = 0, p = k * n; j < n; j++, p++) {
      re += rows.re[p] * x.re[j] - rows.im[p] * x.im[j];
      im += rows.re[p] * x.im[j] + rows.im[p] * x.re[j];
    }
    for (let j = 0, p = k * n; j < n; j++, p++) {
      pulled.re[j] += weights[k] * (rows.re[p] * re + rows.im[p] * im);
      pulled.im[j] += weights[k] * (rows.re[p] * im - rows.im[p] * re);
    }
  }
  return pulled;
}
