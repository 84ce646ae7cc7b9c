// The array's own error: each element resonates a little off its model, as a wire does that is cut too long or too short.
// It then behaves as its model does at a frequency that is off by the same share. That change is put in as a lossless
// two-port at its port, which moves its coupling and its pattern with its own impedance and keeps the power balance.
import type { AntennaArray, Band } from "../../array/array.js";
import type { CMatrix } from "../../math/cmatrix.js";
import { complex, norm } from "../../math/complex.js";
import { clamp, range } from "../../math/real.js";
import { inverse } from "../../math/solve.js";
import type { Chain } from "../../network/impedance.js";

/** How one element follows the frequency, for a share of 1. */
export interface Drift {
  /** Near a series resonance the change is a reactance in series; near a parallel one, a susceptance across the port. */
  shunt: boolean;
  /** That reactance or susceptance. */
  slope: number;
  /** Of the root of its resistance, or in shunt of its conductance, in nepers. An ideal transformer stands for it. */
  growth: number;
}

export interface Detuning {
  /** Each element's own frequency is off by up to this share, either way. */
  share: number;
  /** Whether the elements' Q was assumed, because Z is known at one frequency alone. */
  assumed: boolean;
  /** By port. */
  driftsAt: (frequencyHz: number) => Drift[];
}

/** That of a thin half-wave dipole. */
export const ASSUMED_Q = 5;
/** With Z at one frequency, an element of more resistance than this is taken to be near a parallel resonance. */
const PARALLEL_OHMS = 400;
/** No slope is taken over a smaller share of the frequency, lest it be that of a measurement's noise. */
const LEAST_STEP = 0.005;
/** A small loop's resistance grows as f⁴. What grows much faster is a neighbour's resonance, or noise. */
const MOST_GROWTH = 4;

/** Undefined for a share of zero. */
export function detuningOf({ impedance, band, frequencyHz }: AntennaArray, share: number): Detuning | undefined {
  if (share === 0) return undefined;
  if (!band) return { share, assumed: true, driftsAt: () => assumedDrifts(impedance) };
  const ways = (f: number) => measuredDrifts(band, f, Math.max(share, LEAST_STEP));
  const [series, parallel] = ways(frequencyHz);
  const chosen = series.map(({ purity }, n) => +(parallel[n].purity > purity));
  const known = new Map<number, Drift[]>();
  const picked = (both: Drift[][]) => chosen.map((way, n) => both[way][n]);
  const driftsAt = (f: number) => known.get(f) ?? known.set(f, picked(ways(f))).get(f)!;
  return { share, assumed: false, driftsAt };
}

/** From the board's side to the model's port, for an element that is off by `share`: A, B / j, C / j and D. */
export function twoPortOf({ shunt, slope, growth }: Drift, share: number): Record<"a" | "b" | "c" | "d", number> {
  const ratio = Math.exp(growth * share);
  const added = (slope * share) / ratio;
  return shunt ? { a: 1 / ratio, b: 0, c: added, d: ratio } : { a: ratio, b: added, c: 0, d: 1 / ratio };
}

export function chainOfDrift(drift: Drift, share: number): Chain {
  const { a, b, c, d } = twoPortOf(drift, share);
  return [complex(a), complex(0, b), complex(0, c), complex(d)];
}

/**
 * In series from Z, and in shunt from Y. `purity` is the share of a row's whole change that is a rise of its own reactance or
 * susceptance. It is near 1 in the matrix in which the element is a simple resonator and its neighbours are at rest.
 */
function measuredDrifts(band: Band, frequencyHz: number, step: number) {
  const { frequenciesHz: known } = band;
  const ends = [1 - step, 1 + step].map((ratio) => clamp(ratio * frequencyHz, known[0], known[known.length - 1]));
  const [impedances, width] = [ends.map((f) => band.impedanceAt(f)), (ends[1] - ends[0]) / frequencyHz];
  const admittances = impedances.map((z) => inverse(z) ?? z.scale(0));
  return [driftsBetween(impedances, width, false), driftsBetween(admittances, width, true)];
}

function driftsBetween([low, high]: CMatrix[], width: number, shunt: boolean) {
  const change = high.sub(low);
  return range(change.rows).map((n) => {
    const [from, to, rise] = [low.get(n, n), high.get(n, n), change.get(n, n).im];
    const nepers = from.re > 0 && to.re > 0 ? Math.log(to.re / from.re) / (2 * width) : 0;
    const growth = clamp(nepers, -MOST_GROWTH, MOST_GROWTH);
    return { shunt, growth, slope: rise / width - growth * (from.im + to.im), purity: rise / norm(change.row(n)) || 0 };
  });
}

/** A resonance has the slope 2 Q R, and a lone inductance or capacitance has |X|. In shunt, the same holds of G and B. */
function assumedDrifts(impedance: CMatrix): Drift[] {
  return range(impedance.rows).map((n) => {
    const shunt = impedance.get(n, n).re > PARALLEL_OHMS;
    const { re, im } = shunt ? impedance.get(n, n).inverse() : impedance.get(n, n);
    return { shunt, growth: 0, slope: 2 * ASSUMED_Q * Math.max(re, 0) + Math.abs(im) };
  });
}
