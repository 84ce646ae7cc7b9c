// The active design away from its nominal conditions. Each case is simulated afresh, and its poles are found again.
import { bandSweep } from "../../circuit/measure-block.js";
import { simulatedScore } from "../../evaluate/observe.js";
import { arraysOf, type Problem } from "../../evaluate/problem.js";
import { type Boards, cornerBoards, drawnBoards, elementName, nominalBoard } from "../../evaluate/scatter/boards.js";
import { scoreOf, scorerOf } from "../../evaluate/score.js";
import { resembles } from "../../evaluate/stability/block-model.js";
import { linearStability } from "../../evaluate/stability/linear.js";
import { offTuneGrowth } from "../../evaluate/stability/off-tune.js";
import { describeGrowth, type Stability } from "../../evaluate/stability/stability.js";
import { boardAmong } from "../../evaluate/tolerance.js";
import { inPercent } from "../../formats/quantity.js";
import { maxBy, range } from "../../math/real.js";
import type { Block } from "../../network/network.js";
import { mapDesign, type Terminations } from "../../network/terminations.js";
import type { Candidate } from "./candidate.js";
import type { ActiveContext } from "./context.js";
import type { ActiveDetails } from "./outcome.js";
import { unlessSimulatorFailed } from "./sizing.js";
import { measureCircuit } from "./subcircuit.js";
import { optionsOf, STRAY_TOLERANCE, variationOn, variedAssembly } from "./variation.js";

/** One of a set of boards; or the nominal one with all its strays multiplied by a factor. */
export interface SpreadCase {
  cause: string;
  boards: Boards;
  board: number;
  strays?: number;
  /** Only its elements are off, so its circuits need no simulation. */
  elementsAlone?: boolean;
}

/** A case as it came out. Without `design` it could not be simulated. */
interface CaseOutcome extends SpreadCase {
  dbi: number;
  stability?: Stability;
  design?: { problem: Problem; terminations: Terminations; options: string[] };
}

export interface DeviceSpread {
  /** By linear algebra on the circuits' simulated impedances. */
  rows: (ActiveDetails["spread"][number] & { lowest: CaseOutcome })[];
  /** With all the strays multiplied by each factor, in ascending order; 1 is among them. */
  strays: { factor: number; dbi: number; stable: boolean }[];
  /** The lowest figure of `built` on the same boards. */
  baseLowDbi: number;
  /** The first case that is not stable. */
  weak?: CaseOutcome;
}

/** Combined trials for one circuit; a design of several circuits, or of little worth, gets fewer. */
const TRIALS = { most: 16, least: 6 };
/** Up to so many elements, every corner of their detuning is tried; above that, as many drawn corners as those have. */
const EVERY_CORNER = 5;
const STRAY_FACTORS = [2, 0.5, 1 + STRAY_TOLERANCE, 1 - STRAY_TOLERANCE];

/**
 * With `lastGroup`, it gives up after the first cause under which it is not stable. That is called when the simulator has
 * its last netlists from here, and is free for other work while their poles are found.
 */
export async function spreadOf(
  context: ActiveContext,
  candidate: Candidate,
  lastGroup?: () => unknown,
): Promise<DeviceSpread> {
  const strays = [{ factor: 1, dbi: candidate.dbi, stable: true }];
  const spread: DeviceSpread = { rows: [], strays, baseLowDbi: baseLowDbi(context, candidate) };
  const isStable = ({ stability }: CaseOutcome) => stability?.verdict === "stable";
  const boards = nominalBoard(context.problem);
  const strayCases = STRAY_FACTORS.map((strays) => ({ cause: `${strays} times the strays`, boards, board: 0, strays }));
  const groups = causesOf(context, candidate.circuits.size);
  for (const group of groups) {
    const last = group === groups.at(-1);
    const own = range(group.boards.problems.length - 1).map((k) => ({ ...group, board: k + 1 }));
    const running = [...own, ...(last ? strayCases : [])].map((each) => outcomeOf(context, candidate, each));
    if (last) lastGroup?.();
    const outcomes = await Promise.all(running);
    spread.weak ??= outcomes.find((each) => !isStable(each));
    if (lastGroup && spread.weak) return spread;
    const cases = outcomes.splice(0, own.length);
    const figures = [candidate.dbi, ...cases.map(({ dbi }) => dbi).filter(Number.isFinite)];
    const [lowDbi, highDbi, lowest] = [Math.min(...figures), Math.max(...figures), maxBy(cases, ({ dbi }) => -dbi)];
    spread.rows.push({ cause: group.cause, lowDbi, highDbi, stable: cases.every(isStable), lowest });
    strays.push(...outcomes.map((each) => ({ factor: each.strays!, dbi: each.dbi, stable: isStable(each) })));
  }
  strays.sort((a, b) => a.factor - b.factor);
  return spread;
}

