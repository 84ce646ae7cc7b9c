// The main job from settings to result, without files.
import type { AntennaArray, ArrayState } from "../../array/array.js";
import { fitBroadbandBy } from "../../array/broadband/broadband.js";
import { InputError, type Warning } from "../../errors.js";
import { electricalSize } from "../../evaluate/size.js";
import { unlessNotRecorded } from "../../import/recording.js";
import { type Complex, fromPair, toPair } from "../../math/complex.js";
import { toDb } from "../../math/real.js";
import { holdingLoads } from "../../network/ideal.js";
import { loadOhmsAt } from "../../network/mounting.js";
import type { Terminations } from "../../network/terminations.js";
import type { Means } from "../means.js";
import { sceneOf } from "../scene.js";
import type { Settings } from "../settings/schema.js";
import type { Realized } from "./bench.js";
import { describeDesign } from "./describe.js";
import { Designer } from "./designer.js";
import { Designs } from "./designs.js";
import { drivenPortOf, rankingOf } from "./driven-port.js";
import { checkModel } from "./model-check.js";
import { buildOf, readinessOf } from "./readiness.js";
import { recommended } from "./recommend.js";
import { DESIGN_NAMES, type DesignName, type Result, WITH_PARTS } from "./result.js";
import { stockOf } from "./stock.js";
import type { Study } from "./study.js";
import { targetOf } from "./target.js";
import { gainAlternative, tradeOffsOf } from "./trade-offs.js";

/** A board that exists: its array as measured, and the parts of the design that `build` names. */
export interface Assembled {
  array: AntennaArray;
  built: Terminations;
  /** Whether the parts were only stepped by hand, so that the array is still the model. */
  unbuilt?: boolean;
}

/** Up to so many ports, a broadband model is fitted sooner than another thread gets up to speed. */
const FITTED_HERE = 4;

