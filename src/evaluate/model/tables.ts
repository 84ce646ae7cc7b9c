// Networks and cascades on every board at every frequency at once. A state is one board at one frequency, and a table
// holds a complex number for each state, as re, im. Waves hold a voltage and a current for each.
import { compileNetwork, compileStages, passStep, type Variables } from "../../network/compile.js";
import {
  type Block,
  eachLeaf,
  isPart,
  type Leaf,
  leavesOf,
  mapLeaves,
  type Network,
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
    const table = new Float64Array(2 * this.states);
    const z = new Float64Array(2);
    this.forEachState(network, nameOf, (own, f, variables) => {
      const impedance = compileNetwork(own, f, variables);
      return (s) => (impedance(z), (table[2 * s] = z[0]), (table[2 * s + 1] = z[1]));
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
    const [chains, wave] = [new Float64Array(8 * this.states), new Float64Array(4)];
    const stub: Network = { kind: "behind", stages: [stage], load: { kind: "short" } };
    this.forEachState(stub, this.namesAt(place), (own, f, variables) => {
      const pass = compileStages((own as typeof stub).stages, f, variables);
      return (s) => {
        for (let k = 0; k < 2; k++) {
          wave.fill(0)[2 * k] = 1;
          pass(wave);
          chains.set(wave, 8 * s + 4 * k);
        }
      };
    });
    return (waves) => {
      for (let p = 0, c = 0; p < waves.length; p += 4, c += 8) {
        const vRe = waves[p];
        const vIm = waves[p + 1];
        const iRe = waves[p + 2];
        const iIm = waves[p + 3];
        for (let k = 0, q = c; k < 4; k += 2, q += 2) {
          waves[p + k] = chains[q] * vRe - chains[q + 1] * vIm + chains[q + 4] * iRe - chains[q + 5] * iIm;
          waves[p + k + 1] = chains[q] * vIm + chains[q + 1] * vRe + chains[q + 4] * iIm + chains[q + 5] * iRe;
        }
      }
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

  /** Compiles a copy of the network for each frequency, and runs that with the errors of each board's parts. */
  private forEachState(
    network: Network,
    nameOf: (count: number) => string,
    compile: (own: Network, frequencyHz: number, variables?: Variables) => (state: number) => void,
  ): void {
    const { problems, draws, measured } = this.boards;
    const [parts, columns]: [Leaf[], ArrayLike<number>[]] = [[], []];
    const copy = eachLeaf((leaf) => {
      if (!isPart(leaf)) return leaf;
      const drawn = new Float64Array(draws(nameOf(parts.length)) as number[]);
      for (let board = 0; board < drawn.length; board++) drawn[board] = 1 + leaf.part.tolerance * drawn[board];
      columns.push(measured?.(leaf) ?? drawn);
      return parts[parts.push({ ...leaf }) - 1] as typeof leaf;
    });
    const [own, scales] = [mapLeaves(network, copy), new Float64Array(parts.length)];
    // A circuit of devices has no tolerance, but a response for each of some boards that SPICE has run.
    const sampled = leavesOf(own).find((leaf): leaf is Block => leaf.kind === "block" && leaf.samples !== undefined);
    const withSample = (sample: Block) => mapLeaves(own, { onePort: (leaf) => (leaf === sampled ? sample : leaf) });
    const samples = sampled && Array.from(draws(sampled.subcircuit), (draw) => sampleOf(sampled, draw));
    const exact = columns.every((column) => column.length === 1 && column[0] === 1);
    this.frequenciesHz.forEach((f, k, { length }) => {
      const compiled = (network: Network) => compile(network, f, exact ? undefined : { parts, scales });
      const run = compiled(own);
      const runs = new Map([...new Set(samples)].map((sample) => [sample, compiled(withSample(sample))]));
      for (let board = 0; board < problems.length; board++) {
        for (let n = 0; n < scales.length; n++) scales[n] = columns[n][board];
        (samples ? runs.get(samples[board])! : run)(board * length + k);
      }
    });
  }
}
