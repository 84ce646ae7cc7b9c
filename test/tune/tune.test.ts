import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { complex } from "../../src/math/complex.js";
import { tune } from "../../src/node/index.js";
import { ROOT, scratch, uzkov, SLOW } from "../support/helpers.js";
import { nec2c } from "../support/tools.js";
import { Board, randomOf, solveWires, sweepOf } from "./boards.js";
import { designed, solveBuiltIn, THREE } from "./fixtures.js";

let three;
beforeAll(async () => void (three = await designed(THREE)));

function expectKept(board, result) {
  const { realizedGainDbi, s11Db } = board.assemble(result).figures();
  expect(realizedGainDbi).toBeGreaterThan(result.tuning.promised.realizedGainDbi - 0.5);
  expect(s11Db).toBeLessThan(-10);
  return realizedGainDbi;
}

describe("a detuned board", () => {
  const files = new Map();
  let made, before, sweep, tuned;
  beforeAll(async () => {
    made = three.board(9702);
    before = made.board.figures();
    sweep = made.board.sweep(sweepOf(), { seconds: 12e-9, lossDb: 0.6 });
    tuned = await three.tune(sweep, { onFile: (name, text) => files.set(name, text) });
  });

  test("keeps the promise after the swaps, as SPICE on the corrected array says it will", () => {
    expect(before.s11Db).toBeGreaterThan(-5);
    expect(tuned.readiness).toEqual({ verdict: "ready", reasons: tuned.tuning.reasons });
    expect(tuned).toMatchObject({ recommended: "built", tuning: { verdict: "tuned", doubts: [] } });
    expect(Math.abs(expectKept(made.board, tuned) - tuned.designs.built.realizedGainDbi)).toBeLessThan(0.2);
    expect(Math.abs(tuned.tuning.before.realizedGainDbi.p50 - before.realizedGainDbi)).toBeLessThan(0.3);
  });

  test("has its lengths and its cable found, within their stated uncertainty", () => {
    const within = ({ value, uncertainty }, truth) => expect(Math.abs(value - truth)).toBeLessThan(3 * uncertainty);
    tuned.tuning.ports.forEach(({ detuning }, n) => within(detuning, made.errors[n]));
    expect(Math.max(...tuned.tuning.ports.map(({ detuning }) => detuning.uncertainty))).toBeLessThan(0.011);
    const [{ delaySeconds, lossDb, throughMatch, noise }] = tuned.tuning.sweeps;
    within(delaySeconds, 12e-9);
    within(lossDb, 0.6);
    expect(throughMatch).toBe(true);
    expect(noise).toBeCloseTo(0.003, 2.7);
  });

  test("lists exactly the parts that differ, and plots three curves", () => {
    const [was, now] = [three.result, tuned].map(({ designs }) => designs.built);
    const loads = now.networks.flatMap((to, n) =>
      to === was.networks[n] ? [] : { place: `load${n + 1}`, from: was.networks[n], to },
    );
    expect(tuned.tuning.swaps.filter(({ place }) => place !== "match")).toMatchObject(loads);
    for (const { from, to } of tuned.tuning.swaps) expect(to).not.toBe(from);
    for (const curve of ["measured", "modelled", "fitted"])
      expect(files.get("plots/tuning.csv")).toContain(`\n${curve},`);
    const widths = [tuned.tuning.dip, tuned.tuning.sweeps[0]].map(({ frequenciesHz: f }) => f.at(-1) - f[0]);
    expect(widths[0]).toBeLessThan(widths[1] / 2);
    expect(files.get("plots/tuning.svg")).toContain("S11 at the dip");
    expect(files.get("report.html")).toContain("Parts to swap");
    expect(JSON.parse(files.get("result.json"))).toEqual(tuned);
  });

  test("needs nothing more once it is swept again, and keeps the first promise", SLOW, async () => {
    const again = await three.tune(made.board.assemble(tuned).sweep(sweepOf(), { seconds: 1e-9 }), { result: tuned });
    expect(again.tuning).toMatchObject({ verdict: "as-built", swaps: [], promised: tuned.tuning.promised });
    expect(again.tuning.sweeps).toHaveLength(2);
    expect(again.designs.built.networks).toEqual(tuned.designs.built.networks);
  });

  test("is not tuned twice by one sweep", async () => {
    await expect(three.tune(sweep, { result: tuned })).rejects.toThrow(/already holds this sweep/);
  });
});