/** The lowest figure with the elements alone off tune, which takes neither the simulator nor the poles. */
export function offTuneLowDbi(context: ActiveContext, terminations: Terminations): number {
  const boards = causesOf(context, 1).find(({ elementsAlone }) => elementsAlone)?.boards;
  return boards ? lowestOn(boards, terminations) : Infinity;
}

/** The lowest figure of `built` on the boards of a candidate's spread. */
export function baseLowDbi(context: ActiveContext, { circuits }: Candidate): number {
  const { dbi, terminations } = context.base;
  return Math.min(dbi, ...causesOf(context, circuits.size).map(({ boards }) => lowestOn(boards, terminations)));
}

function lowestOn(boards: Boards, design: Terminations): number {
  return Math.min(
    ...scorerOf(boards, design)
      .sample()
      .map(({ dbi }) => dbi),
  );
}

/** The same rows, each with the figure that SPICE gives for its lowest case. */
export function simulatedRows({ technology }: ActiveContext, { dbi, spread }: Candidate & { spread: DeviceSpread }) {
  const rows = spread.rows.map(async ({ lowest: { design }, ...row }) => {
    const there =
      design && (await simulatedScore(technology.simulator, design.problem, design.terminations, design.options));
    return { ...row, lowDbi: Math.min(dbi, there?.dbi ?? row.lowDbi) };
  });
  return Promise.all(rows);
}

/** Everything is at one end of its range or the other, which is harsher than a uniform draw. The cheapest cause is first. */
function causesOf({ problem, settings, parts, brief, detuning }: ActiveContext, circuits: number) {
  const { supplyTolerance, temperatures } = settings;
  const ends = (count: number, counts: (name: string) => boolean = () => true): Boards => {
    const boards = drawnBoards(problem, { detuning }, count, parts.seed);
    return {
      ...boards,
      draws: (name) => Array.from(boards.draws(name), (draw) => (counts(name) ? Math.sign(draw) : 0)),
    };
  };
  const alone = (...names: string[]): Boards => {
    const boards = cornerBoards(problem, {}, [names[0]]);
    return { ...boards, draws: (name) => boards.draws(names.includes(name) ? names[0] : name) };
  };
  const elements = range(problem.array.impedance.rows).map(elementName);
  const offTune = ends(2 ** Math.min(elements.length, EVERY_CORNER), (name) => elements.includes(name));
  const everyCorner = (name: string) =>
    offTune.problems.map((_, board) =>
      board > 0 && elements.includes(name) ? 2 * ((board >> elements.indexOf(name)) & 1) - 1 : 0,
    );
  const trials = brief ? TRIALS.least : Math.max(Math.round(TRIALS.most / circuits), TRIALS.least);
  const causes: Omit<SpreadCase, "board">[] = [
    { cause: `temperature ${temperatures.join(" to ")} °C`, boards: alone("temperature") },
    { cause: `supply ±${inPercent(supplyTolerance)}`, boards: alone("supply") },
    { cause: "the device's gain and speed", boards: alone("gain", "speed") },
  ];
  const boards = elements.length <= EVERY_CORNER ? { ...offTune, draws: everyCorner } : offTune;
  return [
    ...(detuning
      ? [{ cause: `the elements ±${inPercent(detuning.share)} off tune`, boards, elementsAlone: true }]
      : []),
    ...(brief ? [] : causes),
    { cause: `all causes together (${trials} trials)`, boards: ends(trials) },
  ];
}

