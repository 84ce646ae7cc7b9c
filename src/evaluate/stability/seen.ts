// What the rest of a design looks like from one place in it, at any frequency.
import { CMatrix } from "../../math/cmatrix.js";
import { type Complex, complex, ONE, ZERO } from "../../math/complex.js";
import { solve } from "../../math/solve.js";
import { chainOf, reflection, through } from "../../network/impedance.js";
import { mounted } from "../../network/mounting.js";
import { reversed, SHORT } from "../../network/network.js";
import { sourceOhmsAt } from "../../network/terminations.js";
import { modelOf } from "./block-model.js";
import { blocksOf } from "./coverage.js";
import type { StabilityInput } from "./linear.js";
import { type Loop, loopMatrix, portNetworks } from "./loop.js";
import { sweep } from "./margins.js";
import { polesOf } from "./natural-frequencies.js";

/** Undefined without a model of the array, or of some block. */
export function loopOf({ broadband: { model }, terminations }: StabilityInput): Loop | undefined {
  if (!model) return undefined;
  const designHz = terminations.frequencyHz;
  const ports = portNetworks(terminations, model.bandHz[1]);
  const blocks = new Map(blocksOf(ports).map((block) => [block, modelOf(block, designHz)]));
  return [...blocks.values()].every(({ z }) => z) ? { array: model.rational, ports, blocks, designHz } : undefined;
}

/** Into one port of the array, with the others closed. */
function intoPort(loop: Loop, port: number, frequencyHz: number): Complex {
  const shorted = { ...loop, ports: loop.ports.with(port, SHORT) };
  const drive = CMatrix.from(loop.ports.length, 1, (n) => (n === port ? ONE : ZERO));
  const currents = solve(loopMatrix(shorted, complex(0, frequencyHz / loop.designHz)), drive);
  return currents?.get(port, 0).inverse() ?? ZERO;
}

/** The impedance that the parts at a port see: the array and all else, through the port's track and via. */
export function seenByLoad(input: StabilityInput, port: number): ((frequencyHz: number) => Complex) | undefined {
  const loop = loopOf(input);
  const { tracks = [], viaHenries = 0 } = input.terminations.board ?? {};
  const track = reversed(tracks[port] ?? []);
  return loop && ((f) => through(chainOf(track, f), intoPort(loop, port, f)).add(0, 2 * Math.PI * f * viaHenries));
}

/** A reflection this little above 1 is rounding. */
const LOSSLESS = 1 + 1e-6;

/**
 * The VSWR of the source up to which a design that is stable on its own source stays so, whatever the phase. The loop
 * through the source gains less than 1 while |Γ| < 1 / max |S11|. Null if no passive source can upset it.
 */
export function stableSourceVswr(input: StabilityInput): number | null | undefined {
  const loop = loopOf(input);
  const poles = loop && polesOf(input.terminations, loop);
  if (!loop || !poles) return undefined;
  const { terminations } = input;
  const { match, branches, driven, frequencyHz: designHz } = mounted(terminations);
  const feed = [...match, ...(branches?.[driven] ?? [])];
  const [low, high] = input.broadband.model!.bandHz;
  const reflections = sweep(poles, [low / designHz, high / designHz], 0.05).map((omega) => {
    const f = omega * designHz;
    return reflection(through(chainOf(feed, f), intoPort(loop, driven, f)), sourceOhmsAt(terminations, f)).abs();
  });
  const most = reflections.reduce((a, b) => Math.max(a, b), 0);
  return most > LOSSLESS ? (most + 1) / (most - 1) : null;
}
