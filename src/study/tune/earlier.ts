// The result that the board was assembled from: read, checked against the design file, and made into parts again.
import * as z from "zod";
import { degreesBetween } from "../../array/geometry.js";
import { megahertz } from "../../array/sampled/sampled-network.js";
import { InputError, keyError, messageOf, optionError } from "../../errors.js";
import { OBJECTIVES } from "../../evaluate/problem.js";
import { formatComplex } from "../../formats/quantity.js";
import { quote } from "../../formats/text-file.js";
import { deeperThan } from "../../formats/yaml-document.js";
import { type Files, readText } from "../../import/files.js";
import { LIMITS } from "../../limits.js";
import { CMatrix } from "../../math/cmatrix.js";
import { fromPair } from "../../math/complex.js";
import { describeNetwork } from "../../network/describe.js";
import { type Line, leavesOf, type Network, type Stage } from "../../network/network.js";
import { parseNetwork, type Vocabulary } from "../../network/notation.js";
import { DIRECT, restoredCircuit, type StoredNetwork, type Written, writtenOf } from "../../network/stored.js";
import type { Terminations } from "../../network/terminations.js";
import { feedLines } from "../../synthesis/plans/fed/lines.js";
import type { Promised } from "../../synthesis/plans/rework/promise.js";
import type { Scene } from "../scene.js";
import type { Settings } from "../settings/schema.js";
import { TUNABLE, type TunableName } from "./result.js";

const pair = z.tuple([z.number(), z.number()]);
const dbi = z.number().nullable();
const placement = z.enum(["series", "shunt"]);
const line = z.object({
  kind: z.literal("line"),
  value: z.number().positive(),
  ohms: z.number().positive(),
  velocityFactor: z.number().positive(),
  nepersPerMetre: z.number().min(0),
  part: z.object({ tolerance: z.number().min(0) }).optional(),
});
const network: z.ZodType<StoredNetwork> = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["open", "short"]) }),
  z.object({
    kind: z.enum(["resistor", "inductor", "capacitor"]),
    value: z.number(),
    ideal: z.literal(true).optional(),
    partNumber: z.string().optional(),
  }),
  z.object({ kind: z.enum(["series", "parallel"]), branches: z.array(z.lazy(() => network)) }),
  z.object({ kind: z.literal("stub"), line, end: z.enum(["open", "short"]) }),
  z.object({ kind: z.literal("block"), label: z.string() }),
]);
const step = z.object({ placement, network });
const written = {
  circuit: z
    .object({
      loads: z.array(network.nullable()),
      match: z.array(step).max(LIMITS.matchSteps),
      branches: z.array(z.array(step.or(line)).max(LIMITS.matchSteps)).optional(),
    })
    .optional(),
  networks: z.array(z.string().nullable()),
  match: z.array(z.object({ placement, network: z.string() })).max(LIMITS.matchSteps),
  feeds: z.array(z.string().nullable()).optional(),
};
const sweep = z
  .object({
    ...written,
    file: z.string(),
    throughMatch: z.boolean(),
    open: z.array(z.number()),
    referenceOhms: z.number().positive(),
    frequenciesHz: z.array(z.number().positive()).min(5).max(LIMITS.sweepPoints),
    s11: z.array(pair),
  })
  .refine(({ frequenciesHz, s11 }) => frequenciesHz.length === s11.length, "expected one S11 for each frequency");

/** Results of the first release have no `driven`, no `worstDbi` and no `requirements` here. */
const design = z
  .object({
    ...written,
    driven: z.int().min(1).optional(),
    directivityDbi: z.number(),
    gainDbi: dbi,
    realizedGainDbi: dbi,
    s11Db: z.number(),
    worstDbi: dbi.optional(),
    requirements: z.array(z.object({ name: z.string(), met: z.boolean() })).default([]),
    stability: z.object({ verdict: z.string() }).optional(),
  })
  .optional();

