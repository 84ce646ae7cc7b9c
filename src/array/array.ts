// The one array type, whatever it came from. Peak phasors, e^{+jωt}, currents into the array, V = Z I.
// Ports count from 0 in code, and from 1 in everything that a user reads or writes.
import type { CMatrix } from "../math/cmatrix.js";
import type { Complex } from "../math/complex.js";

/** In degrees. */
export interface Direction {
  theta: number;
  phi: number;
}

export const POLARIZATIONS = ["total", "theta", "phi", "x", "y", "rhcp", "lhcp"] as const;
export type Polarization = (typeof POLARIZATIONS)[number];

/** In metres. */
export type Point = [x: number, y: number, z: number];

/** The open-circuit patterns at one frequency: F_n is r·E for 1 A into port n with the other ports open. */
export interface Radiation {
  /** 2 × N: F_θ and F_φ of each port, for theta from 0 to 180 and any phi. Zero below a ground plane. */
  fieldsAt(direction: Direction): CMatrix;
  /** N × N: R with Rᴴ R = H, so that ½ |R I|² is the radiated power. H itself would lose the weak modes. */
  factor: CMatrix;
  /** The error of the fields, relative to the largest singular value of `factor`. Weaker modes are not real. */
  noise: number;
  /** Only theta up to 90 radiates. */
  overGround: boolean;
  /** Present when a cap of the sphere was not measured, and was filled in from the rest. */
  blindCap?: {
    /** Such as "theta above 150°". */
    description: string;
    hides(direction: Direction): boolean;
    /** How far the cap could move the directivity of these currents, in dB. */
    doubtDb(currents: readonly Complex[]): number;
  };
}

/** The array at one frequency. */
export interface ArrayState {
  frequencyHz: number;
  impedance: CMatrix;
  radiation: Radiation;
  /** Herm(Z) − H: ½ Iᴴ loss I is the power accepted and not radiated. For file data it holds the solver's error too. */
  loss: CMatrix;
}

/** What is known away from the design frequency. Nothing outside the first and last frequency may be asked for. */
export interface Band {
  /** Ascending, two or more: the points of the data, or a grid over the range that a built-in model can vouch for. */
  frequenciesHz: number[];
  impedanceAt(frequencyHz: number): CMatrix;
  /** The frequencies with patterns, the design frequency among them; "any" when a model gives them everywhere. */
  patternFrequenciesHz: number[] | "any";
  /** Only at the frequencies with patterns, and between them. */
  stateAt(frequencyHz: number): ArrayState;
  /** Z is solved for at any frequency that is asked, so it has no noise and no corners. */
  smooth?: boolean;
}

/** A rectangle of metal at z = 0, by the x and y of its corners. */
export interface Plate {
  from: [x: number, y: number];
  to: [x: number, y: number];
}

export interface Geometry {
  /** Where each port is. */
  positions: Point[];
  /** The straight conductors. Empty when only the positions are known. */
  wires: [Point, Point][];
  /** Of each of `wires`. */
  radii?: number[];
  /** A ground of finite size, which radiates to both sides. */
  plate?: Plate;
}

export interface AntennaArray extends ArrayState {
  ports: number;
  /** One line for people. It may hold file names, so it is escaped wherever it is written. */
  description: string;
  /** Absent when Z is known at the design frequency alone. */
  band?: Band;
  geometry?: Geometry;
  /**
   * For a model with its own sources: the voltage at each port, and zero where the wire is unbroken. A port that lies
   * across a line and has no source is `open`.
   */
  asWritten?: { volts: Complex[]; open?: number[] };
  /** Solves the antenna again with a design's loads in place. Present for a NEC deck. */
  fullWave?: (job: FullWaveJob) => Promise<FullWaveResult>;
}

export interface FullWaveJob {
  /** Null at the driven port. An open circuit is 1e12 ohms. */
  loadsOhms: (Complex | null)[];
  direction: Direction;
  polarization: Polarization;
  /** The deck's first comment. */
  title: string;
}

export interface FullWaveResult {
  /** The text of the deck that was run. */
  deck: string;
  directivityDbi: number;
}

/** The state of an array whose Z and patterns come from different places, so that the loss is their difference. */
export function stateFrom(frequencyHz: number, impedance: CMatrix, radiation: Radiation): ArrayState {
  return { frequencyHz, impedance, radiation, loss: impedance.hermitianPart().sub(radiation.factor.gram()) };
}