describe("other sweeps", () => {
  test.skipIf(!nec2c)(
    "a design by induced EMF is tuned to four wires in nec2c, from a sweep without the match",
    SLOW,
    async () => {
      const array = { count: 4, length: 0.5, spacing: 0.2, method: "induced-emf" };
      const four = await designed(array);
      const { board, seconds } = four.board(1, sweepOf(), array, solveWires);
      expect(board.figures().s11Db).toBeGreaterThan(-10);
      const tuned = await four.tune(board.sweep(sweepOf(), { seconds, match: false }));
      expect(tuned.tuning.sweeps[0].throughMatch).toBe(false);
      expect(tuned.warnings.join()).toMatch(/without its match/);
      expectKept(board, tuned);
    },
  );

  test("a narrow one changes nothing, and asks for a wider one", async () => {
    const narrow = sweepOf(0.001, 21);
    const { tuning, designs, recommended, readiness, warnings } = await three.tune(
      three.board(9702, narrow).board.sweep(narrow),
    );
    expect(tuning).toMatchObject({ verdict: "undetermined", swaps: [] });
    expect(tuning.doubts).toContain("narrow");
    expect(readiness.verdict).toBe("not-ready");
    expect(tuning.next.join()).toContain("Sweep from 738 MHz to 998 MHz");
    expect([recommended, designs.built.networks]).toEqual([null, three.result.designs.built.networks]);
    expect(warnings.join()).toMatch(/too narrow/);
  });

  test("a symmetric board that could be its own mirror image is settled by lifting a load", SLOW, async () => {
    const directions = [0, 180].map((phi) => ({ theta: 90, phi }));
    const even = await designed({ ...THREE, spacing: 0.3 }, { directions });
    const board = new Board(solveBuiltIn([0.455, 0.47, 0.485], [0, 0.3, 0.6], sweepOf()), randomOf(1)).assemble(
      even.result,
    );
    const first = await even.tune(board.sweep(sweepOf()));
    expect(first.tuning).toMatchObject({ verdict: "undetermined", doubts: ["ambiguous"], swaps: [] });
    const open = [Number(/--open (\d)/.exec(first.tuning.next.join())[1])];
    const second = await even.tune(board.sweep(sweepOf(), { open }), { result: first, open });
    expect(second.tuning.verdict).toBe("tuned");
    expect(second.tuning.ports.map(({ detuning }) => Math.round(detuning.value / 0.03) + 0)).toEqual([-1, 0, 1]);
    expectKept(board, second);
  });

  test("a wrong part is named, with its value", SLOW, async () => {
    const { board } = three.board(9702);
    board.assemble(three.result, { 3: (f) => complex(0.5, -1 / (2 * Math.PI * f * 1e-12)) });
    await expect(three.tune(board.sweep(sweepOf()))).rejects.toThrow(
      /of load3 .* were a wrong part, of about (1|1\.\d) pF/,
    );
  });

  test("another antenna's is refused", SLOW, async () => {
    const other = await designed({ count: 3, length: 0.5, spacing: 0.17, method: "moments" });
    const refused = three.tune(other.board(3).board.sweep(sweepOf(), { seconds: 1e-9 }));
    await expect(refused).rejects.toMatchObject({ name: "InputError", code: "sweep-misfit" });
  });
});

describe("the earlier result", () => {
  test("may be one that the first release stored, given on the command line", SLOW, () => {
    const stored = (name) => join(ROOT, "test/compatibility", name);
    const result = JSON.parse(readFileSync(stored("result-1.json"), "utf8"));
    const board = new Board(solveBuiltIn([0.495, 0.514], [0, 0.25], sweepOf()), randomOf(1)).assemble(result);
    const cwd = scratch({ "board.s1p": board.sweep(sweepOf(), { seconds: 2e-9 }) });
    const args = ["tune", stored("design-1.yaml"), "board.s1p", "--result", stored("result-1.json"), "--only", "built"];
    const { status, stdout, stderr } = uzkov(args, { cwd });
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^Tuning: .*change \d part/m);
    const tuned = JSON.parse(readFileSync(join(cwd, "design-1-tuned/result.json"), "utf8"));
    expect(tuned.tuning.promised.realizedGainDbi).toBe(result.designs.built.realizedGainDbi);
    expect(board.figures().s11Db).toBeGreaterThan(-10);
    expect(board.assemble(tuned).figures().s11Db).toBeLessThan(-10);
  });

  test("must belong to the design file, and hold built", async () => {
    const sweep = three.board(1).board.sweep(sweepOf());
    await expect(three.tune(sweep, { set: { "array.spacing": "0.16 lambda" } })).rejects.toThrow(
      /does not belong.*Z\(/,
    );
    await expect(three.tune(sweep, { result: { ...three.result, designs: {} } })).rejects.toThrow(/no design built/);
    await expect(three.tune(sweep, { result: { rows: [] } })).rejects.toThrow(/not a result of uzkov design/);
    await expect(three.tune(sweep, { result: "board.s1p" })).rejects.toThrow(/board.s1p: this is not JSON/);
    await expect(three.tune(sweep, { open: [2] })).rejects.toMatchObject({ option: "open" });
    await expect(tune(three.input, "board.s1p")).rejects.toMatchObject({ option: "result" });
  });
});
