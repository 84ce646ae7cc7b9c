export interface Node {
  x: number;
  weight: number;
}

/** The Gauss-Legendre rule on [from, to], exact for polynomials of degree below 2 · count. */
export function gaussLegendre(count: number, from = -1, to = 1): Node[] {
  const half = (to - from) / 2;
  return Array.from({ length: count }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 6; step++) {
      let previous = 1;
      let value = x;
      for (let k = 2; k <= count; k++) {
        const next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
        previous = value;
        value = next;
      }
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    return { x: from + half * (x + 1), weight: (2 * half) / ((1 - x * x) * slope * slope) };
  });
}
