// What a design costs in supply power and in noise, and so what it is worth on receive and on transmit.
import type { ArrayState } from "../../array/array.js";
import { bench, benchVolts, PROBE } from "../../circuit/measure-block.js";
import { simulate } from "../../circuit/simulate.js";
import { realVector, type Simulator } from "../../circuit/simulator.js";
import { simulatedBalances } from "../../evaluate/observe.js";
import type { Problem } from "../../evaluate/problem.js";
import { type Score, scoreFrom } from "../../evaluate/score.js";
import { stressesOf } from "../../evaluate/stress.js";
import { fromDb, sum, toDb } from "../../math/real.js";
import { type Balance, powerOf } from "../../network/balance.js";
import type { Component } from "../../network/component.js";
import { impedanceOf } from "../../network/impedance.js";
import type { Block } from "../../network/network.js";
import { solveDesign } from "../../network/solver.js";
import { circuitsIn, type Terminations } from "../../network/terminations.js";

const BOLTZMANN = 1.380649e-23;
/** SPICE's 27 °C, which the passive parts are taken to be at too. */
const AMBIENT_KELVIN = 300.15;

export interface Receiver {
  /** In dB. */
  noiseFigure: number;
  /** Of what the antenna sees, in kelvin. */
  skyTemperature: number;
}

/** A design in SPICE. Each value in dB is the worst over the band and the directions. */
export interface Standing extends Score {
  /** On receive, above an arbitrary level. */
  snrDb: number;
  /** The gain when the source's available power and the supplies' both count. */
  transmitDbi: number;
  efficiencyWithDc: number;
}

/** What the supplies give at the operating point. */
export async function supplyWatts(simulator: Simulator, block: Block): Promise<number> {
  const supplies = block.components!.filter(({ kind }) => kind === "supply");
  if (supplies.length === 0) return 0;
  const plot = await simulate(simulator, bench(block), { kind: "op" });
  const watts = ({ designator, nodes: [plus, minus] }: Component) =>
    (benchVolts(plot, block, minus)[0].re - benchVolts(plot, block, plus)[0].re) *
    realVector(plot, `i(v.xblock.${designator})`)[0];
  return sum(supplies.map(watts));
}

export async function standingOf(
  simulator: Simulator,
  problem: Problem,
  design: Terminations,
  receiver: Receiver,
): Promise<Standing> {
  const [balances, watts] = await Promise.all([
    simulatedBalances(simulator, problem, design),
    Promise.all(circuitsIn(design).map((block) => supplyWatts(simulator, block))),
  ]);
  const dcWatts = sum(watts);
  const transmit = problem.cases.map(({ array, wanted }) => {
    const balance = balances.get(array)!;
    return powerOf(wanted, balance) / (balance.available + dcWatts);
  });
  const { radiated, available, reflected } = balances.get(problem.array)!;
  return {
    ...scoreFrom(problem, (array) => balances.get(array)),
    snrDb: await snrDbOf(problem, design, balances, receiver, (block, f) => noiseOhms(simulator, block, f)),
    transmitDbi: toDb(Math.min(...transmit)),
    efficiencyWithDc: radiated / (Math.max(available - reflected, 0) + dcWatts),
  };
}

/** At its worst over the band and the directions, above an arbitrary level. `noiseAt` is as `noiseOhms`. */
export async function snrDbOf(
  problem: Problem,
  design: Terminations,
  balances: ReadonlyMap<ArrayState, Balance>,
  receiver: Receiver,
  noiseAt: (block: Block, frequencyHz: number) => Promise<number> | number,
): Promise<number> {
  const ratios = problem.cases.map(async ({ array, wanted }) => {
    const [balance, f] = [balances.get(array)!, array.frequencyHz];
    // What leaves the source and is not radiated warms some resistance. A circuit's negative one counts as its noise.
    const excesses = circuitsIn(design).map(async (block) => {
      const { ampsRms } = stressesOf(design, array, balance.currents.column(0)).get(block)!;
      return ((await noiseAt(block, f)) - impedanceOf(block, f).re) * ampsRms ** 2;
    });
    const warming = balance.available - balance.reflected - balance.radiated + sum(await Promise.all(excesses));
    return powerOf(wanted, balance) / noiseOf(balance, warming, receiver);
  });
  return toDb(Math.min(...(await Promise.all(ratios))));
}

export function against(design: Standing, built: Standing): { snrChangeDb: number; transmitChangeDb: number } {
  return { snrChangeDb: design.snrDb - built.snrDb, transmitChangeDb: design.transmitDbi - built.transmitDbi };
}

/**
 * One-port loads keep the antenna reciprocal. So the signal goes as the realized gain, and the noise of the sky and of
 * each resistance reaches the receiver as its share of the transmitted power.
 */
function noiseOf({ radiated, available }: Balance, warming: number, { noiseFigure, skyTemperature }: Receiver): number {
  return (
    radiated * skyTemperature + Math.max(warming, 0) * AMBIENT_KELVIN + available * 290 * (fromDb(noiseFigure) - 1)
  );
}

const noises = new WeakMap<Block["response"], Map<number, Promise<number>>>();

/** A circuit's noise, as the resistance at ambient temperature that would make as much. */
export function noiseOhms(simulator: Simulator, block: Block, frequencyHz: number): Promise<number> {
  const known = noises.get(block.response) ?? noises.set(block.response, new Map()).get(block.response)!;
  const measure = async () => {
    const plot = await simulate(simulator, bench(block), {
      kind: "noise",
      output: "a",
      source: PROBE.name,
      frequencyHz,
    });
    return realVector(plot, "onoise_spectrum")[0] ** 2 / (4 * BOLTZMANN * AMBIENT_KELVIN);
  };
  return known.get(frequencyHz) ?? known.set(frequencyHz, measure()).get(frequencyHz)!;
}

/** The peak current in each block of a design, at the design frequency and the source's power. */
export function ampsIn(array: ArrayState, design: Terminations): (block: Block) => number {
  const currents = solveDesign(array, design)?.currents;
  const stresses = currents && stressesOf(design, array, currents);
  return (block) => (stresses ? Math.SQRT2 * stresses.get(block)!.ampsRms : 0);
}
