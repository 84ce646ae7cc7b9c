import { describe, expect, test } from "vitest";
import { fitBroadband } from "../../src/array/broadband/broadband.js";
import { SimulationError } from "../../src/errors.js";
import { assessStability } from "../../src/evaluate/stability/assess.js";
import { linearStability } from "../../src/evaluate/stability/linear.js";
import { complex } from "../../src/math/complex.js";
import { seededRandom } from "../../src/math/random.js";
import { linspace, range } from "../../src/math/real.js";
import { impedanceOf } from "../../src/network/impedance.js";
import { OPEN, series, SHORT } from "../../src/network/network.js";
import { loaded } from "../../src/network/terminations.js";
import { dipoles, expectNear, F0 } from "../support/helpers.js";
import {
  capacitor,
  idealDesign,
  inductor,
  narrowed,
  OMEGA0,
  resistor,
  sharedSimulator,
  terminate,
  withNoise,
} from "./fixtures.js";

const simulator = sharedSimulator();
const noSimulator = { run: () => Promise.reject(new Error("no transient is needed")) };
const modelled = (array) => ({ array, broadband: fitBroadband(array) });
const pair = modelled(dipoles(2, 0.25));
const three = modelled(dipoles(3, 0.1));
const lowered = (terminations, port, ohms) => ({
  ...terminations,
  loads: terminations.loads.with(port, series(terminations.loads[port], resistor(-ohms))),
});

describe("passive loads", () => {
  test("are stable from one frequency, without a transient", async () => {
    const input = modelled({ ...pair.array, band: undefined });
    const stability = await assessStability({
      ...input,
      terminations: terminate([null, inductor(40)]),
      simulator: noSimulator,
    });
    expect(stability).toMatchObject({ verdict: "stable", bandHz: null, poles: [], margins: [] });
  });

  test.each([[SHORT], [OPEN], [capacitor(30)]])("have their poles listed when there is a model (%o)", async (load) => {
    const { verdict, poles } = await assessStability({
      ...pair,
      terminations: terminate([null, load]),
      simulator: noSimulator,
    });
    expect(verdict).toBe("stable");
    expect(poles[0].sigmaPerSecond).toBeLessThan(0);
    expectNear(poles[0].frequencyHz / F0, 1, 0.1);
  });
});

test("a negative resistance on one frequency is undetermined, and names the band needed", async () => {
  const input = modelled({ ...pair.array, band: undefined });
  const stability = await assessStability({
    ...input,
    terminations: idealDesign(pair.array, 1),
    simulator: noSimulator,
  });
  expect(stability).toMatchObject({ verdict: "undetermined", bandHz: null, neededBandHz: [F0 / 2, 1.5 * F0] });
  expect(stability.reason).toMatch(/design frequency alone.*from 434 MHz to 1.302 GHz/);
});

test.each([
  [pair, 1],
  [three, 3],
])("the margin is the further resistance at which the design starts to oscillate (%#)", (input, driven) => {
  const terminations = idealDesign(input.array, driven);
  const { margins, reason } = linearStability({ ...input, terminations });
  expect(reason).toMatch(/that band alone/);
  expect(margins.map(({ port }) => port - 1)).toEqual(
    range(input.array.ports).filter((n) => terminations.loads[n] && impedanceOf(terminations.loads[n], F0).re < 0),
  );
  for (const { port, marginOhms } of margins) {
    const growth = (share) =>
      linearStability({ ...input, terminations: lowered(terminations, port - 1, share * marginOhms) }).poles[0]
        .sigmaPerSecond;
    expect(growth(0.995)).toBeLessThan(0);
    expect(growth(1.005)).toBeGreaterThan(0);
  }
});

test("a pole that is nearer the axis than the data can resolve is undetermined", () => {
  const terminations = idealDesign(three.array, 3);
  const noisy = modelled(withNoise(narrowed(three.array, 0.6, 1.4, 121), 1));
  expect(linearStability({ ...three, terminations }).verdict).toBe("stable");
  expect(linearStability({ ...noisy, terminations })).toMatchObject({
    verdict: "undetermined",
    reason: expect.stringMatching(/closer to the axis/),
  });
});

test("the match is part of the circuit: a shunt part that hides the source's 50 Ω starts an oscillation", async () => {
  const terminations = { ...idealDesign(three.array, 3), match: [{ placement: "shunt", network: inductor(1) }] };
  expect((await assessStability({ ...three, terminations, simulator })).verdict).toBe("unstable");
});

