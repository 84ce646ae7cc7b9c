// The first two terms of cos(kR) / R = 1 / R − k² R / 2 + …, which hold its singularity and do not depend on frequency.
// Two piecewise-linear currents meet through them in closed form: by parts, each integral is a sum over pairs of kinks.
import { zeros } from "../../../math/dense.js";
import { gaussLegendre } from "../../../math/quadrature.js";

/** +1 for a current that is even about its wire's centre, and −1 for one that is odd. */
export type Parity = 1 | -1;

/** The sideways distances between two currents, with weights that add up to one. */
export type FieldShape = readonly { across: number; weight: number }[];

/** In t, with the angle round the tube π t³, which tames the logarithm where the two points meet. */
const AROUND = gaussLegendre(8, 0, 1);

/** The exact kernel: a tube's current seen from its own surface. With it, the method converges as the pieces shrink. */
export function aroundTube(radius: number): FieldShape {
  return AROUND.map(({ x, weight }) => ({
    across: 2 * radius * Math.sin((Math.PI * x ** 3) / 2),
    weight: 3 * x * x * weight,
  }));
}

/**
 * The ways in which a half of one wire faces a half of another, as the signs of z on each. Between wires at the same
 * height, two of them mirror the other two.
 */
export function facings(first: Parity, second: Parity, along: number) {
  return (along === 0 ? [1] : [1, -1]).flatMap((a) =>
    [1, -1].map((b) => ({
      a,
      b,
      weight: (a < 0 ? first : 1) * (b < 0 ? second : 1) * (along === 0 ? 1 + first * second : 1),
    })),
  );
}

/**
 * For each pair of nodes, what a kink at each adds to the reactance, in units of η / 4π: the terms in 1 / k, k and k³.
 * The second wire's centre is `along` above the first one's.
 */
export function staticTables(
  first: { nodes: readonly number[]; parity: Parity },
  second: { nodes: readonly number[]; parity: Parity },
  spread: FieldShape,
  along: number,
): Float64Array[][] {
  const tables = [0, 1, 2].map(() => zeros(first.nodes.length, second.nodes.length));
  const symmetric = first === second && along === 0;
  for (const { a, b, weight } of facings(first.parity, second.parity, along)) {
    for (let i = 0; i < first.nodes.length; i++) {
      const from = symmetric ? i : 0;
      for (const { across, weight: share } of spread) {
        addRow(tables, i, from, along - a * first.nodes[i], b, second.nodes, across, weight * share);
      }
    }
  }
  if (symmetric)
    for (const rows of tables) rows.forEach((row, i) => rows.slice(0, i).forEach((r, j) => (row[j] = r[i])));
  return tables;
}

function addRow(
  tables: Float64Array[][],
  row: number,
  from: number,
  offset: number,
  sign: number,
  nodes: readonly number[],
  across: number,
  weight: number,
): void {
  const inverse = tables[0][row];
  const linear = tables[1][row];
  const cubic = tables[2][row];
  const p = across * across;
  for (let j = from; j < nodes.length; j++) {
    const z = Math.abs(offset + sign * nodes[j]);
    const r = Math.sqrt(z * z + p);
    const s = z * Math.log((z + r) / across);
    // The second and fourth antiderivatives of 1 / R, and those of R.
    const f2 = s - r;
    const f4 = ((z * z) / 6 - p / 4) * s + (p / 9 - (11 * z * z) / 36) * r;
    const g2 = (r * r * r) / 6 + (p * f2) / 2;
    const g4 = (r * r * r * r * r) / 120 + (p * g2) / 8 + (p * f4) / 2;
    inverse[j] += weight * f2;
    linear[j] += weight * (f4 - g2 / 2);
    cubic[j] -= (weight * g4) / 2;
  }
}
