// A passive rational model of Z(f), exact at the design frequency. docs/stability.md has the method and its limits.
import { CMatrix } from "../../math/cmatrix.js";
import { complex } from "../../math/complex.js";
import { orderOf, type Rational, rationalAt } from "../../math/fitting/rational.js";
import { linspace } from "../../math/real.js";
import type { Band } from "../array.js";
import { type ModalFit, type ModeError, USABLE_ERROR } from "./fit.js";
import { modesOf, reciprocalPart } from "./samples.js";
import { type BandSearch, type FoundBand, searchBands } from "./search.js";

const MOST_PORTS = 24;
/** With more ports than this, the widest bands would use up the work, and are not tried. */
const MOST_PORTS_WIDE = 16;
export const FEWEST_POINTS = 5;
const MOST_POINTS = 320;
/** The bands to try, as multiples of the design frequency. The bottom is given up last: transistors are active there. */
const BANDS = [
  [0, Infinity],
  [0, 2.5],
  [0, 1.5],
  [0.5, 1.5],
  [0.6, 1.35],
  [0.8, 1.2],
  [0.92, 1.08],
  [0.97, 1.03],
];
/** The model is reciprocal. Data that differs from its transpose by more than this part is not an array's. */
const MOST_ASYMMETRY = 0.05;

export interface BroadbandModel {
  ports: number;
  /** The design frequency. */
  frequencyHz: number;
  bandHz: [number, number];
  /** Z in ohms, as a function of s / ω₀. */
  rational: Rational;
  /** Passive at any frequency, but the array's Z within `bandHz` only. */
  impedanceAt(frequencyHz: number): CMatrix;
  /** The scatter of one entry of the data near a frequency, in ohms. */
  noiseAt(frequencyHz: number): number;
}

export interface BroadbandSummary {
  usable: boolean;
  reason: string;
  bandHz: [number, number] | null;
  /** Poles for each port, counting both of a pair. */
  order: number;
  /** At every frequency. */
  passive: boolean;
  /** The largest error of an entry at the design frequency: rounding, unless the data is active or not reciprocal. */
  designErrorOhms: number | null;
  /** The largest ‖model − Z‖ / ‖Z‖ over `bandHz`. */
  bandError: number | null;
  /** The modes of Re Z at the design frequency, from the strongest down. */
  modes: ModeError[];
}

export interface Broadband {
  /** Absent when there is no band, or no fit that is good enough. */
  model?: BroadbandModel;
  summary: BroadbandSummary;
}

/** A band may say that no fit is worth trying beyond some frequency, though Z is known there. */
export interface FitLimit {
  fitUpToHz?: number;
}

/** An array, or any other passive network. */
interface Known {
  frequencyHz: number;
  impedance: CMatrix;
  band?: Pick<Band, "frequenciesHz" | "impedanceAt"> & FitLimit;
}

export function fitBroadband(array: Known): Broadband {
  const search = searchFor(array);
  return typeof search === "string" ? unusable(search) : broadbandOf(array, search, searchBands(search));
}

/** The same, with the search done elsewhere. */
export async function fitBroadbandBy(
  array: Known,
  find: (search: BandSearch) => Promise<FoundBand>,
): Promise<Broadband> {
  const search = searchFor(array);
  return typeof search === "string" ? unusable(search) : broadbandOf(array, search, await find(search));
}

/** Or why there is nothing to search. */
function searchFor({ band, impedance, frequencyHz }: Known): (BandSearch & { modes: CMatrix }) | string {
  if (!band) return "Z is known at the design frequency alone.";
  if (impedance.rows > MOST_PORTS) return `A broadband model is made for up to ${MOST_PORTS} ports.`;
  if (impedance.sub(reciprocalPart(impedance)).norm() > MOST_ASYMMETRY * impedance.norm()) {
    return "Z is far from reciprocal, which the broadband model cannot follow.";
  }
  const omegas = omegasOf({ band, frequencyHz });
  if (omegas.length < FEWEST_POINTS) return `A broadband model needs ${FEWEST_POINTS} frequencies or more.`;
  const worthFitting = omegas.filter((omega) => omega * frequencyHz <= (band.fitUpToHz ?? Infinity) * (1 + 1e-12));
  const known = new Map([[1, impedance]]);
  const at = (omega: number) => known.get(omega) ?? known.set(omega, band.impedanceAt(omega * frequencyHz)).get(omega)!;
  const bands = bandsToTry(worthFitting, impedance.rows).map((omegas) => ({ omegas, impedances: omegas.map(at) }));
  return { bands, modes: modesOf(impedance) };
}

