// The active design as the source's power rises: a balance of first harmonics, with each circuit's impedance taken
// from its transients at the current that the array gives it.
import { simulatedScore } from "../../evaluate/observe.js";
import { scoreOf } from "../../evaluate/score.js";
import { type Complex, ZERO } from "../../math/complex.js";
import { fromDb, toDb } from "../../math/real.js";
import type { Element } from "../../network/element.js";
import { type Block, series } from "../../network/network.js";
import { mapDesign, type Terminations } from "../../network/terminations.js";
import type { Candidate } from "./candidate.js";
import type { ActiveContext } from "./context.js";
import { ampsIn } from "./costs.js";
import { LargeSignal } from "./large-signal.js";

export interface Compression {
  /** The source power at which half of the advantage over `built` is lost; null if that was not seen. */
  halfDbm: number | null;
  /** What is lost at the source's own power; null if the circuits could not be followed that far. */
  lossDb: number | null;
}

const STEP_DB = 1;
const MOST_STEPS = 70;
/** Far past compression, the circuits are outside their models. */
const FOLLOWED_PAST_DB = 10;
/** What counts as compression where there is no advantage to lose half of. */
const NOTICED_DB = 0.25;

const known = new WeakMap<Terminations, Promise<Compression>>();

/** It is worked out once, so it may be begun while the simulator has nothing else to do, and awaited later or never. */
export function compressionOf(context: ActiveContext, candidate: Candidate): Promise<Compression> {
  const { terminations } = candidate;
  if (known.has(terminations)) return known.get(terminations)!;
  const compression = walked(context, candidate);
  compression.catch(() => {});
  known.set(terminations, compression);
  return compression;
}

/** Transients that stop settling are no evidence of compression, so they end the walk and give no power. */
async function walked(context: ActiveContext, candidate: Candidate): Promise<Compression> {
  const { problem, base, parts, technology } = context;
  const follower = new DrivenCircuit(context, candidate);
  const sourceDbm = toDb(parts.source.availableWatts) + 30;
  const half = candidate.dbi > base.dbi ? (candidate.dbi + base.dbi) / 2 : candidate.dbi - NOTICED_DB;
  let halfDbm: number | null = null;
  let previous = { dbm: follower.quietDbm(), dbi: candidate.dbi };
  let atSource = sourceDbm <= previous.dbm ? await follower.settle(sourceDbm) : undefined;
  for (let step = 0; step < MOST_STEPS && (halfDbm === null || previous.dbm < sourceDbm); step++) {
    const dbm = previous.dbm < sourceDbm ? Math.min(previous.dbm + STEP_DB, sourceDbm) : previous.dbm + STEP_DB;
    const design = await follower.settle(dbm);
    if (!design) break;
    if (dbm === sourceDbm) atSource = design;
    const { dbi } = scoreOf(problem, design);
    if (dbi < half) halfDbm ??= previous.dbm + ((dbm - previous.dbm) * (previous.dbi - half)) / (previous.dbi - dbi);
    previous = { dbm, dbi };
    if (halfDbm !== null && sourceDbm > halfDbm + FOLLOWED_PAST_DB) break;
  }
  if (!atSource) return { halfDbm, lossDb: null };
  const dbiOf = async (design: Terminations) => (await simulatedScore(technology.simulator, problem, design)).dbi;
  return { halfDbm, lossDb: (await dbiOf(candidate.terminations)) - (await dbiOf(atSource)) };
}

/** Follows the steady state from one power to the next. */
class DrivenCircuit {
  private readonly signals: Map<number, LargeSignal>;
  private readonly changes = new Map<number, Complex>();

  constructor(
    private readonly context: ActiveContext,
    private readonly candidate: Candidate,
  ) {
    this.signals = new Map(
      [...candidate.circuits].map(([port, circuit]) => [port, new LargeSignal(context.technology, circuit)]),
    );
  }

  /** A power at which no circuit's RF current is above a fiftieth of its bias. */
  quietDbm(): number {
    const amps = ampsIn(this.context.array, this.designAt(0));
    const shares = [...this.candidate.circuits.values()].map(({ block, biasAmps }) => amps(block) / biasAmps);
    return Math.floor(-2 * toDb(50 * Math.max(...shares)));
  }

  /** The design with its circuits as they are at this power; undefined if there is no steady state to be found. */
  async settle(dbm: number): Promise<Terminations | undefined> {
    // Whole steps settle a small signal at once. Where they do not close in, parts of a step do.
    for (let round = 0, share = 1, before = Infinity; round < 400; round++) {
      const design = this.designAt(dbm);
      const amps = ampsIn(this.context.array, design);
      const asked = [...this.signals].map(async ([port, signal]) => {
        return [port, await signal.changeAt(amps(this.candidate.circuits.get(port)!.block))] as const;
      });
      let moved = 0;
      for (const [port, change] of await Promise.all(asked)) {
        if (!change) return undefined;
        const held = this.changes.get(port) ?? ZERO;
        moved = Math.max(moved, change.sub(held).abs() / (change.abs() + 1e-3));
        this.changes.set(port, held.add(change.sub(held).mul(share)));
      }
      if (moved < 1e-3) return design;
      if (moved > before / 2) share = round < 40 ? 0.4 : 0.1;
      before = moved;
    }
    return undefined;
  }

  private designAt(dbm: number): Terminations {
    const { terminations, circuits } = this.candidate;
    const changed = (leaf: Element | Block) => {
      const [port] = [...circuits].find(([, { block }]) => block === leaf) ?? [-1];
      const { re, im } = this.changes.get(port) ?? ZERO;
      // An inductor of either sign stands for the reactance: as a capacitor, a small change would be farads, and swamp
      // the simulator's digits. The circuit stays last, on the reference, since a vendor's model may refer to node 0.
      const change: Element[] = [
        { kind: "resistor", value: re },
        { kind: "inductor", value: im / (2 * Math.PI * terminations.frequencyHz) },
      ];
      return series(...change.filter(({ value }) => value !== 0), leaf);
    };
    const source = { ...terminations.source, availableWatts: fromDb(dbm - 30) };
    return { ...mapDesign(terminations, () => ({ onePort: changed })), source };
  }
}
