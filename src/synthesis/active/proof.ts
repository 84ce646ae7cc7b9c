// The last tests, which only the winner of a search takes: its devices' ratings, power-up and overload.
import { formatQuantity } from "../../formats/quantity.js";
import { type Stresses, stressesIn } from "./bias.js";
import type { ActiveContext } from "./context.js";
import { ampsIn } from "./costs.js";
import { holds, type Winner } from "./examine.js";
import { type Recovery, recoveryOf } from "./recovery.js";

export interface Proof extends Partial<Recovery> {
  /** By port. */
  stresses: Map<number, Stresses>;
  /** What it did without its clamps. */
  cured?: string;
}

/** The verdict goes by finer figures than the search, so a design that has this share of the advantage is tried too. */
const NEARLY = 0.5;

/** The transients are spent only on a design that could be feasible, or with `always`. `burstVolts` tells that they ran. */
export async function proofOf(context: ActiveContext, winner: Winner, always: boolean): Promise<Proof> {
  const { array, technology, settings, brief } = context;
  const amps = ampsIn(array, winner.terminations);
  const each = [...winner.circuits].map(async ([port, { assembly, block }]) => {
    return [port, await stressesIn(technology, assembly, amps(block))] as const;
  });
  const stresses = new Map(await Promise.all(each));
  const parts = [...stresses.values()].flatMap(({ components }) => components);
  const [excess] = parts.flatMap((part) => excessesOf(part, 1 + settings.supplyTolerance));
  if (excess) return { stresses, failure: { fault: excess } };
  if (
    winner.stability.verdict !== "stable" ||
    !(always || (!brief && holds(context, winner, NEARLY * settings.worthwhile)))
  )
    return { stresses };
  if (![...stresses.values()].every(({ components }) => components.some(({ kind }) => kind === "supply"))) {
    const fault =
      "it has no supply among its own cards, so its power-up, its overload and what it draws are not known. Put its DC voltage sources in the .subckt itself, with real devices.";
    return { stresses, failure: { fault, unknown: true } };
  }
  return { stresses, ...(await recoveryOf(context, winner, stresses)) };
}

/** With the highest supply, and the signal's peak. */
function excessesOf({ designator, value, ratings, stress, ampsPeak }: Stresses["components"][number], supply: number) {
  const limits = [
    { taken: stress!.voltsPeak, rated: ratings?.volts, unit: "V" },
    { taken: ampsPeak!, rated: ratings?.amps, unit: "A" },
  ];
  return limits.flatMap(({ taken, rated = Infinity, unit }) => {
    if (supply * taken <= rated) return [];
    const [bears, limit] = [supply * taken, rated].map((each) => formatQuantity(each, unit, 3));
    return `it puts ${bears} on ${designator}, and ${value} is rated ${limit}. Lower the supply or source.power, or take a stronger device.`;
  });
}