/** Only what is used. */
const schema = z.object({
  schema: z.literal(1),
  frequencyHz: z.number(),
  ports: z.int(),
  driven: z.int().min(1),
  directionDeg: z.object({ theta: z.number(), phi: z.number() }),
  polarization: z.string(),
  objective: z.enum(OBJECTIVES),
  source: z.object({ impedanceOhms: pair }),
  impedanceOhms: z.array(z.array(pair)),
  designs: z.looseObject({ built: design, fed: design, given: design }),
  tuning: z
    .object({
      design: z.enum(TUNABLE).default("built"),
      promised: z.object({ realizedGainDbi: dbi, worstDbi: dbi, s11Db: z.number(), requirements: z.array(z.string()) }),
      modelOhms: z.array(z.array(pair)),
      sweeps: z.array(sweep).max(LIMITS.tuningSweeps),
    })
    .optional(),
});

type Stored = z.output<typeof schema>;

export interface Earlier extends Stored {
  /** The file, for messages. */
  name: string;
}

/** A design that may be the one on the board. */
export interface DesignOnBoard extends Written {
  name: TunableName;
  driven: number;
  realizedGainDbi: number | null;
  promised: Promised;
}

export function readEarlier(files: Files, result: unknown): Earlier {
  if (!result) throw optionError("result", "name the result.json that the board was assembled from.");
  const name = typeof result === "string" ? result : "The result";
  const value = typeof result === "string" ? jsonOf(readText(files, result), result) : result;
  if (deeperThan(value, LIMITS.resultDepth))
    throw new InputError(`${name}: it is nested more than ${LIMITS.resultDepth} levels deep, which no result is.`);
  const parsed = schema.safeParse(value);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(
      `${name}: this is not a result of uzkov design or tune (${path.join(".") || "the whole"}: ${message}).`,
    );
  }
  return { ...parsed.data, name };
}

/** The one that was tuned before, or that the design file's `build` names; or else all that can be tuned. */
export function assembliesOf(
  { name: file, designs, objective, tuning, driven }: Earlier,
  build?: string,
): DesignOnBoard[] {
  if (build && !TUNABLE.some((name) => name === build))
    throw keyError(
      "build",
      `tune takes ${TUNABLE.join(", ")}, and not ${build}: it has no model of a device's errors.`,
    );
  if (build && tuning && build !== tuning.design)
    throw keyError("build", `${file} is a tuning of ${tuning.design}. For ${build}, give --result that of design.`);
  const wanted = TUNABLE.filter((name) => name === (tuning?.design ?? build ?? name));
  const assemblies = wanted.flatMap((name): DesignOnBoard[] => {
    const design = designs[name];
    // A deck with several sources has no one S11, and neither has a circuit that oscillates.
    const sources = design?.feeds ? 1 : design?.networks.filter((words) => words === null).length;
    if (!design || (name === "given" && sources !== 1) || design.stability?.verdict === "unstable") return [];
    const { directivityDbi, gainDbi, realizedGainDbi, s11Db } = design;
    const { worstDbi = { directivity: directivityDbi, gain: gainDbi, "realized-gain": realizedGainDbi }[objective] } =
      design;
    const requirements = design.requirements.filter(({ met }) => met).map(({ name }) => name);
    const promised = tuning?.promised ?? { realizedGainDbi, worstDbi, s11Db, requirements };
    return [{ ...design, name, driven: design.driven ?? driven, promised }];
  });
  if (assemblies.length > 0) return assemblies;
  throw new InputError(
    `${file}: it has no design ${wanted.join(" or ")} to tune, which must be stable and have one source. Run design without --only.`,
  );
}

