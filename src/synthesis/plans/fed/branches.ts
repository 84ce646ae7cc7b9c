// Lossless feeds that give some currents exactly. Two reactances take any voltage at the junction to any voltage and
// current at a port, so that voltage is free. It is chosen here for few parts and little stored energy, which is what
// loses power, narrows the band and magnifies tolerances.
import { abs2, type Complex, complex, polar } from "../../../math/complex.js";
import { maxBy, range, sum } from "../../../math/real.js";
import { type Chain, reflection, type Wave } from "../../../network/impedance.js";
import type { Step } from "../../../network/network.js";
import { lNetworks, type Reactor } from "../../realise/match.js";

/** From the junction to the port. */
export type Branch = (Reactor | "line")[];

export interface FedPort {
  /** Where the parts begin. */
  wave: Wave;
  line?: { chain: Chain; ohms: number };
}

type Shape = (Step["placement"] | "line")[];

/** A shunt part at the junction itself would change the match alone. */
const SHAPES: Record<"one" | "two", Shape[]> = {
  one: [
    ["series", "line"],
    ["line", "series"],
    ["line", "shunt"],
  ],
  two: [
    ["series", "shunt", "line"],
    ["series", "line", "series"],
    ["series", "line", "shunt"],
    ["line", "series", "shunt"],
    ["line", "shunt", "series"],
  ],
};

/** In nepers: for each part, and for reactive power as great as the power fed, as parts with a Q of 50 would lose. */
const COST = { part: 0.01, reactive: 0.02 };
/** A part with less than this share of the power fed, as reactive power, is only rounding. */
const IDLE = 1e-7;
/** Junction voltages that save no part, as multiples of what the source would have when matched. */
const GRID = { sizes: [0.4, 0.7, 1, 1.6], phases: 12 };

/** Up to `count` different feeds, the most promising first. Each has a branch for each of `ports`. */
export function losslessFeeds(ports: readonly FedPort[], sourceOhms: Complex, count: number): Branch[][] {
  const watts = Math.abs(sum(ports.map(({ wave }) => activeIn(wave))));
  const solvers = ports.map((port) => tailsOf(port).flatMap((tail) => solversOf(port, tail)));
  const feeds = junctionVolts(ports, Math.sqrt(watts * sourceOhms.re)).flatMap((volts) => {
    const ways = ports.map((port, k) =>
      solvers[k].flatMap((solve) => solve(volts)).map((branch) => rate(branch, port, watts)),
    );
    if (ways.some((each) => each.length === 0)) return [];
    const best = ways.map((each) => maxBy(each, ({ cost }) => -cost));
    const amps = best.reduce((total, each) => total.add(each.amps), complex(0));
    const mismatch = abs2(reflection(volts.div(amps), sourceOhms));
    const cost = sum(best.map((each) => each.cost)) + 2 * COST.reactive * Math.sqrt(mismatch / (1 - mismatch));
    return cost < Infinity ? [{ cost, branches: best.map(({ branch }) => branch) }] : [];
  });
  const kinds = new Map<string, Branch[]>();
  for (const { branches } of feeds.sort((a, b) => a.cost - b.cost)) {
    const kind = branches.map((branch) =>
      branch.map((at) => (at === "line" ? at : at.placement + Math.sign(at.value))),
    );
    if (!kinds.has(kind.join(";"))) kinds.set(kind.join(";"), branches);
  }
  return [...kinds.values()].slice(0, count);
}

/** Twice the power, and twice the reactive power. */
function activeIn(wave: Wave): number {
  return wave[0].re * wave[1].re + wave[0].im * wave[1].im;
}

function reactiveIn(wave: Wave): number {
  return cross(wave[1], wave[0]);
}

function before(stage: Branch[number], [volts, amps]: Wave, { line }: FedPort): Wave {
  if (stage !== "line") {
    return stage.placement === "series"
      ? [complex(volts.re - stage.value * amps.im, volts.im + stage.value * amps.re), amps]
      : [volts, complex(amps.re - stage.value * volts.im, amps.im + stage.value * volts.re)];
  }
  if (!line) return [volts, amps];
  const [a, b, c, d] = line.chain;
  return [a.mul(volts).add(b.mul(amps)), c.mul(volts).add(d.mul(amps))];
}

function filled(shape: Shape, values: number[]): Branch {
  let next = 0;
  return shape.map((placement) => (placement === "line" ? placement : { placement, value: values[next++] }));
}

