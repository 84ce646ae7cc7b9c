// An array with its loads and feed at one frequency, by plain linear algebra. It checks SPICE and the fast model.
import type { ArrayState } from "../array/array.js";
import { columnOf } from "../math/cmatrix.js";
import { abs2, type Complex, complex, ONE, ZERO } from "../math/complex.js";
import { solveVector } from "../math/solve.js";
import { atSource, type Balance, balanceOf, inputOhmsOf } from "./balance.js";
import { type Chain, chainOf, reflection } from "./impedance.js";
import { loadOhmsAt, mounted } from "./mounting.js";
import { fedPorts, hasFeedNetwork, sourceOhmsAt, sourceVolts, type Terminations } from "./terminations.js";

export interface Solution {
  /** At the source's own power, as are the currents. */
  balance: Balance;
  currents: Complex[];
  /** At the driven port of the array. */
  inputOhms: Complex;
  /** What the source sees. */
  feedOhms: Complex;
  /** The same as its voltage over its current, which has fewer digits. */
  apparentOhms: Complex;
  s11: Complex;
}

/** Undefined for a circuit that sits exactly on a pole. */
export function solveDesign(array: ArrayState, design: Terminations): Solution | undefined {
  const { impedance, frequencyHz } = array;
  const [{ match, branches }, loads, fed] = [mounted(design), loadOhmsAt(design, frequencyHz), fedPorts(design)];
  // For one volt at the junction, a fed port has A V + B I = 1, and a load has V + Z I = 0.
  const chains = loads.map((z, n): Chain => (z ? [ONE, z, ZERO, ONE] : chainOf(branches?.[n] ?? [], frequencyHz)));
  const system = impedance.clone();
  for (const m of fed) loads.forEach((_, n) => system.set(m, n, chains[m][0].mul(impedance.get(m, n))));
  chains.forEach(([, b], m) => system.set(m, m, system.get(m, m).add(b)));
  const unit = solveVector(
    system,
    loads.map((z) => (z ? ZERO : ONE)),
  );
  if (!unit) return undefined;
  const portVolts = impedance.apply(unit);
  const joined = fed.reduce((amps, n) => amps.add(chains[n][2].mul(portVolts[n])).add(chains[n][3].mul(unit[n])), ZERO);
  const [a, b, c, d] = chainOf(match, frequencyHz);
  const [volts, amps, sourceOhms] = [a.add(b.mul(joined)), c.add(d.mul(joined)), sourceOhmsAt(design, frequencyHz)];
  const scale = complex(sourceVolts(design.source)).div(volts.add(sourceOhms.mul(amps)));
  const currents = unit.map((each) => each.mul(scale));
  const balance = balanceOf(
    array,
    columnOf(currents),
    loads.map((z) => z?.re ?? 0),
  );
  const [{ availableWatts }, network] = [design.source, hasFeedNetwork(design)];
  const inputOhms = inputOhmsOf(array, balance, design.driven, fed.length === 1);
  const feedOhms = network ? volts.div(amps) : inputOhms;
  const s11 = reflection(feedOhms, sourceOhms);
  atSource(balance, availableWatts, availableWatts * abs2(s11), network);
  return { balance, currents, inputOhms, feedOhms, apparentOhms: volts.div(amps), s11 };
}
