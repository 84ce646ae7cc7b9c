import type { Device } from "../../circuit/device.js";
import { InputError, type Warn } from "../../errors.js";
import { type Figures, OPTIMAL_DB } from "../../evaluate/figures.js";
import { BeyondPrecision } from "../../evaluate/observe.js";
import type { Problem } from "../../evaluate/problem.js";
import { nominalBoard } from "../../evaluate/scatter/boards.js";
import { scorerOf } from "../../evaluate/score.js";
import { linearStability } from "../../evaluate/stability/linear.js";
import { oneLine } from "../../formats/text.js";
import { fromDb, toDb } from "../../math/real.js";
import { negativePorts } from "../../network/ideal.js";
import type { Terminations } from "../../network/terminations.js";
import { once } from "../../once.js";
import { TYPICAL_BOARD } from "../../parts/board.js";
import type { NonFosterStudy } from "../../synthesis/active/active.js";
import { against, type Standing, standingOf } from "../../synthesis/active/costs.js";
import { idealLoadsOf } from "../../synthesis/active/ideal-loads.js";
import type { Alternative, Feasibility } from "../../synthesis/active/outcome.js";
import { type ActiveEvidence, isTooLittle, judgeFeasibility } from "../../synthesis/active/verdict.js";
import { bestPassive } from "../../synthesis/passive/best-passive.js";
import { optimalCurrents } from "../../synthesis/target.js";
import type { Means } from "../means.js";
import { gridOf } from "../scene.js";
import { passiveRivals } from "./active-alternatives.js";
import { ownActiveOf } from "./active-own.js";
import type { TestBench } from "./bench.js";
import { BAND_POINTS, type Designer } from "./designer.js";
import type { DesignName } from "./result.js";
import { drivenFigures } from "./target.js";

/** Whether a negative impedance can be built, and is worth it. Each step is worked out when it is first asked for. */
export class ActiveStudy {
  private readonly standings = new Map<Terminations, Promise<Standing>>();
  private readonly held: Parameters<Warn>[] = [];

  constructor(
    private readonly asked: Designer,
    private readonly bench: TestBench,
    private readonly means: Means,
  ) {}

  /** Reads the user's device and circuit, so that a bad file is refused before the long work. */
  readonly device = once(async (): Promise<Device | string | undefined> => {
    await this.own();
    return this.vendorDevice();
  });

  private readonly own = once(() => ownActiveOf(this.asked, () => this.vendorDevice(), this.means));

  /** What an active design is held against has none of the user's active parts. */
  private readonly passive = once(async (): Promise<Designer> => (await this.own())?.without ?? this.asked);

  /** The user's own transistor or op-amp, or why it cannot be read. Only a file that is not there stops the run. */
  private readonly vendorDevice = once(async (): Promise<Device | string | undefined> => {
    const { device } = this.asked.settings.active;
    if (!device) return undefined;
    const { readDevice } = await import("../../import/spice/library.js");
    try {
      const read = readDevice(device.file, device.name, this.means);
      return {
        ...read,
        ratings: { volts: device.maxVolts ?? read.ratings?.volts, amps: device.maxAmps ?? read.ratings?.amps },
      };
    } catch (error) {
      if (!(error instanceof InputError) || this.means.files.kindOf(device.file) !== "file") throw error;
      const cause = `The device${device.name === undefined ? "" : ` ${oneLine(device.name)}`} cannot be read. ${error.message}`;
      this.means.warn(`There is no active design. ${cause}`, "no-design");
      return cause;
    }
  });

  /** The objective's best currents, whatever target the user gave: their loads, and the most that any loads could give. */
  private readonly best = once(() => {
    const { problem, scene, settings } = this.asked;
    const figure = problem.objective === "directivity" ? "directivity" : "gain";
    const currentsIn = ({ array, wanted }: Problem["cases"][number]) =>
      optimalCurrents(array, wanted.rows, figure, () => {});
    const ceilings = this.asked
      .whole()
      .cases.filter(({ direction }) => direction === problem.direction)
      .map((each) => drivenFigures(each, currentsIn(each))[`${figure}Dbi`]);
    const idealLoads = idealLoadsOf(problem, settings.seed);
    return {
      idealLoads,
      negative: negativePorts(idealLoads, problem.driven),
      ceilingDbi: ceilings.includes(null) ? null : Math.min(...(ceilings as number[])),
      // A non-Foster load needs a port to stand at.
      overBand: scene.bandsHz.length > 0 && scene.array.ports - settings.parts.own.length > 1,
    };
  });

