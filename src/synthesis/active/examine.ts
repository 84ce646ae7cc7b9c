// The tests that a candidate must pass, and the stopper that cures a device's own oscillation.
import { assessStability } from "../../evaluate/stability/assess.js";
import { hertz, type Stability } from "../../evaluate/stability/stability.js";
import { once } from "../../once.js";
import type { Candidate } from "./candidate.js";
import { compressionOf } from "./compression.js";
import type { ActiveContext } from "./context.js";
import { type DeviceSpread, type SpreadCase, spreadOf } from "./spread.js";
import { TOPOLOGIES, type TopologyName } from "./topologies.js";

export interface Winner extends Candidate {
  spread: DeviceSpread;
  /** Elements off tune bring it below `built`, whatever its devices do. So its spread is the brief one. */
  frail?: boolean;
  /** If it has stoppers: their value, and the oscillation that they damp. */
  damping?: Damping;
  /** A sentence on what forbids values with a higher figure. */
  forbidden?: string;
  /** The test that it fails, if it is reported all the same. */
  failure?: Loss;
}

/** Why a circuit lost. */
export interface Loss {
  /** In words that follow a comma, with the full stop. */
  fault: string;
  /** The trouble is with a model, the data or the simulator, and says nothing against the circuit. */
  unknown?: boolean;
}

export const NO_OPERATING_POINT: Loss = {
  fault: "ngspice finds no operating point for it. Try another active.supply or model, or the other --engine.",
  unknown: true,
};

/** What a device does by itself, far above the design frequency: it oscillates there, or only has gain enough to. */
interface Parasitic {
  frequencyHz: number;
  oscillates: boolean;
}

export type Damping = Parasitic & { ohms: number };

export interface Rejection extends Loss {
  candidate?: Candidate;
  parasitic?: Parasitic;
  /** The case of the spread that it failed in. */
  weak?: SpreadCase;
}

/** The stoppers to try, in turn. Each damps more than the last, and costs more gain and adds more noise. */
const STOPPER_OHMS = { transistor: [22, 47, 100], "op-amp": [330, 100, 33] };
/** Above these multiples of the design frequency, an oscillation or a negative resistance is the device's own. */
const PARASITIC_FROM = { oscillation: 2, gain: 5 };

export function isWinner(result: Winner | Rejection): result is Winner {
  return "spread" in result;
}

/** The lowest figure across the spread. */
export function lowestOf({ spread }: Winner): number {
  return Math.min(...spread.rows.map(({ lowDbi }) => lowDbi));
}

/** Whether it is worth having, and stays above `built` when both are at their worst. */
export function holds({ base, settings }: ActiveContext, winner: Winner, worthwhileDb = settings.worthwhile): boolean {
  if (winner.met !== base.met) return winner.met;
  return winner.dbi >= base.dbi + worthwhileDb && lowestOf(winner) > winner.spread.baseLowDbi;
}

/** Nine boards in ten lose about this share of what the worst corner of the spread does. */
export const CORNER_SHARE = 0.5;

/** Between two that both hold or both do not, by what nine boards in ten are likely to reach. */
export function isBetter(context: ActiveContext, one: Winner, other: Winner, byDb = 0): boolean {
  if (holds(context, one) !== holds(context, other)) return holds(context, one);
  const likely = (winner: Winner) => winner.merit - CORNER_SHARE * (winner.dbi - lowestOf(winner));
  return likely(one) > likely(other) + byDb;
}

/** Stable by its poles, in every case of its spread, and in a kicked transient. */
export async function examine(context: ActiveContext, candidate: Candidate): Promise<Winner | Rejection> {
  const { array, broadband, technology } = context;
  let { stability } = candidate;
  if (stability.verdict === "stable") {
    const { terminations } = candidate;
    const kicked = once(() => assessStability({ array, broadband, terminations, simulator: technology.simulator }));
    const spread = await spreadOf(context, candidate, () => {
      if (context.brief) void compressionOf(context, candidate); // a brief search takes the first that passes
      kicked().catch(() => {});
    });
    if (spread.weak) {
      const { weak } = spread;
      const { cause, stability: there } = weak;
      const unknown = there?.verdict !== "unstable";
      const fault = `it is stable as designed, but not ${unknown ? "known to be " : ""}with ${cause}. ${there?.reason ?? "ngspice cannot solve it there."}`;
      return { candidate, fault, unknown, weak, parasitic: there && parasiticOf(there, array.frequencyHz) };
    }
    context.onWait();
    stability = await kicked();
    if (stability.verdict === "stable") return { ...candidate, stability, spread };
  }
  const fault = `${stability.verdict === "unstable" ? "it is unstable" : "its stability is undetermined"}. ${stability.reason}`;
  const unknown = stability.verdict === "undetermined";
  return {
    candidate: { ...candidate, stability },
    fault,
    unknown,
    parasitic: parasiticOf(stability, array.frequencyHz),
  };
}

function parasiticOf({ poles, transient, bandHz, neededBandHz }: Stability, designHz: number): Parasitic | undefined {
  const growing = [...poles, ...(transient ? [transient] : [])].filter(({ sigmaPerSecond }) => sigmaPerSecond! > 0);
  const own = growing.find(({ frequencyHz }) => frequencyHz! > PARASITIC_FROM.oscillation * designHz);
  if (own) return { frequencyHz: own.frequencyHz!, oscillates: true };
  // On narrow data every circuit is active where Z is not known, and no stopper would change that.
  const isWide = bandHz && bandHz[1] > 2 * bandHz[0];
  const top = neededBandHz?.[1] ?? 0;
  return isWide && growing.length === 0 && top > Math.max(PARASITIC_FROM.gain * designHz, bandHz[1])
    ? { frequencyHz: top, oscillates: false }
    : undefined;
}

/** Keeps one topology's stopper from one try to the next, and raises it while the device oscillates by itself. */
export class Damper {
  private damping?: Damping;

  constructor(
    private readonly context: ActiveContext,
    private readonly topology: TopologyName,
  ) {}

  async run(trial: (context: ActiveContext) => Promise<Winner | Rejection>): Promise<Winner | Rejection> {
    for (;;) {
      const { context, damping } = this;
      const stopperOhms = damping?.ohms ?? 0;
      const result = await trial({ ...context, technology: { ...context.technology, stopperOhms } });
      if (isWinner(result)) return { ...result, damping };
      const ladder = STOPPER_OHMS[TOPOLOGIES[this.topology].device];
      const ohms = ladder[ladder.indexOf(stopperOhms) + 1];
      if (!result.parasitic || !ohms) return result;
      this.damping = { ...(damping ?? result.parasitic), ohms };
    }
  }

  /** A sentence to add to the reason for a loss; empty without a stopper. */
  get note(): string {
    const { damping } = this;
    return damping
      ? ` It had a stopper of ${damping.ohms} ohm, against ${damping.oscillates ? "an oscillation at" : "gain up to"} ${hertz(damping.frequencyHz)}.`
      : "";
  }
}
