// The one power balance. Searches, tolerance runs and the figures from SPICE all take their powers from here.
import type { ArrayState } from "../array/array.js";
import type { CMatrix } from "../math/cmatrix.js";
import { abs2, type Complex, complex } from "../math/complex.js";
import { type Form, formOf, squares, valueOf } from "../math/form.js";
import { OPEN_OHMS } from "./network.js";

/** Where the power goes, in watts. */
export interface Balance {
  /** The port currents, as a column. */
  currents: CMatrix;
  radiated: number;
  /** Into the fed ports; negative when the array sends power back. */
  fed: number;
  /** By the loads with negative resistance. */
  injected: number;
  /** All the RF power that is put in: what leaves the source, and what is injected. */
  delivered: number;
  available: number;
  reflected: number;
}

/** A term of the balance, or a form in the currents, such as 4π times the intensity in some direction. */
export type Power = "radiated" | "delivered" | "available" | "reflected" | Form;

export function powerOf(power: Power, balance: Balance): number {
  if (typeof power !== "string") return valueOf(power, balance.currents) / 2;
  // By name, so that hot loops need no lookup of a key.
  const { radiated, delivered, available, reflected } = balance;
  return power === "radiated"
    ? radiated
    : power === "delivered"
      ? delivered
      : power === "available"
        ? available
        : reflected;
}

const forms = new WeakMap<CMatrix, Record<"radiated" | "lost", Form>>();

/** Twice the power that an array radiates, and twice what it loses, as forms in its currents. */
export function formsOf({ radiation, loss }: ArrayState): Record<"radiated" | "lost", Form> {
  if (forms.has(loss)) return forms.get(loss)!;
  const { re, im, columns } = radiation.factor;
  const triangular = re.every((x, p) => p % columns >= Math.floor(p / columns) || (x === 0 && im[p] === 0));
  forms.set(loss, { radiated: { ...squares(radiation.factor), triangular }, lost: formOf(loss) });
  return forms.get(loss)!;
}

/**
 * With a source that is matched and loses nothing on the way; `atSource` says otherwise. `resistances` are the loads',
 * and zero at a fed port. Adding up where the power goes keeps the digits that Re(V I*) loses in a superdirective array.
 */
export function balanceOf(array: ArrayState, currents: CMatrix, resistances?: ArrayLike<number>): Balance {
  const balance = { currents, radiated: 0, fed: 0, injected: 0, delivered: 0, available: 0, reflected: 0 };
  return rebalance(balance, formsOf(array), resistances);
}

/** The same for hot loops: fills a balance anew from its currents. */
export function rebalance(
  balance: Balance,
  { radiated: radiating, lost }: ReturnType<typeof formsOf>,
  resistances?: ArrayLike<number>,
): Balance {
  const { currents } = balance;
  const radiated = valueOf(radiating, currents) / 2;
  let fed = radiated + valueOf(lost, currents) / 2;
  let injected = 0;
  for (let n = 0; resistances && n < currents.rows; n++) {
    const taken = (resistances[n] * (currents.re[n] ** 2 + currents.im[n] ** 2)) / 2;
    fed += taken;
    if (taken < 0) injected -= taken;
  }
  balance.radiated = radiated;
  balance.fed = fed;
  balance.injected = injected;
  return atSource(balance, fed, 0, false);
}

/** Puts in the true source. With a `network` between it and the array, what that loses counts as delivered. */
export function atSource(balance: Balance, available: number, reflected: number, network: boolean): Balance {
  balance.available = available;
  balance.reflected = reflected;
  balance.delivered = Math.max(network ? available - reflected : balance.fed, 0) + balance.injected;
  return balance;
}

/** The same from the voltage and the current at the source's terminals, as [re, im, re, im]. */
export function atSourceWave(balance: Balance, wave: Float64Array, { re, im }: Complex, network: boolean): Balance {
  const available = (wave[0] + re * wave[2] - im * wave[3]) ** 2 + (wave[1] + re * wave[3] + im * wave[2]) ** 2;
  const reflected = (wave[0] - re * wave[2] - im * wave[3]) ** 2 + (wave[1] - re * wave[3] + im * wave[2]) ** 2;
  return atSource(balance, available / (8 * re), reflected / (8 * re), network);
}

/** At one fed port. Where it is the only one, its resistance comes from the balance, which has more digits. */
export function inputOhmsOf(
  { impedance }: ArrayState,
  { currents, fed }: Balance,
  port: number,
  alone: boolean,
): Complex {
  const amps = currents.get(port, 0);
  const apparent = impedance.mul(currents).get(port, 0).div(amps);
  if (!(apparent.abs() < OPEN_OHMS)) return complex(OPEN_OHMS);
  return alone ? complex((2 * fed) / abs2(amps), apparent.im) : apparent;
}
