import { bisector, groups } from "d3-array";
import { InputError } from "../errors.js";
import { maxBy } from "../math/real.js";
import type { Element, ElementKind } from "../network/element.js";
import { impedanceOf } from "../network/impedance.js";
import { padded } from "../network/mounting.js";
import { isPart, leavesOf, type Network, OPEN, OPEN_OHMS, parallel, series, SHORT } from "../network/network.js";
import type { Vocabulary } from "../network/notation.js";
import type { Board } from "../network/terminations.js";
import { type PartSettings, realPart, stock } from "./part.js";
import { stubOf, stubStock } from "./stub.js";

/** Something that can be built, with its impedance at the design frequency, pads included. */
export interface Option {
  re: number;
  im: number;
  parts: number;
  /** About how far its parts' tolerances move its reactance, in ohms. */
  spread: number;
  network: Network;
}

/** Pairs are thinned to one in each step of asinh(X / 1 Ω), which is 0.3 % of a large reactance. */
const STEP = 0.003;
/** Of a large library, one part in each step of this size is paired, so that the pairs stay few. */
const PAIRED_STEP = 0.008;

/** Steadier pairs are sought within so many steps, and must have this share of the spread. */
const STEADIER = { reach: 25, share: 0.85 };

/** Near a quarter of a wavelength, a stub is more a resistor than a reactance. */
const LEAST_STUB_Q = 10;

/** An inductor against a capacitor magnifies their tolerances, so it may only make the small values that nothing else does. */
const MOST_CANCELLED_OHMS = 30;

/** The reactances and resistances that standard parts offer at one frequency. Each list is ascending. */
export class Catalogue {
  readonly singles: Option[];
  readonly pairs: Option[];
  readonly resistors: Option[];
  /** For the reactances that no single part has. A stub needs the reference, so it cannot stand in series. */
  readonly stubs: Option[];
  readonly short: Option = { re: 0, im: 0, parts: 0, spread: 0, network: SHORT };
  readonly open: Option = { re: OPEN_OHMS, im: 0, parts: 0, spread: 0, network: OPEN };

  /** Vendors' parts in `library` take the place of the standard inductors and capacitors, and of the resistors if it has any. */
  constructor(
    readonly settings: PartSettings,
    readonly frequencyHz: number,
    readonly board?: Board,
    private readonly library?: readonly Element[],
  ) {
    const shelf = (kind: ElementKind) => {
      const own = library?.filter((part) => part.kind === kind);
      return (own && (own.length > 0 || kind !== "resistor") ? own : stock(kind, settings, frequencyHz)).map((part) =>
        this.optionOf(part),
      );
    };
    this.singles = [...shelf("capacitor"), ...shelf("inductor")].sort((a, b) => a.im - b.im);
    this.pairs = settings.combine ? pairsOf(thinned(this.singles, PAIRED_STEP)) : [];
    this.resistors = shelf("resistor").sort((a, b) => a.re - b.re);
    const spans = [-1, 1].map((sign) => this.singles.filter(({ im }) => sign * im > 0));
    const isCovered = ({ im }: Option) => spans.some((span) => im >= span[0]?.im && im <= span[span.length - 1].im);
    const stubs = settings.stubs ? stubStock(frequencyHz).map((stub) => this.optionOf(stub)) : [];
    this.stubs = thinned(
      stubs
        .filter((stub) => !isCovered(stub) && Math.abs(stub.im) > LEAST_STUB_Q * stub.re)
        .sort((a, b) => a.im - b.im),
      STEP,
    );
  }

  optionOf(network: Network, parts = 1): Option {
    const { re, im } = impedanceOf(padded(network, this.board), this.frequencyHz);
    const spread =
      Math.abs(im) *
      Math.max(
        0,
        ...leavesOf(network)
          .filter(isPart)
          .map(({ part }) => part.tolerance),
      );
    return { re, im, parts, spread, network };
  }

  /** For reading the user's own loads: any value is a part, whether or not it is in stock. */
  get vocabulary(): Vocabulary {
    const { settings, frequencyHz } = this;
    return {
      frequencyHz,
      part: (kind, value, partNumber) =>
        partNumber === undefined ? realPart(kind, value, settings, frequencyHz) : this.numbered(partNumber),
      stub: (line, end) => stubOf(line, end, frequencyHz),
    };
  }