/** A candidate in one case of the spread. */
export async function outcomeOf(context: ActiveContext, candidate: Candidate, each: SpreadCase): Promise<CaseOutcome> {
  const { array, broadband, settings, technology } = context;
  const { boards, board, strays, elementsAlone } = each;
  const variation = (subcircuit: string) => ({
    ...variationOn(boards, board, subcircuit, settings),
    ...(strays && { stray: () => strays }),
  });
  const [{ stray }, options] = [variation("board"), optionsOf(variation("board"))];
  const measured = await Promise.all(
    (elementsAlone ? [] : [...candidate.circuits.values()]).map(async ({ assembly, block }) => {
      const varied = variedAssembly(assembly, variation(block.subcircuit));
      return resembles((await measureCircuit(technology, block.subcircuit, varied, options)).block, block);
    }),
  ).catch(unlessSimulatorFailed);
  if (!measured) return { ...each, dbi: NaN };
  const { problem, design } = boardAmong(boards, board, withBlocks(candidate.terminations, measured));
  const layout = design.board && {
    ...design.board,
    padFarads: design.board.padFarads * stray("pad"),
    viaHenries: design.board.viaHenries * stray("via"),
  };
  const terminations = { ...design, board: layout };
  const outcome = { ...each, dbi: scoreOf(problem, terminations).dbi, design: { problem, terminations, options } };
  if (candidate.stability.verdict !== "stable") return outcome;
  const input = { array, broadband, terminations, verdictAlone: true };
  const stability = elementsAlone ? candidate.stability : linearStability(input);
  if (!boards.detuning || stability.verdict !== "stable") return { ...outcome, stability };
  const corner = range(array.ports).map((n) => boards.draws(elementName(n))[board]);
  const seek = elementsAlone && board === 1 && array.ports > EVERY_CORNER;
  const growth = offTuneGrowth(input, stability.poles, boards.detuning, [corner], seek);
  if (!growth) return { ...outcome, stability };
  const signs = growth.corner.map((end) => (end < 0 ? "−" : "+")).join(", ");
  const reason = `With its elements long or short by ${signs} ${inPercent(boards.detuning.share)}, it ${describeGrowth(growth.pole)}.`;
  return { ...outcome, stability: { ...stability, verdict: "unstable", reason, poles: [growth.pole] } };
}

/** The same design with these in the place of the blocks of their subcircuits' names. */
export function withBlocks(design: Terminations, blocks: readonly Block[]): Terminations {
  const other = (leaf: Block) => blocks.find(({ subcircuit }) => subcircuit === leaf.subcircuit) ?? leaf;
  return mapDesign(design, () => ({ onePort: (leaf) => (leaf.kind === "block" ? other(leaf) : leaf) }));
}

/** Boards of each circuit that SPICE measures for the tolerance run and the score. */
const SAMPLES = { usual: 30, brief: 6 };

/** The same design with samples of each circuit, whose parts, strays, devices and supply are uniform in their ranges. */
export async function withSamples(
  context: ActiveContext,
  { circuits, terminations, frail }: Candidate & { frail?: boolean },
): Promise<Terminations> {
  const { problem, parts, settings, technology, brief } = context;
  const frequenciesHz = arraysOf(parts.fine).map(({ frequencyHz }) => frequencyHz);
  const sweep = bandSweep(technology.frequencyHz, [Math.min(...frequenciesHz), Math.max(...frequenciesHz)]);
  const count = SAMPLES[brief || frail ? "brief" : "usual"];
  const boards = drawnBoards(problem, {}, count, parts.seed);
  const blocks = [...circuits.values()].map(async ({ assembly, block }) => {
    const drawn = range(count).map((k) => {
      const varied = variedAssembly(assembly, variationOn(boards, k + 1, block.subcircuit, settings));
      return measureCircuit(technology, block.subcircuit, varied, [], sweep).catch(unlessSimulatorFailed);
    });
    const samples = (await Promise.all(drawn)).flatMap((sample) =>
      sample ? (circuits.size > 1 ? withOwnModels(sample.block) : sample.block) : [],
    );
    return samples.length > 0 ? { ...block, samples } : block;
  });
  return withBlocks(terminations, await Promise.all(blocks));
}

/** Two circuits of one deck may have different samples of one device, so each gives its models names of its own. */
function withOwnModels(block: Block): Block {
  const models = block.definitions.slice(0, -1).join("\n");
  const names = new Set([...models.matchAll(/^\.(?:subckt|model) (\w+)/gm)].map(([, name]) => name));
  const renamed = (text: string) =>
    text.replace(/\w+/g, (word) => (names.has(word) ? `${word}_${block.subcircuit}` : word));
  return { ...block, definitions: block.definitions.map(renamed) };
}
