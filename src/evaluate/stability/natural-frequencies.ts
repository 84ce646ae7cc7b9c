// Every pole of a loop, internal modes included, as the eigenvalues of its equations (G + sC) x = 0.
import { type Complex, complex } from "../../math/complex.js";
import { eliminate, zeros } from "../../math/dense.js";
import { eigenvalues } from "../../math/eigenvalues.js";
import { type Rational, stateEquations } from "../../math/fitting/rational.js";
import { range } from "../../math/real.js";
import { equivalentCircuit, ladderOf } from "../../network/kinds.js";
import { type Behind, behind, type Network, OPEN_OHMS } from "../../network/network.js";
import type { Terminations } from "../../network/terminations.js";
import type { Loop } from "./loop.js";

export const ZERO_IMPEDANCE: Rational = { size: 1, poles: [], terms: [Float64Array.of(0)] };
/** Any real s will do that is near the design frequency and is no pole. */
const SHIFT = 0.739085;

/** (g + sc) times an unknown. */
type Term = [unknown: number, g: number, c?: number];

class Equations {
  readonly rows: Term[][] = [];
  private unknowns = 0;

  constructor(private readonly loop: Loop) {
    const currents = loop.ports.map(() => this.unknown());
    this.voltagesOf(loop.array, currents).forEach((voltage, n) => {
      const v = this.unknown();
      this.rows.push([...voltage, [v, 1]]);
      this.relate(loop.ports[n], v, currents[n]);
    });
  }

  private unknown(): number {
    return this.unknowns++;
  }

  /** Adds the states of Z, and gives each row of Z i in terms of them. */
  private voltagesOf({ size, poles, terms, slope }: Rational, currents: number[]): Term[][] {
    const { a, b } = stateEquations(poles);
    const inputs = currents.map((current) => {
      const states = a.map(() => this.unknown());
      a.forEach((row, k) => {
        const feedback = states.flatMap((state, j): Term[] => (row[j] === 0 ? [] : [[state, -row[j]]]));
        this.rows.push([[states[k], 0, 1], [current, -b[k]], ...feedback]);
      });
      return [current, ...states];
    });
    return range(size).map((m) =>
      inputs.flatMap((unknowns, n) =>
        unknowns.map((unknown, k): Term => [unknown, terms[k][m * size + n], k === 0 ? slope?.[m * size + n] : 0]),
      ),
    );
  }

  private relateCascade({ stages: [stage, ...rest], load }: Behind, v: number, i: number): void {
    if ("placement" in stage) {
      const kind = stage.placement === "series" ? "series" : "parallel";
      return this.relate({ kind, branches: [stage.network, behind(rest, load)] }, v, i);
    }
    if (stage.kind === "line")
      return this.relate(behind([...ladderOf(stage, this.loop.designHz), ...rest], load), v, i);
    // The model's own ports carry the currents of its two shunts as well.
    const [far, onward, ...inner] = range(4).map(() => this.unknown());
    const siemens = 1 / stage.shuntOhms;
    this.rows.push(
      [
        [inner[0], -1],
        [i, 1],
        [v, siemens],
      ],
      [
        [inner[1], -1],
        [onward, -1],
        [far, siemens],
      ],
    );
    const ends = stage.reversed ? [far, v] : [v, far];
    this.voltagesOf(stage.model.rational, stage.reversed ? inner.toReversed() : inner).forEach((voltage, n) =>
      this.rows.push([...voltage, [ends[n], -1]]),
    );
    this.relate(behind(rest, load), far, onward);
  }

  /** Ties the voltage across a network to the current through it. */
  private relate(network: Network, v: number, i: number): void {
    const equate = (unknown: number, ...terms: Term[]) => void this.rows.push([[unknown, -1], ...terms]);
    if (network.kind === "open") return equate(i, [v, 1 / OPEN_OHMS]);
    if (network.kind === "short") return equate(v);
    if (network.kind === "block") return equate(v, ...this.voltagesOf(this.loop.blocks.get(network)!.z!, [i])[0]);
    if (network.kind === "behind") return this.relateCascade(network, v, i);
    if ("branches" in network) {
      const inSeries = network.kind === "series";
      const parts = network.branches.map(() => this.unknown());
      network.branches.forEach((branch, k) => this.relate(branch, inSeries ? parts[k] : v, inSeries ? i : parts[k]));
      return equate(inSeries ? v : i, ...parts.map((part): Term => [part, 1]));
    }
    if (network.part) return this.relate(equivalentCircuit(network), v, i);
    if (network.kind === "resistor") return equate(v, [i, network.value]);
    const value = 2 * Math.PI * this.loop.designHz * network.value;
    return network.kind === "inductor" ? equate(v, [i, 0, value]) : equate(i, [v, 0, value]);
  }
}

/**
 * As s / ω₀, one of each conjugate pair. C is singular, so they come from the eigenvalues μ = 1 / (s₀ − s) of
 * (G + s₀C)⁻¹ C. Undefined if the circuit has no unique solution.
 */
export function naturalFrequencies(loop: Loop): Complex[] | undefined {
  const { rows } = new Equations(loop);
  const dynamic = [...new Set(rows.flatMap((terms) => terms.filter((term) => term[2]).map(([unknown]) => unknown)))];
  const shifted = zeros(rows.length, rows.length);
  const storage = zeros(rows.length, dynamic.length);
  rows.forEach((terms, r) => {
    const scale = 1 / terms.reduce((most, [, g, c = 0]) => Math.max(most, Math.abs(g), Math.abs(c)), 0);
    for (const [unknown, g, c = 0] of terms) {
      shifted[r][unknown] += scale * (g + SHIFT * c);
      if (c !== 0) storage[r][dynamic.indexOf(unknown)] += scale * c;
    }
  });
  if (!eliminate(shifted, storage)) return undefined;
  return eigenvalues(dynamic.map((unknown) => storage[unknown]))
    ?.map(({ re, im }) => complex(SHIFT - re / (re * re + im * im), im / (re * re + im * im)))
    .filter((s) => s.isFinite());
}

const known = new WeakMap<Terminations, { array: Rational; poles?: Complex[] }>();

/** The same for the loop of a design, which is asked for them at several steps. */
export function polesOf(design: Terminations, loop: Loop): Complex[] | undefined {
  if (known.get(design)?.array !== loop.array)
    known.set(design, { array: loop.array, poles: naturalFrequencies(loop) });
  return known.get(design)!.poles;
}