  /** On each side of a reactance, so many singles and so many pairs. */
  nearReactance(ohms: number, singles: number, pairs: number): Option[] {
    return [...around(this.singles, "im", ohms, singles), ...around(this.pairs, "im", ohms, pairs)];
  }

  /** On each side of a reactance, the pairs further off that are notably steadier than every nearer one. */
  steadierPairs(ohms: number): Option[] {
    const near = around(this.pairs, "im", ohms, STEADIER.reach);
    return [near.filter(({ im }) => im < ohms).reverse(), near.filter(({ im }) => im >= ohms)].flatMap((side) => {
      let least = Infinity;
      return side.filter(({ spread }) => spread < STEADIER.share * least && ((least = spread), true));
    });
  }

  /** The least loss of the parts near a reactance. */
  lossNear(ohms: number): number {
    const near = [...this.nearReactance(ohms, 1, 2), ...this.nearStubs(ohms, 1)].map(({ re }) => re);
    return near.length > 0 ? Math.min(...near) : 0;
  }

  nearResistance(ohms: number, count: number): Option[] {
    return around(this.resistors, "re", ohms, count);
  }

  nearStubs(ohms: number, count: number): Option[] {
    // A stub is offered only where it is nearer than any single part.
    const gap = Math.min(...around(this.singles, "im", ohms, 1).map(({ im }) => Math.abs(im - ohms)));
    return around(this.stubs, "im", ohms, count).filter(({ im }) => Math.abs(im - ohms) < gap);
  }

  private numbered(partNumber: string): Element {
    const found = this.library?.find(({ part }) => part?.partNumber?.toLowerCase() === partNumber.trim().toLowerCase());
    if (found) return found;
    throw new InputError(`parts.library has no part ${partNumber} that can be used at this frequency`);
  }
}

function around(sorted: Option[], key: "re" | "im", value: number, count: number): Option[] {
  const above = bisector((option: Option) => option[key]).left(sorted, value);
  return sorted.slice(Math.max(above - count, 0), above + count);
}

/** In each step of asinh(X / 1 Ω), the option with the least loss. */
function thinned(sorted: Option[], step: number): Option[] {
  return groups(sorted, ({ im }) => Math.round(Math.asinh(im) / step)).map(([, alike]) =>
    maxBy(alike, ({ re }) => -re),
  );
}

/** For each step of reactance, the two-part combination with the least loss and spread. */
function pairsOf(singles: Option[]): Option[] {
  const best = new Map<number, { re: number; im: number; spread: number; a: Option; b: Option; join: typeof series }>();
  const offer = (re: number, im: number, a: Option, b: Option, join: typeof series) => {
    const step = Math.round(Math.asinh(im) / STEP);
    const held = best.get(step);
    const first = join === series ? a.spread : a.spread * (im / a.im) ** 2;
    const second = join === series ? b.spread : b.spread * (im / b.im) ** 2;
    const spread = Math.sqrt(first ** 2 + second ** 2);
    if (!held || re + spread < (held.re + held.spread) * (1 - 1e-6)) best.set(step, { re, im, spread, a, b, join });
  };
  singles.forEach((a, i) => {
    for (let j = i; j < singles.length; j++) {
      const b = singles[j];
      const re = a.re + b.re;
      const im = a.im + b.im;
      const alike = a.im * b.im > 0;
      if (alike || b.im - a.im < MOST_CANCELLED_OHMS) offer(re, im, a, b, series);
      if (!alike) continue;
      const productRe = (a.re * b.re - a.im * b.im) / (re * re + im * im);
      const productIm = (a.re * b.im + a.im * b.re) / (re * re + im * im);
      offer(productRe * re + productIm * im, productIm * re - productRe * im, a, b, parallel);
    }
  });
  return [...best.values()]
    .sort((x, y) => x.im - y.im)
    .map(({ re, im, spread, a, b, join }) => ({ re, im, spread, parts: 2, network: join(a.network, b.network) }));
}
