import type { AntennaArray } from "../../array/array.js";
import type { Broadband } from "../../array/broadband/broadband.js";
import type { Device } from "../../circuit/device.js";
import type { OwnNetlist } from "../../circuit/netlist.js";
import type { Simulator } from "../../circuit/simulator.js";
import type { Warn } from "../../errors.js";
import type { BandSweeper } from "../../evaluate/band.js";
import type { Problem } from "../../evaluate/problem.js";
import type { Detuning } from "../../evaluate/scatter/detuning.js";
import type { Score } from "../../evaluate/score.js";
import type { Complex } from "../../math/complex.js";
import type { PinStrays } from "../../network/component.js";
import type { Terminations } from "../../network/terminations.js";
import type { BuildRequest } from "../plans/built.js";
import type { Standing } from "./costs.js";
import type { ActiveSettings } from "./keys.js";
import type { Technology } from "./sizing.js";

export interface OwnCircuit {
  /** By port. */
  netlists: ReadonlyMap<number, OwnNetlist>;
  /** The values that each free parameter may take, ascending. */
  free: Record<string, number[]>;
  /** It is a part of `parts.own`, so nothing is put in series with it or into it. */
  exact: boolean;
}

/** What the active design is made from. */
export interface ActiveRequest {
  /** All that is asked, over the band. */
  problem: Problem;
  /** The same over the share of `active.bandwidth`, or why there is no such problem. */
  wideband?: Problem | string;
  array: AntennaArray;
  broadband: Broadband;
  simulator: Simulator;
  settings: ActiveSettings;
  /** The user's own transistor or op-amp. */
  device?: Device;
  /** The user's own circuit, in place of the library's. */
  own?: OwnCircuit;
  /** How far the elements may be off tune. */
  detuning?: Detuning;
  /** The score that passive designs are chosen by. */
  scoreOf: (design: Terminations) => Score;
  pins: PinStrays;
  /** The loads that hold the objective's best currents at the design frequency. */
  idealLoads: Complex[];
  /** For the passive parts around the circuits. */
  parts: BuildRequest;
  /** The best design of passive parts, and the figure of the best passive loads, ideal or not. */
  built: Terminations;
  passiveDbi: number;
  /** A design in SPICE, on the grid that results are judged on. */
  standingOf: (design: Terminations) => Promise<Standing>;
  /** Whether there is too little to gain for a circuit to be worth it. The search is then brief. */
  brief: boolean;
  /** Undefined without a broadband model. */
  sweeper?: BandSweeper;
  warn: Warn;
  /** Is told when the simulator has long runs before it, so that other work can be done. */
  onWait: () => void;
}

/** All that the search works from. */
export interface ActiveContext extends Pick<
  ActiveRequest,
  "problem" | "array" | "broadband" | "settings" | "parts" | "brief" | "detuning" | "onWait"
> {
  technology: Technology;
  /** The design that an active one has to improve on, with its figure. */
  base: Score & { terminations: Terminations };
}
