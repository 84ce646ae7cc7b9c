import { type Complex, complex } from "./complex.js";
import { floats } from "./dense.js";
import { range } from "./real.js";

/** A dense complex matrix, row by row in two flat arrays. Only `set` changes one; the rest return new matrices. */
export class CMatrix {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    this.re = floats(rows * columns);
    this.im = floats(rows * columns);
  }

  static from(rows: number, columns: number, entry: (row: number, column: number) => Complex): CMatrix {
    const matrix = new CMatrix(rows, columns);
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, entry(i, j));
    return matrix;
  }

  static fromRows(rows: readonly (readonly Complex[])[]): CMatrix {
    return CMatrix.from(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);
  }

  static diagonal(entries: readonly Complex[]): CMatrix {
    const matrix = new CMatrix(entries.length, entries.length);
    entries.forEach((z, i) => matrix.set(i, i, z));
    return matrix;
  }

  static identity(size: number): CMatrix {
    const matrix = new CMatrix(size, size);
    for (let i = 0; i < size; i++) matrix.re[i * size + i] = 1;
    return matrix;
  }

  get(row: number, column: number): Complex {
    return complex(this.re[row * this.columns + column], this.im[row * this.columns + column]);
  }

  set(row: number, column: number, value: Complex): void {
    this.re[row * this.columns + column] = value.re;
    this.im[row * this.columns + column] = value.im;
  }

  row(index: number): Complex[] {
    return range(this.columns).map((j) => this.get(index, j));
  }

  column(index: number): Complex[] {
    return range(this.rows).map((i) => this.get(i, index));
  }

  toRows(): Complex[][] {
    return Array.from({ length: this.rows }, (_, i) => this.row(i));
  }

  clone(): CMatrix {
    const copy = new CMatrix(this.rows, this.columns);
    copy.re.set(this.re);
    copy.im.set(this.im);
    return copy;
  }

  /** this + weight · other */
  add(other: CMatrix, weight = 1): CMatrix {
    const result = this.clone();
    for (let k = 0; k < result.re.length; k++) {
      result.re[k] += weight * other.re[k];
      result.im[k] += weight * other.im[k];
    }
    return result;
  }

  sub(other: CMatrix): CMatrix {
    return this.add(other, -1);
  }

  scale(factor: number | Complex): CMatrix {
    const [a, b] = typeof factor === "number" ? [factor, 0] : [factor.re, factor.im];
    const result = new CMatrix(this.rows, this.columns);
    for (let k = 0; k < result.re.length; k++) {
      result.re[k] = a * this.re[k] - b * this.im[k];
      result.im[k] = a * this.im[k] + b * this.re[k];
    }
    return result;
  }

  mul(other: CMatrix): CMatrix {
    const { rows, columns: depth, re: leftRe, im: leftIm } = this;
    const { columns: width, re: rightRe, im: rightIm } = other;
    const result = new CMatrix(rows, width);
    const { re, im } = result;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < width; j++) {
        let x = 0;
        let y = 0;
        for (let p = i * depth, q = j, end = p + depth; p < end; p++, q += width) {
          x += leftRe[p] * rightRe[q] - leftIm[p] * rightIm[q];
          y += leftRe[p] * rightIm[q] + leftIm[p] * rightRe[q];
        }
        re[i * width + j] = x;
        im[i * width + j] = y;
      }
    }
    return result;
  }

  /** The product with a column vector. */
  apply(vector: readonly Complex[]): Complex[] {
    return this.mul(CMatrix.from(vector.length, 1, (i) => vector[i])).column(0);
  }

  transpose(): CMatrix {
    const result = new CMatrix(this.columns, this.rows);
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < this.columns; j++) {
        result.re[j * this.rows + i] = this.re[i * this.columns + j];
        result.im[j * this.rows + i] = this.im[i * this.columns + j];
      }
    }
    return result;
  }

  adjoint(): CMatrix {
    const result = this.transpose();
    for (let k = 0; k < result.im.length; k++) result.im[k] = -result.im[k];
    return result;
  }

  /** (A + Aᴴ) / 2 */
  hermitianPart(): CMatrix {
    return this.add(this.adjoint()).scale(0.5);
  }

  /** Aᴴ A */
  gram(): CMatrix {
    return this.adjoint().mul(this);
  }

  /** The Frobenius norm. */
  norm(): number {
    let total = 0;
    for (let k = 0; k < this.re.length; k++) total += this.re[k] ** 2 + this.im[k] ** 2;
    return Math.sqrt(total);
  }

  isFinite(): boolean {
    return Number.isFinite(this.norm());
  }
}

export function columnOf(entries: readonly Complex[]): CMatrix {
  return CMatrix.from(entries.length, 1, (n) => entries[n]);
}