export async function runStudy(
  settings: Settings,
  only: readonly DesignName[],
  means: Means,
  assembled?: Assembled,
): Promise<Study> {
  const { progress, warn, warnings } = means;
  await progress.step("array", 0);
  const scene = await sceneOf(settings, means, assembled?.array);
  const { searchAside } = means;
  const aside = searchAside && only.some((name) => WITH_PARTS.includes(name)) && scene.array.ports > FITTED_HERE;
  // Where that thread fails, the model is fitted here, and so any error of the fit itself comes again.
  const fitting = aside ? fitBroadbandBy(scene.array, searchAside).catch(() => undefined) : undefined;
  const stock = stockOf(settings, means, scene.board);
  const { designer, table } = assembled
    ? {
        designer: new Designer(scene, settings, { driven: assembled.built.driven }, stock, assembled.built),
        table: undefined,
      }
    : await drivenPortOf(scene, settings, stock, rankingOf(only), (share) =>
        progress.step("driven port", 0.05 + 0.3 * share),
      );
  const measured = assembled !== undefined && !assembled.unbuilt;
  const made = new Designs(designer, means);
  const { array, source } = scene;
  const { problem } = designer;
  if (only.includes("active")) await made.active.device(); // a bad file is refused before the long work
  if (only.includes("given") && !(await made.given()) && only.length < DESIGN_NAMES.length)
    warn("There is no given design: the design file has no loads, and its array no sources of its own.", "no-design");
  // This search needs no simulator, so it is done while that starts.
  if (only.includes("built")) {
    await progress.step("parts for built", 0.35);
    await designer.built();
  }
  await progress.step("broadband model", 0.38);
  made.bench.fitted = await fitting;
  progress.report("broadband model", 0.39);
  const broadband = made.bench.broadband();

  // The active search mostly waits for the simulator, and the other designs are worked out meanwhile.
  if (only.includes("active")) made.active.begin();
  // The hand-off has Z on the whole grid, and a solver keeps what it has solved there.
  const grid = broadband.model && array.band?.smooth ? array.band.frequenciesHz.toReversed() : [];
  means.meanwhile?.(grid.map((f) => () => array.band!.impedanceAt(f)));
  const study = { array, broadband, made, terminations: {}, necDecks: {} } as Study;
  const designs: Result["designs"] = {};
  const alerts = new Map<DesignName, Warning[]>();
  const names = DESIGN_NAMES.filter((name) => only.includes(name));
  const described = async (name: DesignName, realized: Realized) => {
    const design = await describeDesign(name, realized, made, measured);
    return { name, realized, design };
  };
  // One design is chosen while the simulator sweeps those before it.
  const pending: ReturnType<typeof described>[] = [];
  for (const [index, name] of names.entries()) {
    await progress.step(name, 0.4 + (0.55 * index) / names.length);
    const realized = await made.realize(name);
    if (realized) pending.push(described(name, realized));
    pending.at(-1)?.catch(() => {});
  }
  for (const { name, realized, design } of await Promise.all(pending)) {
    designs[name] = design;
    alerts.set(name, realized.alerts);
    study.terminations[name] = realized.terminations;
    const loadsOhms = equivalentLoads(array, realized);
    const solved = await array
      .fullWave?.({ ...problem, loadsOhms, title: `${settings.name}: the ${name} design` })
      .catch(unlessNotRecorded(warn, "The check of new loads in nec2c"));
    if (solved) [design.fullWaveDirectivityDbi, study.necDecks[name]] = [solved.directivityDbi, solved.deck];
  }
  if (names.join() === "ideal" && !designs.ideal) throw new InputError(warnings.at(-1));

  const feasibility = await made.active.feasibility(names, designs.active);
  study.wideband = designs.active && (await made.active.search()).wideband;
  const choice = recommended(designs, feasibility, settings.currents !== undefined, (name) =>
    designer.scoreOf(study.terminations[name]!),
  );
  const build = assembled ? (settings.build ?? "built") : buildOf(designs, choice, settings.build);
  const chosen =
    choice && WITH_PARTS.includes(choice) && !assembled && !settings.currents ? designs[choice] : undefined;
  const withObjectiveGain = chosen && (await gainAlternative(made, chosen));
  const tradeOffs = chosen && (choice === "built" || choice === "fed") ? await tradeOffsOf(made, choice, chosen) : [];
  const checked = measured ? undefined : (build ?? choice ?? (designs.given && "given"));
  const modelCheck =
    checked &&
    (await checkModel(
      designer,
      { name: checked, design: designs[checked]!, terminations: study.terminations[checked]! },
      means.simulator,
    ));
  const facts = {
    schema: 1 as const,
    name: settings.name,
    array: array.description,
    frequencyHz: array.frequencyHz,
    ports: array.ports,
    driven: problem.driven + 1,
    directionDeg: problem.direction,
    ...(problem.cases.length > 1 && { directionsDeg: problem.cases.map(({ direction }) => direction) }),
    ...(scene.bandsHz.length > 0 && { bandsHz: scene.bandsHz }),
    ...(array.radiation.overGround && { infiniteGround: { builtIn: settings.array.model === "monopole" } }),
    polarization: problem.polarization,
    objective: problem.objective,
    source: { impedanceOhms: toPair(source.ohms), powerDbm: Number((toDb(source.availableWatts) + 30).toFixed(9)) },
    impedanceOhms: array.impedance.toRows().map((row) => row.map(toPair)),
    ...electricalSize(array, settings.array.model === "isotropic", settings.enclosingRadius),
    target: targetOf(problem, scene.target, settings.currents !== undefined),
    ...(table && { drivenPorts: table }),
    designs,
    recommended: choice,
    build,
    ...(tradeOffs.length > 0 && { tradeOffs }),
    ...(withObjectiveGain && { withObjectiveGain }),
    ...(modelCheck && { modelCheck }),
    feasibility,
    broadband: broadband.summary,
  };
  const { cautionsOn, reasonFor, findingInWords } = await means.wording();
  for (const { message, code } of cautionsOn(facts, alerts, problem, settings)) warn(message, code);
  const { verdict, findings } = readinessOf(facts, settings);
  const readiness = { verdict, reasons: findings.map((finding) => findingInWords(finding, facts)) };
  const recommendedReason = reasonFor(facts, settings.minEfficiency);
  study.result = { ...facts, recommendedReason, readiness, warnings };
  return study;
}

/** What each port sees, with every fed port but the driven one as the load that passes its current. */
function equivalentLoads(
  { impedance, frequencyHz }: ArrayState,
  { terminations, figures }: Realized,
): (Complex | null)[] {
  const holding = holdingLoads(impedance, figures.currents.map(fromPair));
  return loadOhmsAt(terminations, frequencyHz).map(
    (z, port) => z ?? (port === terminations.driven ? null : holding[port]),
  );
}
