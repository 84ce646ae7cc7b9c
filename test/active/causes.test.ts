// Each cause that a verdict can give, confirmed by a simulation of the whole circuit.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fitBroadband } from "../../src/array/broadband/broadband.js";
import { linearStability } from "../../src/evaluate/stability/linear.js";
import { stableSourceVswr } from "../../src/evaluate/stability/seen.js";
import { design } from "../../src/index.js";
import { complex, ONE, polar } from "../../src/math/complex.js";
import { range } from "../../src/math/real.js";
import { mapDesign } from "../../src/network/terminations.js";
import { TOPOLOGIES } from "../../src/synthesis/active/topologies.js";
import { sizeCircuit } from "../../src/synthesis/active/sizing.js";
import { idealDesign } from "../stability/fixtures.js";
import { dipoles, expectNear, F0, scratch, SLOW } from "../support/helpers.js";
import { designed, deviceOf, opAmpPair, pair, technologyAt } from "./fixtures.js";
import { drivenDbi, kicked } from "./whole-circuit.js";

/** The same design with the text of each circuit changed. */
function edited(design, change) {
  const onePort = (leaf) => (leaf.kind === "block" ? { ...leaf, definitions: leaf.definitions.map(change) } : leaf);
  return mapDesign(design, () => ({ onePort }));
}

test("compression: at +30 dBm the verdict says so, and the advantage is gone well before", SLOW, async () => {
  const done = await designed(pair({ source: { power: "30 dBm" }, active: { topology: "capacitive-feedback" } }));
  const { feasibility, designs } = done.result;
  expect(feasibility.verdict).toBe("infeasible");
  expect(feasibility.reasons.join()).toContain("Compression");
  const dbi = await drivenDbi(done, done.terminations.active, designs.active.active.compressionDbm + 6);
  expect(dbi).toBeLessThan((designs.active.directivityDbi + designs.built.directivityDbi) / 2);
});

test("no false compression: a decompensated op-amp is clean at −20 dBm, and the verdict agrees", SLOW, async () => {
  const done = await designed(opAmpPair("false-compression"));
  const { feasibility, designs } = done.result;
  expect(feasibility.verdict).toBe("feasible");
  expect(designs.active.active.compressionDbm).toBeGreaterThan(-20);
  expectNear(await drivenDbi(done, done.terminations.active, -20), designs.active.directivityDbi, 0.05);
});

test.each(["fast-transistor", "board-oscillation"])(
  "oscillation: %s rings where the verdict says without its stopper, and not with it",
  SLOW,
  async (name) => {
    const done = await designed(pair({ active: { device: deviceOf(name), topology: "capacitive-feedback" } }));
    const { feasibility, designs } = done.result;
    const { stopper } = designs.active.active;
    expect(feasibility.verdict).toBe("feasible");
    expect(feasibility.reasons.join(" ")).toMatch(/oscillates at [\d.]+ GHz; a stopper/);
    const bench = { port: 2, topHz: 8e9, seconds: 3e-8 };
    expect((await kicked(done, done.terminations.active, bench)).growth).toBeLessThan(0.1);
    const undamped = edited(done.terminations.active, (text) => text.replace(/^(RS1 \S+ \S+) \S+$/m, "$1 0.01"));
    const { amps, frequencyHz } = await kicked(done, undamped, bench);
    expect(amps).toBeGreaterThan(1e-4);
    expectNear(frequencyHz / stopper.frequencyHz, 1, 0.15);
  },
);

test("oscillation: a circuit that is stable on a short latches on a dipole, as the verdict says", async () => {
  const done = await designed(pair({ active: { topology: "cross-coupled" } }));
  const { designs, feasibility } = done.result;
  expect([feasibility.verdict, designs.active]).toEqual(["infeasible", undefined]);
  expect(feasibility.reasons.join()).toMatch(/cross-coupled: .*unstable/);
  const { block } = await sizeCircuit(technologyAt(F0, "cross-coupled"), "cross-coupled", 1, -50, 3e-3);
  expect(TOPOLOGIES["cross-coupled"].stableOn).toBe("short");
  const design = { ...done.terminations.built, loads: [null, block] };
  expect((await kicked(done, design, { port: 2, topHz: 2e9, seconds: 1e-7 })).amps).toBeGreaterThan(1e-4);
});