  /** The best ideal passive loads, from SPICE. `passive` has no match, so behind one it is those for gain that count. */
  private readonly idealPassive = once(async () => {
    const designer = this.asked;
    const { scene, settings } = designer;
    const forGain = settings.objective === "realized-gain" && settings.source.match && !this.best().overBand;
    const problem: Problem = forGain ? { ...designer.problem, objective: "gain" } : designer.fine();
    const { loads, bound } = (forGain ? bestPassive(problem, scene.target, settings.seed) : designer.optimum()).passive;
    const dbi = (await this.bench.realize(problem, designer.bare(loads))).worstDbi;
    const proved = !this.best().overBand && toDb(bound) - (dbi ?? -Infinity) <= OPTIMAL_DB;
    return { dbi, forGain, proved };
  });

  /** What an advantage is measured from. Over a band, real parts and their tanks may be the better. */
  private readonly benchmark = once(async () => {
    const designer = await this.passive();
    const [passive, built] = [await this.idealPassive(), await this.standingOf(await designer.built())];
    if (passive.dbi === null || !this.best().overBand) return { built, passive };
    const exact = await this.standingOf(await designer.nominal().built());
    return { built, passive: { ...passive, dbi: Math.max(passive.dbi, built.dbi, exact.dbi) } };
  });

  /** Lets the search run beside other work. Its warnings and errors wait for `search`, so their order is never chance. */
  begin(): void {
    this.searching().catch(() => {});
  }

  readonly search = once(async (): Promise<NonFosterStudy> => {
    const study = await this.searching();
    for (const warning of this.held) this.means.warn(...warning);
    return study;
  });

  private readonly searching = once(async (): Promise<NonFosterStudy> => {
    const [{ bench, means }, designer, own] = [this, await this.passive(), await this.own()];
    const { settings, scene } = designer;
    const { idealLoads, negative, ceilingDbi, overBand } = this.best();
    if (own ? !own.circuit : negative.length === 0 && !overBand) return { topologies: [] };
    const device = await this.device();
    if (typeof device === "string") return { topologies: [], skipped: device };
    const { passive, built } = await this.benchmark();
    if (passive.dbi === null)
      return { topologies: [], skipped: "No active circuit was tried: there is no figure to judge it by." };
    const brief = !own && isTooLittle(ceilingDbi ?? Infinity, passive.dbi, built, settings.active.worthwhile);
    if (brief && negative.length === 0) return { topologies: [] };
    const { studyNonFoster } = await import("../../synthesis/active/active.js");
    return studyNonFoster({
      problem: designer.whole(),
      wideband: this.widebandProblem(),
      array: scene.array,
      broadband: bench.broadband(),
      simulator: means.simulator,
      settings: settings.active,
      device,
      own: own?.circuit,
      detuning: designer.detuning(),
      scoreOf: (design) => designer.scoreOf(design),
      pins: {
        padFarads: settings.board?.pad ?? TYPICAL_BOARD.padFarads,
        viaHenries: settings.board?.via ?? TYPICAL_BOARD.viaHenries,
      },
      idealLoads,
      parts: await designer.buildRequest(),
      built: await designer.built(),
      passiveDbi: passive.dbi,
      standingOf: (design) => this.standingOf(design),
      brief,
      sweeper: bench.sweeper(),
      onWait: () => means.meanwhile?.([designer.fed]), // a rival
      warn: (...warning) => void this.held.push(warning),
    });
  });

  /** `figures` are those of `active`. */
  async feasibility(names: readonly DesignName[], figures?: Figures): Promise<Feasibility> {
    const evidence = await this.evidence(names, figures);
    const [judgement, { alternatives, search, own }] = [judgeFeasibility(evidence), evidence];
    const { preferred, verdict, advantageDb, advantageOverBuiltDb } = judgement;
    return {
      preferred,
      verdict,
      advantageDb,
      ...(advantageOverBuiltDb !== undefined && { advantageOverBuiltDb }),
      reasons: (await this.means.wording()).feasibilityInWords(judgement, evidence),
      alternatives,
      ...(search && search.topologies.length > 0 && { topologies: search.topologies }),
      ...(own?.part !== undefined && { ownActivePorts: own.ports }),
    };
  }

