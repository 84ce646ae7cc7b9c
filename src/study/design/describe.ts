// From a simulated design to its entry in the result.
import type { BandSweeper } from "../../evaluate/band.js";
import { type Figures, objectiveDbi, OPTIMAL_DB } from "../../evaluate/figures.js";
import { partsList } from "../../evaluate/parts-list.js";
import { peakOf } from "../../evaluate/peak.js";
import type { Problem } from "../../evaluate/problem.js";
import { withDips } from "../../evaluate/score.js";
import { assessStability } from "../../evaluate/stability/assess.js";
import { allPassive } from "../../evaluate/stability/linear.js";
import { toleranceOf } from "../../evaluate/tolerance.js";
import { formatQuantity } from "../../formats/quantity.js";
import { columnOf } from "../../math/cmatrix.js";
import { fromPair } from "../../math/complex.js";
import { valueOf } from "../../math/form.js";
import { toDb } from "../../math/real.js";
import { isPart } from "../../network/network.js";
import { writtenOf } from "../../network/stored.js";
import { allLeaves, knownBandOf, type Terminations } from "../../network/terminations.js";
import { TYPICAL_BOARD } from "../../parts/board.js";
import { PACKAGES } from "../../parts/packages.js";
import type { Optimum } from "../../synthesis/passive/optimum.js";
import type { Realized } from "./bench.js";
import type { Designs } from "./designs.js";
import { type Design, type DesignName, WITH_PARTS } from "./result.js";

/** A board that was `measured` has shown its strays already. */
export async function describeDesign(
  name: DesignName,
  realized: Realized,
  designs: Designs,
  measured = designs.designer.assembled !== undefined,
): Promise<Design> {
  const { terminations, figures, worstDbi, requirements } = realized;
  const { designer, bench } = designs;
  const {
    problem,
    settings,
    scene: { array },
  } = designer;
  const { simulator } = bench;
  const active = name === "active" ? (await designs.active.search()).active : undefined;
  const standsForSources = terminations.loads.some((load, port) => load && !figures.loadsOhms[port]);
  const written = writtenOf(terminations);
  const design: Design = {
    ...figures,
    driven: terminations.driven + 1,
    worstDbi,
    requirements,
    peak: peakOf(array.radiation, figures.currents.map(fromPair), problem),
    netlist: `${name}.cir`,
    ...written,
    networks: written.networks.map((words, port) => figures.loadsOhms[port] && words),
    stability:
      active?.stability ??
      (standsForSources
        ? allPassive()
        : await assessStability({ array, broadband: bench.broadband(), terminations, simulator })),
  };
  if (name === "reactive" || name === "passive") addBound(design, designer.optimum()[name], problem);
  const rating = PACKAGES[settings.parts.package].rating;
  const hasParts = WITH_PARTS.includes(name) || allLeaves(terminations).some(isPart);
  const parts = hasParts && partsList(terminations, array, figures.currents.map(fromPair), rating);
  const whole = () => ({ ...withDips(designer.whole(), designer.fine(), terminations), driven: terminations.driven });
  const { monteCarlo, seed } = settings;
  // The simulator sweeps while the trials are worked out.
  const [, typicalBoard, tolerance] = await Promise.all([
    !standsForSources && addBand(design, terminations, bench.sweeper()),
    parts && !active && !designer.scene.board && !measured && onTypicalBoard(designs, terminations),
    parts &&
      worstDbi !== null &&
      toleranceOf(simulator, whole(), active?.sampled ?? terminations, monteCarlo, seed, designer.detuning()),
  ]);
  return {
    ...design,
    ...(parts && { parts }),
    ...(typicalBoard && { typicalBoard }),
    ...(tolerance && { tolerance }),
    ...(active && { active: active.details }),
  };
}

async function onTypicalBoard({ bench, designer }: Designs, design: Terminations): Promise<Design["typicalBoard"]> {
  const { worstDbi, requirements, figures } = await bench.realize(designer.fine(), { ...design, board: TYPICAL_BOARD });
  const { directivityDbi, gainDbi, realizedGainDbi, s11Db } = figures;
  return { worstDbi, requirements, directivityDbi, gainDbi, realizedGainDbi, s11Db };
}

/** A bound speaks of the worst direction at the design frequency. */
export function boundOf(
  { bound, met }: Optimum,
  figures: Figures,
  problem: Problem,
): Pick<Design, "boundDbi" | "gapDb" | "optimal"> {
  const column = columnOf(figures.currents.map(fromPair));
  const worstShare =
    Math.min(...problem.cases.map(({ wanted }) => valueOf(wanted, column))) / valueOf(problem.wanted, column);
  const nominal = objectiveDbi(figures, problem.objective);
  const boundDbi = bound < Infinity ? toDb(bound) : null;
  const gapDb = boundDbi !== null && nominal !== null ? boundDbi - nominal - toDb(worstShare) : null;
  return { boundDbi, gapDb, optimal: met && gapDb !== null && Math.abs(gapDb) <= OPTIMAL_DB };
}

function addBound(design: Design, optimum: Optimum, problem: Problem): void {
  Object.assign(design, boundOf(optimum, design, problem));
  const { impossible, missed, leastOhms } = optimum;
  // The proof is for the design frequency, and says nothing of a match.
  for (const each of design.requirements)
    if (impossible && !each.met && missed.includes(each.name)) each.impossible = true;
  if (missed.length > 0)
    design.notes.push("These loads miss what was asked, and their bound is for loads that come as near as they do.");
  if (leastOhms > 0)
    design.notes.push(
      `The bound is for currents with a radiation resistance of at least ${formatQuantity(leastOhms, "ohm", 2)}; larger currents are lost in the rounding of Z.`,
    );
}

async function addBand(design: Design, terminations: Terminations, sweeper?: BandSweeper): Promise<void> {
  if (!sweeper) return;
  const sweepable = knownBandOf(terminations) !== undefined;
  const band = sweepable ? await sweeper.responseOf(terminations) : undefined;
  const why = sweepable
    ? "the broadband model is too coarse for these currents"
    : "no model follows the data of one of your own parts away from the design frequency";
  if (band) design.band = band;
  else design.notes.push(`There are no results over frequency: ${why}.`);
}