test(
  "decoupling: a 30 MHz design has its supply's lead and a bypass, and rings only without the bypass",
  SLOW,
  async () => {
    const done = await designed(pair({ frequency: "30 MHz", active: { topology: "capacitive-feedback" } }));
    const { feasibility, designs } = done.result;
    expect(feasibility.verdict).toBe("feasible");
    expect(designs.active.parts.map(({ designator }) => designator)).toEqual(
      expect.arrayContaining(["X1.Llead1", "X1.CB1"]),
    );
    // An oscillation grows to milliamperes; the kick itself leaves less than a microampere.
    expect((await kicked(done, done.terminations.active, { port: 2, topHz: 2e9, seconds: 1.5e-7 })).amps).toBeLessThan(
      1e-5,
    );
    const bare = edited(done.terminations.active, (text) =>
      text.replace(/^(RF1 \S+ \S+) \S+$/m, "$1 0.01").replace(/^(CB1 \S+ \S+) \S+$/m, "$1 1e-15"),
    );
    expect((await kicked(done, bare, { port: 2, topHz: 2e9, seconds: 1.5e-7 })).amps).toBeGreaterThan(1e-5);
  },
);

test(
  "wiring: with the pin order that the verdict names, the op-amp works, and with the usual one it does not",
  SLOW,
  async () => {
    const model = readFileSync(deviceOf("op-amp-pin-order").file, "utf8");
    const wrapper = ".subckt WRAPPED inp inn vcc vee out\nX1 inp inn out vcc vee AMP\n.ends\n";
    const file = join(scratch({ "amp.lib": model + wrapper }), "amp.lib");
    const done = await designed(
      pair({ frequency: "30 MHz", active: { supply: "10 V", device: { file, name: "WRAPPED" } } }),
    );
    const { designs, feasibility } = done.result;
    expect(feasibility.verdict).toBe("feasible");
    expectNear(await drivenDbi(done, done.terminations.active, -40), designs.active.directivityDbi, 0.05);
    const miswired = edited(done.terminations.active, (text) =>
      text.replace(/inp inn out vcc vee/i, "inp inn vcc vee out"),
    );
    expect(await drivenDbi(done, miswired, -40)).toBeLessThan(designs.built.directivityDbi);
  },
);

test(
  "detuning: currents that it brings below built are too sensitive, and no other circuit is tested",
  SLOW,
  async () => {
    const array = { model: "dipole", count: 8, spacing: "0.3 lambda", method: "moments" };
    const { feasibility, designs } = await design({ frequency: F0, array }, { only: ["built", "active"] });
    expect(feasibility.verdict).toBe("infeasible");
    expect(feasibility.reasons.join(" ")).toContain("too sensitive to build");
    const { spread, passive } = designs.active.active;
    expect(spread.find(({ cause }) => cause.includes("off tune")).lowDbi).toBeLessThan(passive.lowDbi);
    expect(spread.map(({ cause }) => cause)).toEqual([
      expect.stringContaining("off tune"),
      "all causes together (6 trials)",
    ]);
    const others = feasibility.topologies.filter(({ chosen }) => !chosen).map(({ reason }) => reason);
    expect(others).toContainEqual(expect.stringMatching(/off tune bring it down|too sharp/));
    expect(others.join(" ")).not.toContain("It is stable");
  },
);

test("a reflective source: no phase upsets a design below the VSWR that is given, and some phase does above it", () => {
  const array = dipoles(3, 0.1);
  const input = { array, broadband: fitBroadband(array), terminations: idealDesign(array, 3, 50) };
  const vswr = stableSourceVswr(input);
  const verdictsAt = (ratio) =>
    range(24).map((k) => {
      // Near the phase of a short, where a low input resistance is at risk, the steps are finest.
      const gamma = polar((ratio - 1) / (ratio + 1), Math.PI * (1 + ((k - 11.5) / 12) ** 3));
      const ohms = ONE.add(gamma).div(ONE.sub(gamma)).mul(complex(50));
      const terminations = { ...input.terminations, source: { ...input.terminations.source, ohms } };
      return linearStability({ ...input, terminations }).verdict;
    });
  expect(new Set(verdictsAt(0.9 * vswr))).toEqual(new Set(["stable"]));
  expect(verdictsAt(2 * vswr)).toContain("unstable");
});