  /** What the designs asked for have shown. */
  private async evidence(names: readonly DesignName[], figures?: Figures): Promise<ActiveEvidence> {
    const { settings, scene, problem } = this.asked;
    const { negative, ceilingDbi, overBand } = this.best();
    const withParts = names.includes("built") || names.includes("active");
    const own = withParts ? await this.own() : undefined;
    const evidence: ActiveEvidence = {
      objective: settings.objective,
      negative: negative.map((port) => port + 1),
      overBand,
      ceilingDbi,
      worthwhileDb: settings.active.worthwhile,
      powerDbm: toDb(scene.source.availableWatts) + 30,
      use: settings.use,
      alternatives: [],
      own: own && {
        ports: own.ports.map((port) => port + 1),
        part: own.part,
        driven: own.ports.includes(problem.driven),
      },
      mismatchDb: withParts ? await this.mismatchDb() : undefined,
    };
    if (own && !own.circuit) {
      const input = { array: scene.array, broadband: this.bench.broadband(), terminations: await this.asked.built() };
      return { ...evidence, measured: linearStability(input) };
    }
    if (
      (!own && negative.length === 0 && !overBand) ||
      names.every((name) => ["given", "ideal", "clipped"].includes(name))
    )
      return evidence;
    Object.assign(evidence, withParts ? await this.benchmark() : { passive: await this.idealPassive() });
    if (!names.includes("active")) return evidence;
    const search = await this.search();
    const couldHelp = evidence.passive?.dbi !== null && (negative.length > 0 || search.topologies.length > 0);
    const alternatives = couldHelp ? await this.alternatives() : [];
    return { ...evidence, alternatives, search: { ...search, figures } };
  }

  /** Over a band, and only where the user asks for power or for a match. */
  private async mismatchDb(): Promise<number | undefined> {
    const { scene, settings } = this.asked;
    const whole = this.asked.whole();
    const asked =
      settings.objective === "realized-gain" || whole.constraints.some(({ under }) => under === "reflected");
    if (!asked || scene.bandsHz.length === 0) return undefined;
    const { worstS11Db } = scorerOf(nominalBoard(whole), await this.asked.built()).figuresOf(0);
    return worstS11Db < 0 ? -toDb(1 - fromDb(worstS11Db)) : undefined;
  }

  private async alternatives(): Promise<Alternative[]> {
    const { built } = await this.benchmark();
    const alternatives: Alternative[] = [];
    for (const [design, terminations] of await passiveRivals(await this.passive())) {
      try {
        const standing = await this.standingOf(terminations);
        const { dbi, met } = standing;
        alternatives.push({ design, driven: terminations.driven + 1, dbi, met, ...against(standing, built) });
      } catch (error) {
        if (!(error instanceof BeyondPrecision)) throw error; // one that cannot be simulated cannot be built
      }
    }
    return alternatives;
  }

  private standingOf(design: Terminations): Promise<Standing> {
    const { asked: designer, means, standings } = this;
    if (!standings.has(design))
      standings.set(design, standingOf(means.simulator, designer.fine(), design, designer.settings.active));
    return standings.get(design)!;
  }

  /** All that is asked, over the share of `active.bandwidth`; or why that cannot be known. */
  private widebandProblem(): Problem | string | undefined {
    const { scene, settings, problem } = this.asked;
    const { array } = scene;
    const share = settings.active.bandwidth;
    if (!share) return undefined;
    const edges: [number, number] = [array.frequencyHz * (1 - share / 2), array.frequencyHz * (1 + share / 2)];
    const { frequenciesHz = [], patternFrequenciesHz = [] } = array.band ?? {};
    const offered =
      patternFrequenciesHz === "any" ? gridOf({ array, bandsHz: [edges] }, BAND_POINTS.search) : patternFrequenciesHz;
    const known = offered.filter(
      (f) =>
        Math.abs(f / array.frequencyHz - 1) <= share / 2 + 1e-9 && f >= frequenciesHz[0] && f <= frequenciesHz.at(-1)!,
    );
    if (known.length < 3) return "it needs Z and patterns at three or more frequencies in the band.";
    return { ...scene.problemAt(known), driven: problem.driven };
  }
}
