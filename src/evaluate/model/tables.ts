// Networks and cascades on every board at every frequency at once. A state is one board at one frequency, and a table
// holds a complex number for each state, as re, im. Waves hold a voltage and a current for each.
import { floats } from "../../math/dense.js";
import { compileNetwork, compileStages, passChain, passStep, type Variables } from "../../network/compile.js";
import {
  type Block,
  eachLeaf,
  isPart,
  type Leaf,
  leavesOf,
  mapLeaves,
  type Network,
  type Part,
  sampleOf,
  type Stage,
} from "../../network/network.js";
import type { Place } from "../../network/terminations.js";
import { type Boards, elementName } from "../scatter/boards.js";
import { twoPortOf } from "../scatter/detuning.js";

/** Takes the waves at a cascade's far end to its near end. */
export type Pass = (waves: Float64Array) => void;

/** The name of a place's `count`th part, from 0, among the errors of a set of boards. */
export function partName(place: Place, count: number): string {
  return `${place}.${count + 1}`;
}

/** Every model on one set of boards has the same elements. */
const offTune = new WeakMap<Boards, Float64Array[][]>();

export class Tables {
  readonly states: number;
  private readonly counts = new Map<Place, number>();

  /** `open` holds the tables of the leaves that stand for others. Their owner fills them. */
  constructor(
    private readonly boards: Boards,
    private readonly frequenciesHz: readonly number[],
    private readonly open: Map<Leaf, Float64Array>,
  ) {
    this.states = boards.problems.length * frequenciesHz.length;
  }

  /** A network's impedance. `nameOf` names its parts' errors, from left to right. */
  impedance(network: Network, nameOf: (count: number) => string): Float64Array {
    const table = floats(2 * this.states);
    const [[own, variables], { length }] = [this.varied(network, nameOf), this.frequenciesHz];
    const z = floats(table.length / length);
    this.frequenciesHz.forEach((f, k) => {
      compileNetwork(own, f, variables)(z);
      for (let p = 2 * k, q = 0; q < z.length; p += 2 * length, q += 2) {
        table[p] = z[q];
        table[p + 1] = z[q + 1];
      }
    });
    return table;
  }

  /** The stages of one place, from the near end to the far one. */
  cascade(stages: readonly Stage[], place: Place): Pass {
    const backwards = stages.map((stage) => this.pass(stage, place)).reverse();
    return (waves) => backwards.forEach((pass) => pass(waves));
  }

  /** At the board's side of a port: the waves for a volt at the model's port, and those for an ampere into it. */
  offTune(port: number): Float64Array[] {
    const { boards, frequenciesHz } = this;
    const known = offTune.get(boards) ?? offTune.set(boards, []).get(boards)!;
    if (known[port]) return known[port];
    const [volt, amp] = [0, 1].map(() => new Float64Array(4 * this.states));
    for (let p = 0; p < volt.length; p += 4) volt[p] = amp[p + 2] = 1;
    const offsets = boards.detuning ? boards.draws(elementName(port)) : [];
    for (let k = 0; k < frequenciesHz.length && boards.detuning; k++) {
      const [drift, stride] = [boards.detuning.driftsAt(frequenciesHz[k])[port], 4 * frequenciesHz.length];
      for (let board = 1, p = stride + 4 * k; board < offsets.length; board++, p += stride) {
        const { a, b, c, d } = twoPortOf(drift, boards.detuning.share * offsets[board]);
        volt[p] = a;
        volt[p + 3] = c;
        amp[p + 1] = b;
        amp[p + 2] = d;
      }
    }
    return (known[port] = [volt, amp]);
  }

  private pass(stage: Stage, place: Place): Pass {
    if ("placement" in stage) {
      const [impedance, shunt] = [this.changing(stage.network, place), stage.placement === "shunt"];
      return (waves) => passStep(waves, shunt, impedance());
    }
    const [chains, { length }] = [floats(8 * this.states), this.frequenciesHz];
    const stub: Network = { kind: "behind", stages: [stage], load: { kind: "short" } };
    const [[own, variables], waves] = [this.varied(stub, this.namesAt(place)), floats((4 * this.states) / length)];
    this.frequenciesHz.forEach((f, k) => {
      const pass = compileStages((own as typeof stub).stages, f, variables);
      // A volt at the far end gives A and C, and an ampere gives B and D.
      for (let column = 0; column < 4; column += 2) {
        for (let q = 0; q < waves.length; q++) waves[q] = q % 4 === column ? 1 : 0;
        pass(waves);
        for (let p = 8 * k + column, q = 0; q < waves.length; p += 8 * length, q += 4) {
          chains[p] = waves[q];
          chains[p + 1] = waves[q + 1];
          chains[p + 4] = waves[q + 2];
          chains[p + 5] = waves[q + 3];
        }
      }
    });
    return (waves) => {
      for (let at = 0; at < waves.length; at += 4) passChain(waves, at, chains, 2 * at);
    };
  }

  /** The impedance of a network for what its open leaves hold when it is asked. */
  private changing(network: Network, place: Place): () => Float64Array {
    if (!("branches" in network) || !leavesOf(network).some((leaf) => this.open.has(leaf))) {
      const table = this.open.get(network as Leaf) ?? this.impedance(network, this.namesAt(place));
      return () => table;
    }
    const branches = network.branches.map((branch) => this.changing(branch, place));
    const [total, shunt] = [new Float64Array(2 * this.states), network.kind === "parallel"];
    const add = (table: Float64Array, kept: number) => {
      for (let p = 0; p < total.length; p += 2) {
        const weight = shunt ? 1 / (table[p] ** 2 + table[p + 1] ** 2) : 1;
        total[p] = kept * total[p] + weight * table[p];
        total[p + 1] = kept * total[p + 1] + (shunt ? -weight : 1) * table[p + 1];
      }
    };
    return () => {
      total.fill(0);
      for (const branch of branches) add(branch(), 1);
      if (shunt) add(total, 0);
      return total;
    };
  }

  private namesAt(place: Place): () => string {
    return () => partName(place, this.counts.set(place, (this.counts.get(place) ?? 0) + 1).get(place)! - 1);
  }

  /** A copy of the network, and the errors of its parts on each board. */
  private varied(network: Network, nameOf: (count: number) => string): [Network, Variables] {
    const { problems, draws, measured } = this.boards;
    const [parts, samples] = [[] as Part[], new Map<Leaf, Block[]>()];
    const copy = eachLeaf((leaf) => {
      // A circuit of devices has no tolerance, but a response for each of some boards that SPICE has run.
      if (leaf.kind === "block" && leaf.samples)
        samples.set(
          leaf,
          Array.from(draws(leaf.subcircuit), (draw) => sampleOf(leaf, draw)),
        );
      return isPart(leaf) ? (parts[parts.push({ ...leaf }) - 1] as typeof leaf) : leaf;
    });
    const [own, boards] = [mapLeaves(network, copy), problems.length];
    const scales = floats(parts.length * boards);
    leavesOf(network)
      .filter(isPart)
      .forEach((part, n) => {
        const [drawn, known] = [draws(nameOf(n)), measured?.(part)];
        for (let board = 0; board < boards; board++)
          scales[n * boards + board] = known ? known[board] : 1 + part.part.tolerance * drawn[board];
      });
    const exact = boards === 1 && scales.every((scale) => scale === 1);
    return [own, { parts: exact ? [] : parts, scales, boards, samples }];
  }
}
