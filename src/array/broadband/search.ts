// The search for the widest band that a passive model can follow. It takes seconds, and numbers are all that it takes
// and gives, so another thread can do it.
import { CMatrix } from "../../math/cmatrix.js";
import { fitSamples, type ModalFit, USABLE_ERROR } from "./fit.js";
import { modalSamples } from "./samples.js";

/** Multiplications for one band, and for all that are tried. */
const WORK = { band: 3e9, total: 6e9 };

/** A matrix as it comes from another thread, without its methods. */
type Entries = Pick<CMatrix, "rows" | "re" | "im">;

export interface BandSearch {
  /** The bands to try in turn: their points as f / f0, and Z there. */
  bands: { omegas: number[]; impedances: Entries[] }[];
  modes: Entries;
}

export interface FoundBand {
  /** The first usable fit, or else the closest. */
  fit?: ModalFit;
  /** For a usable fit: the scatter of the data at each point of its band. */
  noises?: { omega: number; noise: number }[];
  outOfWork?: boolean;
}

export function searchBands({ bands, modes }: BandSearch): FoundBand {
  let left = WORK.total;
  let closest: ModalFit | undefined;
  for (const { omegas, impedances } of bands) {
    const samples = modalSamples(omegas, impedances.map(withMethods), withMethods(modes));
    const budget = { left: Math.min(left, WORK.band) };
    left -= budget.left;
    const fit = fitSamples(samples, budget);
    if (fit && fit.error <= USABLE_ERROR) return { fit, noises: samples.map(({ omega, noise }) => ({ omega, noise })) };
    if (fit && !(closest && closest.error < fit.error)) closest = fit;
    left += budget.left;
    if (left <= 0) return { outOfWork: true };
  }
  return { fit: closest };
}

function withMethods({ rows, re, im }: Entries): CMatrix {
  const matrix = new CMatrix(rows, rows);
  matrix.re.set(re);
  matrix.im.set(im);
  return matrix;
}