function jsonOf(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${name}: this is not JSON: ${messageOf(error)}.`);
  }
}

/** Two runs of one model differ by its rounding and its interpolation, which stay far below this share of Z. */
const SAME_ARRAY = 0.005;

/** Refuses a result that another design file gave. */
export function checkBelongs(earlier: Earlier, { array, problem, source }: Scene): void {
  const refuse = (what: string, there: string | number, here: string | number) => {
    throw new InputError(
      `${earlier.name} does not belong to this design file: ${what} is ${there} there, and ${here} here. ` +
        "Give the design file, and the overrides, that it was made with.",
    );
  };
  const { frequencyHz, ports, directionDeg, polarization, objective, driven } = earlier;
  if (Math.abs(frequencyHz / array.frequencyHz - 1) > 1e-9)
    refuse("the frequency", megahertz(frequencyHz), megahertz(array.frequencyHz));
  if (ports !== array.ports || driven > ports) refuse("the number of ports", ports, array.ports);
  const stored = earlier.tuning?.modelOhms ?? earlier.impedanceOhms;
  const theirs = CMatrix.from(ports, ports, (m, n) => fromPair(stored[m]?.[n] ?? [0, 0]));
  const { re, im } = theirs.sub(array.impedance);
  const misses = [...re].map((value, k) => Math.hypot(value, im[k]));
  if (Math.hypot(...misses) > SAME_ARRAY * array.impedance.norm()) {
    const worst = misses.indexOf(Math.max(...misses));
    const [m, n] = [Math.floor(worst / ports), worst % ports];
    const [there, here] = [theirs, array.impedance].map((matrix) => `${formatComplex(matrix.get(m, n))} ohm`);
    refuse(`Z(${m + 1},${n + 1})`, there, here);
  }
  const angles = ({ theta, phi }: typeof directionDeg) => `theta ${+theta.toFixed(1)}, phi ${+phi.toFixed(1)}`;
  if (degreesBetween(directionDeg, problem.direction) > 0.5)
    refuse("the direction", angles(directionDeg), angles(problem.direction));
  if (polarization !== problem.polarization) refuse("the polarization", polarization, problem.polarization);
  if (objective !== problem.objective) refuse("the objective", objective, problem.objective);
  const ohms = fromPair(earlier.source.impedanceOhms);
  if (ohms.sub(source.ohms).abs() > 1e-6)
    refuse("the source's impedance", formatComplex(ohms), formatComplex(source.ohms));
}

/** What a result's words and data are made into parts with. */
export interface Materials {
  scene: Scene;
  settings: Pick<Settings, "feed">;
  vocabulary: Vocabulary;
  ownParts: ReadonlyMap<number, Network>;
}

/**
 * The parts that a result names. The user's own are known by their ports. The words hold where there is no data, and
 * where someone has changed them to say what was really fitted.
 */
export function boardOf(
  { networks, match, feeds, circuit }: Written,
  { file, driven }: { file: string; driven: number },
  { scene, settings, vocabulary, ownParts }: Materials,
): Terminations {
  const { array, board, source } = scene;
  const isFed = (port: number) => port === driven - 1 || typeof feeds?.[port] === "string";
  if (
    driven > array.ports ||
    networks.length !== array.ports ||
    networks.some((words, n) => (words === null) !== isFed(n))
  )
    throw new InputError(`${file}: networks must have a load for each port but port ${driven} and those with feeds.`);
  const read = (words: string, port = -1) => {
    const own = ownParts.get(port);
    return own && describeNetwork(own) === words ? own : parseNetwork(words, vocabulary);
  };
  // Words leave out a cable's loss and tolerance, which are the design file's.
  const stageOf = (words: string, port: number): Stage => {
    const [, kind, rest] = /^(series|shunt|line) (.*)$/.exec(words) ?? [];
    if (kind === "series" || kind === "shunt") return { placement: kind, network: read(rest) };
    const cable = feedLines(array, driven - 1, settings.feed).lines?.[port];
    if (!kind || !cable) throw new InputError(`feeds has ${quote(words)}, which is no part and no line of this feed`);
    const { value, ohms, velocityFactor } = leavesOf(read(`open stub ${rest}`))[0] as Line;
    return describeNetwork(cable) === words ? cable : { ...cable, value, ohms, velocityFactor };
  };
  const shared = { driven: driven - 1, board, source, frequencyHz: array.frequencyHz };
  try {
    const design = circuit && { ...shared, ...restoredCircuit(circuit, vocabulary, read) };
    const words = design && writtenOf(design);
    const theirs = JSON.stringify([networks, match, feeds]);
    if (words && JSON.stringify([words.networks, words.match, words.feeds]) === theirs) return design;
    if (feeds?.some((words) => words && words.split(", then ").length > LIMITS.matchSteps))
      throw new InputError(`feeds has a branch of more than the limit of ${LIMITS.matchSteps} steps`);
    const stagesAt = (port: number, words = feeds?.[port] ?? DIRECT) =>
      words === DIRECT ? [] : words.split(", then ").map((each) => stageOf(each, port));
    return {
      ...shared,
      loads: networks.map((words, port) => (words === null ? null : read(words, port))),
      match: match.map(({ placement, network }) => ({ placement, network: read(network) })),
      branches: feeds && networks.map((_, port) => stagesAt(port)),
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message.replace(/\.$/, "")}.`) : error;
  }
}