function voltsBefore(branch: Branch, port: FedPort): Complex {
  return branch.reduceRight((wave, stage) => before(stage, wave, port), port.wave)[0];
}

/** What may stand at the port whatever the junction does: nothing, a part that tunes it, or a match to its line. */
function tailsOf({ wave: [volts, amps], line }: FedPort): Reactor[][] {
  const ohms = volts.div(amps);
  if (!ohms.isFinite()) return [[]];
  return [[], [{ placement: "series", value: -ohms.im }], ...(line ? lNetworks(ohms, complex(line.ohms)) : [])];
}

/** Where one branch needs no part, where two need one each, and a grid around `matchedVolts`. */
function junctionVolts(ports: readonly FedPort[], matchedVolts: number): Complex[] {
  const direct = ports.map((port) => voltsBefore(["line"], port));
  // One part moves the voltage along a straight line through the direct one.
  const headings = ports.map((port, k) =>
    SHAPES.one.map((shape) => voltsBefore(filled(shape, [1]), port).sub(direct[k])),
  );
  const crossings = ports.flatMap((_, k) =>
    range(k).flatMap((j) =>
      headings[k].flatMap((a) =>
        headings[j].map((b) => direct[k].add(a.mul(cross(direct[j].sub(direct[k]), b) / cross(a, b)))),
      ),
    ),
  );
  const grid = GRID.sizes.flatMap((size) =>
    range(GRID.phases).map((k) => polar(size * matchedVolts, (2 * Math.PI * k) / GRID.phases)),
  );
  const near = (volts: Complex) => Math.abs(Math.log(volts.abs() / matchedVolts));
  const likely = crossings.filter((volts) => volts.isFinite()).sort((a, b) => near(a) - near(b));
  return [...direct, ...likely.slice(0, grid.length), ...grid];
}

/**
 * For each shape, the branches that meet a junction voltage. That is c₀ + c₁ p + c₂ q + c₃ p q in the two values, so q is
 * real where a quadratic in p is zero.
 */
function solversOf(whole: FedPort, tail: Reactor[]): ((volts: Complex) => Branch[])[] {
  const port = { ...whole, wave: tail.reduceRight((wave, stage) => before(stage, wave, whole), whole.wave) };
  return (port.line && tail.length < 2 ? SHAPES.two : SHAPES.two.slice(0, 1)).map((shape) => {
    const at = (p: number, q: number) => voltsBefore(filled(shape, [p, q]), port);
    const c0 = at(0, 0);
    const [c1, c2] = [at(1, 0).sub(c0), at(0, 1).sub(c0)];
    const c3 = at(1, 1).sub(c0).sub(c1).sub(c2);
    return (volts) => {
      const rest = volts.sub(c0);
      const [a, b, c] = [cross(c1, c3), cross(c3, rest) + cross(c1, c2), cross(c2, rest)];
      const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
      return [c / half, half / a].flatMap((p) => {
        if (!Number.isFinite(p)) return [];
        const [over, under] = [
          complex(rest.re - c1.re * p, rest.im - c1.im * p),
          complex(c2.re + c3.re * p, c2.im + c3.im * p),
        ];
        const q = over.div(under).re;
        const missed = (over.re - q * under.re) ** 2 + (over.im - q * under.im) ** 2;
        return missed < 1e-12 * abs2(volts) ? [[...filled(shape, [p, q]), ...tail]] : [];
      });
    };
  });
}

/** Im(a* b) */
function cross(a: Complex, b: Complex): number {
  return a.re * b.im - a.im * b.re;
}

/** The branch without its idle parts, its cost, and the current that it draws. */
function rate(stages: Branch, port: FedPort, watts: number): { branch: Branch; cost: number; amps: Complex } {
  const branch: Branch = [];
  let { wave } = port;
  let cost = 0;
  for (const stage of stages.toReversed()) {
    const next = before(stage, wave, port);
    const taken = (stage === "line" ? activeIn(next) - activeIn(wave) : reactiveIn(next) - reactiveIn(wave)) / watts;
    wave = next;
    if (stage === "line" ? !port.line : Math.abs(taken) < IDLE) continue;
    cost += stage === "line" ? taken : COST.part + COST.reactive * Math.abs(taken);
    branch.unshift(stage);
  }
  return { branch, cost, amps: wave[1] };
}
