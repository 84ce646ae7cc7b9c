import { afterAll } from "vitest";
import { beamMatrix } from "../../src/array/beam.js";
import { simulate } from "../../src/circuit/simulate.js";
import { complexVector } from "../../src/circuit/simulator.js";
import { WasmSimulator } from "../../src/node/wasm.js";
import { holdingLoads } from "../../src/network/ideal.js";
import { idealNetwork } from "../../src/network/network.js";
import { optimalCurrents } from "../../src/synthesis/target.js";
import { CMatrix } from "../../src/math/cmatrix.js";
import { complex } from "../../src/math/complex.js";
import { seededRandom } from "../../src/math/random.js";
import { F0 } from "../support/helpers.js";

export const OMEGA0 = 2 * Math.PI * F0;

/** One engine for a test file. */
export function sharedSimulator() {
  const simulator = new WasmSimulator(60);
  afterAll(() => simulator.close());
  return simulator;
}

export const resistor = (value) => ({ kind: "resistor", value });
/** By its reactance at the design frequency. */
export const inductor = (ohms) => ({ kind: "inductor", value: ohms / OMEGA0 });
export const capacitor = (ohms) => ({ kind: "capacitor", value: 1 / (ohms * OMEGA0) });

/** The driven port is the one whose load is null. */
export function terminate(loads, sourceOhms = 50, frequencyHz = F0) {
  const source = { ohms: complex(sourceOhms), availableWatts: 1e-5 };
  return { driven: loads.indexOf(null), loads, match: [], source, frequencyHz };
}

/** The loads for the end-fire Uzkov currents. `driven` counts from 1. */
export function idealDesign(array, driven, sourceOhms = 50) {
  const beam = beamMatrix(array.radiation, { theta: 90, phi: 0 }, "total");
  const ohms = holdingLoads(
    array.impedance,
    optimalCurrents(array, beam, "directivity", () => {}),
  );
  return terminate(
    ohms.map((z, n) => (n === driven - 1 ? null : idealNetwork(z, F0))),
    sourceOhms,
  );
}

/** The same array with its data cut down to a band, given as multiples of the design frequency. */
export function narrowed(array, low, high, points = 41) {
  const frequenciesHz = Array.from({ length: points }, (_, k) => F0 * (low + ((high - low) * k) / (points - 1)));
  return { ...array, band: { ...array.band, frequenciesHz } };
}

/** The same array with an error of this deviation, in ohms, on each part of each entry at each frequency. */
export function withNoise(array, ohms) {
  const impedanceAt = (frequencyHz) => {
    const { normal } = seededRandom(Math.round(frequencyHz / 1e3));
    const noise = CMatrix.from(array.ports, array.ports, () => complex(normal(), normal()));
    return array.band.impedanceAt(frequencyHz).add(noise, ohms);
  };
  return { ...array, impedance: impedanceAt(F0), band: { ...array.band, impedanceAt, smooth: false } };
}

/** A block between the pins a and b, with its response from an AC sweep at the operating point. */
export async function measuredBlock(simulator, name, body) {
  const definitions = [`.subckt ${name} a b\n${body.trim()}\n.ends ${name}`];
  const cards = [
    { kind: "source", name: "Iprobe", nodes: ["0", "a"], dc: 0, ac: 1 },
    { kind: "instance", name: "X1", nodes: ["a", "0"], subcircuit: name },
  ];
  const circuit = { title: name, notes: [], definitions, subcircuits: [], cards, options: ["gshunt=1e-12"] };
  const plot = await simulate(simulator, circuit, {
    kind: "ac",
    sweep: "dec",
    points: 30,
    fromHz: F0 / 1e4,
    toHz: F0 * 100,
  });
  const frequenciesHz = complexVector(plot, "frequency").map(({ re }) => (Math.abs(re / F0 - 1) < 1e-9 ? F0 : re));
  const response = { frequenciesHz, impedances: complexVector(plot, "v(a)") };
  return { kind: "block", label: name, subcircuit: name, definitions, response, broadband: true };
}

const TRANSISTOR = ".model qtest npn (is=1e-16 bf=100 vaf=40 rb=12 re=1 rc=8 cje=0.5p cjc=0.2p tf=20p)";

/** A common-collector transistor with two capacitors. */
export function colpitts(emitterOhms = 1500, capacitance = "3p") {
  return `
${TRANSISTOR}
Vcc vcc b 3
Rtop vcc base 10k
Rbottom base b 27k
Cblock a base 100p
Q1 vcc base emitter qtest
C1 base emitter ${capacitance}
C2 emitter b ${capacitance}
Re emitter b ${emitterOhms}`;
}

export const CROSS_COUPLED = `
${TRANSISTOR}
Vcc vcc b 3
L1 vcc left 100n
L2 vcc right 100n
Q1 left right tail qtest
Q2 right left tail qtest
Rtail tail b 1k
Ca a left 1n
Cb right b 1n`;