function omegasOf({ band, frequencyHz }: Omit<Known, "impedance">): number[] {
  return band!.frequenciesHz.map((f) => f / frequencyHz).filter((omega) => omega > 0);
}

function broadbandOf(array: Known, { modes }: { modes: CMatrix }, { fit, noises, outOfWork }: FoundBand): Broadband {
  if (fit && noises) return usable(array, fit, noises, modes);
  if (outOfWork) return unusable(`No good passive fit of ${modes.rows} ports was found within the limit on work.`);
  const miss = fit
    ? `: the best has a weighted error of ${percent(fit.error)}, and ${percent(USABLE_ERROR)} is the limit`
    : "";
  return unusable(`No passive model follows the data closely enough, even near the design frequency${miss}.`, fit);
}

/** The points of each band that differs from the last, with the design frequency among them. */
function bandsToTry(omegas: readonly number[], ports: number): number[][] {
  return BANDS.filter(([low]) => low > 0 || ports <= MOST_PORTS_WIDE)
    .map(([low, high]) => omegas.filter((omega) => omega >= low && omega <= high))
    .filter((points, k, all) => points.length >= FEWEST_POINTS && points.length !== all[k - 1]?.length)
    .map((points) => {
      const kept = linspace(0, points.length - 1, Math.min(points.length, MOST_POINTS)).map(Math.round);
      return [...kept.map((k) => points[k]).filter((omega) => Math.abs(omega - 1) > 1e-6), 1].sort((a, b) => a - b);
    });
}

function usable(array: Known, fit: ModalFit, noises: NonNullable<FoundBand["noises"]>, modes: CMatrix): Broadband {
  const [{ frequencyHz, impedance }, omegas] = [array, omegasOf(array)];
  const poles = fit.z.poles.map(({ re, im }) => complex(re, im));
  const rational = { ...fit.z, poles, terms: fit.z.terms.map((term) => inPorts(term, modes)) };
  const [low, high] = [noises[0].omega, noises[noises.length - 1].omega];
  const bandHz = [low, high].map((omega) => Number((omega * frequencyHz).toPrecision(14))) as [number, number];
  const model: BroadbandModel = {
    ports: impedance.rows,
    frequencyHz,
    bandHz,
    rational,
    impedanceAt: (f) => rationalAt(rational, 0, f / frequencyHz),
    noiseAt: (f) => (noises.find(({ omega }) => omega >= f / frequencyHz) ?? noises[noises.length - 1]).noise,
  };
  const { re, im } = model.impedanceAt(frequencyHz).sub(impedance);
  const whole = low <= omegas[0] * (1 + 1e-6) && high >= omegas[omegas.length - 1] * (1 - 1e-6);
  const weakest = fit.modes[fit.modes.length - 1];
  const summary: BroadbandSummary = {
    usable: true,
    reason:
      `The model is passive, and within ${percent(fit.bandError)} of Z ` +
      (whole ? "over the whole band of the data. " : "over part of the data's band; no wider fit was good enough. ") +
      `Near the design frequency its weakest mode, of ${ohms(weakest.resistanceOhms)}, is within ${ohms(weakest.errorOhms)}.`,
    bandHz,
    order: orderOf(rational.poles),
    passive: true,
    designErrorOhms: Math.max(...re.map((value, k) => Math.hypot(value, im[k]))),
    bandError: fit.bandError,
    modes: fit.modes,
  };
  return { model, summary };
}

function inPorts(term: Float64Array, modes: CMatrix): Float64Array {
  const modal = new CMatrix(modes.rows, modes.rows);
  modal.re.set(term);
  return reciprocalPart(modes.mul(modal).mul(modes.transpose())).re;
}

function unusable(reason: string, closest?: ModalFit): Broadband {
  const [order, modes] = closest ? [orderOf(closest.z.poles), closest.modes] : [0, []];
  return {
    summary: {
      usable: false,
      reason,
      bandHz: null,
      order,
      passive: !!closest,
      designErrorOhms: null,
      bandError: null,
      modes,
    },
  };
}

function ohms(value: number): string {
  return `${Number(value.toPrecision(2))} ohm`;
}

function percent(part: number): string {
  return `${Number((100 * part).toPrecision(2))} %`;
}