test("renumbering the ports changes no pole", () => {
  const terminations = idealDesign(three.array, 3);
  const [first, second] = [terminations, terminate(terminations.loads.toReversed())].map(
    (each) => linearStability({ ...three, terminations: each }).poles[0],
  );
  expectNear(first.sigmaPerSecond / second.sigmaPerSecond, 1, 1e-6);
  expectNear(first.frequencyHz / second.frequencyHz, 1, 1e-9);
});

describe("an ideal design that grows outside the band of its data", () => {
  const load = series(resistor(-60), inductor(900));

  test("is judged within that band, and the transient still confirms it", async () => {
    const terminations = terminate([null, load]);
    const whole = await assessStability({ ...pair, terminations, simulator });
    expect(whole.verdict).toBe("unstable");
    expect(whole.poles[0].frequencyHz).toBeLessThan(0.6 * F0);
    const part = await assessStability({ ...modelled(narrowed(pair.array, 0.75, 1.3)), terminations, simulator });
    expect(part).toMatchObject({ verdict: "stable", bandHz: [0.75 * F0, 1.3 * F0], transient: { verdict: "stable" } });
  });

  test("is undetermined if the band is so narrow as to miss a pole next to the design frequency", () => {
    const input = modelled(narrowed(three.array, 0.9995, 1.0005));
    const { verdict, neededBandHz } = linearStability({ ...input, terminations: idealDesign(three.array, 3, 2) });
    expect(verdict).toBe("undetermined");
    expect(neededBandHz[0]).toBeLessThan(0.9977 * F0);
  });
});

describe("the transient is a second opinion", () => {
  const terminations = idealDesign(three.array, 3);

  test("so a netlist that differs from the poles' circuit makes the verdict undetermined", async () => {
    const tampering = { run: (deck) => simulator.run(deck.replace(/^(R1 emf feed) 50$/m, "$1 2")) };
    const stability = await assessStability({ ...three, terminations, simulator: tampering });
    expect(stability).toMatchObject({ verdict: "undetermined", transient: { verdict: "unstable" } });
    expectNear(stability.transient.sigmaPerSecond / OMEGA0, 0.0019, 0.0002);
  });

  test("and so does a transient that ngspice cannot solve, but a broken simulator is an error", async () => {
    const failing = (blamesCircuit) => ({ run: () => Promise.reject(new SimulationError("stuck", blamesCircuit)) });
    const { verdict, reason } = await assessStability({ ...three, terminations, simulator: failing(true) });
    expect([verdict, reason]).toEqual(["undetermined", expect.stringMatching(/stuck/)]);
    await expect(assessStability({ ...three, terminations, simulator: failing(false) })).rejects.toThrow("stuck");
  });
});

test("verdicts on random loads agree with Nyquist's criterion on the exact Z", () => {
  const random = seededRandom(5);
  const frequencies = linspace(F0 / 30, 1.6 * F0, 1500);
  const impedances = frequencies.map(pair.array.band.impedanceAt);
  // The phase of the determinant gains π for a decaying resonance and loses π for a growing one.
  const turns = (load) => {
    const values = frequencies.map((f, k) => {
      const [[a, b], [c, d]] = loaded(impedances[k], [complex(50), impedanceOf(load, f)]).toRows();
      return a.mul(d).sub(b.mul(c));
    });
    return values.slice(1).reduce((total, value, k) => total + value.div(values[k]).arg(), 0) / (2 * Math.PI);
  };
  const seen = range(30).map(() => {
    const [ohms, reactance] = [110 * random.uniform(), 300 * random.uniform() - 150];
    const reactive = reactance > 0 ? inductor(reactance) : capacitor(-reactance);
    const load = series(resistor(-ohms), reactive);
    const expected = turns(reactive) - turns(load) > 0.5 ? "unstable" : "stable";
    expect(linearStability({ ...pair, terminations: terminate([null, load]) }).verdict).toBe(expected);
    return expected;
  });
  expect(new Set(seen).size).toBe(2);
});

test("an error of measured Z counts even where it is only as wide as the pole", () => {
  const terminations = idealDesign(three.array, 3);
  const [{ frequencyHz }] = linearStability({ ...three, terminations }).poles;
  const { impedanceAt, smooth, ...rest } = three.array.band;
  const spiked = (f) => impedanceAt(f).scale(Math.abs(f / frequencyHz - 1) < 1e-5 ? 1e3 : 1);
  const array = { ...three.array, band: { ...rest, impedanceAt: spiked } };
  expect(smooth).toBe(true);
  expect(linearStability({ ...three, array, terminations }).verdict).toBe("undetermined");
});
