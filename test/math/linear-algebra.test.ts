import { expect, test } from "vitest";
import { floats } from "../../src/math/dense.js";
import { CMatrix } from "../../src/math/cmatrix.js";
import { complex } from "../../src/math/complex.js";
import { cholesky, triangularFactor } from "../../src/math/factor.js";
import { formOf, matrixOf } from "../../src/math/form.js";
import { seededRandom } from "../../src/math/random.js";
import { sineCosineIntegrals } from "../../src/math/sine-integral.js";
import { solve } from "../../src/math/solve.js";
import { hermitianEigen, singularSpectrum } from "../../src/math/spectrum.js";
import { expectNear } from "../support/helpers.js";

const random = seededRandom(3);
const matrix = (rows, columns = rows) => CMatrix.from(rows, columns, () => complex(random.normal(), random.normal()));

test.each([1, 2, 5, 12])("factors of size %i multiply back", (n) => {
  const [a, tall] = [matrix(n), matrix(3 * n, n)];
  expect(a.mul(solve(a, tall.transpose())).sub(tall.transpose()).norm()).toBeLessThan(1e-11);
  expect(triangularFactor(tall).sub(cholesky(tall.gram())).norm()).toBeLessThan(1e-11);
  expect(matrixOf(formOf(a.hermitianPart())).sub(a.hermitianPart()).norm()).toBeLessThan(1e-11);
  const { values, vectors } = singularSpectrum(tall);
  expect(
    tall
      .mul(vectors)
      .gram()
      .sub(CMatrix.diagonal(values.map((s) => complex(s * s))))
      .norm(),
  ).toBeLessThan(1e-10);
});

test("repeated eigenvalues still get orthonormal vectors", () => {
  const { values, vectors } = hermitianEigen(CMatrix.identity(4).add(matrix(1, 4).gram()));
  expect(vectors.gram().sub(CMatrix.identity(4)).norm()).toBeLessThan(1e-12);
  values.slice(1).forEach((value) => expectNear(value, 1, 1e-12));
});

test("a singular or indefinite matrix gives no answer", () => {
  expect(solve(new CMatrix(2, 2), matrix(2))).toBeUndefined();
  expect(cholesky(CMatrix.identity(2).scale(-1))).toBeUndefined();
});

test.each([
  [1, 0.946083070367183, 0.337403922900968],
  [10, 1.658347594218874, -0.045456433004455],
])("Si and Ci of %d are as tabulated", (x, si, ci) => {
  const found = sineCosineIntegrals(x);
  expectNear([found.si, found.ci], [si, ci], 2e-15);
});

test("the two ways to Si and Ci meet", () => {
  const [below, above] = [3, 3 + 1e-15].map(sineCosineIntegrals);
  expectNear([below.si, below.ci], [above.si, above.ci], 3e-15);
});

test("arrays that share a buffer start as zeros, and never overlap", () => {
  const arrays = Array.from({ length: 600 }, (_, k) => floats((7 * k) % 300));
  expect(arrays.every((array, k) => array.length === (7 * k) % 300 && array.every((x) => x === 0))).toBe(true);
  arrays.forEach((array, k) => array.fill(k));
  expect(arrays.every((array, k) => array.every((x) => x === k))).toBe(true);
});
