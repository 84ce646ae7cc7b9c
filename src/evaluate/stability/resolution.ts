// Whether a pole's side of the axis would survive a change from the fit to the data.
import type { Band } from "../../array/array.js";
import type { BroadbandModel } from "../../array/broadband/broadband.js";
import type { CMatrix } from "../../math/cmatrix.js";
import { type Complex, complex, ZERO } from "../../math/complex.js";
import { clamp } from "../../math/real.js";
import { inverse } from "../../math/solve.js";
import { impedanceOf } from "../../network/impedance.js";
import { leavesOf } from "../../network/network.js";
import { type Loop, loopMatrix, networkAt } from "./loop.js";

/** A pole further from the axis than this part of |s| is beyond any error of a usable fit. */
const CLEAR = 0.2;
/** As a part of |s|: nearer than this, the eigenvalue's own rounding decides the side. */
const ROUNDING = 1e-9;

/** A change Δ of the loop's matrix moves a pole by −tr(R Δ), where R is the residue of the matrix's inverse. */
export function isResolved(loop: Loop, model: BroadbandModel, band: Band, pole: Complex): boolean {
  const distance = Math.abs(pole.re);
  if (distance > CLEAR * pole.abs()) return true;
  if (distance < ROUNDING * pole.abs()) return false;
  const step = 1e-3 * distance;
  const residue = inverse(loopMatrix(loop, pole.add(step)))?.scale(step);
  if (!residue) return false;
  const doubts = [-1, 0, 1].map((k) => {
    const shift = traceOfProduct(residue, errorAt(loop, model, band, pole.im + k * distance)).neg();
    // The last term covers what first order leaves out.
    return 1.5 * Math.max(-shift.re * Math.sign(pole.re), 0) + 0.1 * shift.abs();
  });
  const noise = 3 * model.noiseAt(pole.im * loop.designHz) * residue.norm();
  return distance > Math.max(...doubts) + noise + blockDoubt(loop, residue, pole);
}

/** The data less the model. Below the data, the array is taken to be the model without its loss. */
function errorAt(loop: Loop, model: BroadbandModel, band: Band, omega: number): CMatrix {
  const { designHz } = loop;
  if (omega * designHz < model.bandHz[0])
    return model
      .impedanceAt(omega * designHz)
      .hermitianPart()
      .scale(-1);
  const frequencyHz = Math.min(omega * designHz, model.bandHz[1]);
  const within = clamp(frequencyHz, band.frequenciesHz[0], band.frequenciesHz[band.frequenciesHz.length - 1]);
  const error = misfitAt(model, band, within);
  loop.ports.forEach((network, n) => {
    const blocks = leavesOf(network).flatMap((leaf) => (leaf.kind === "block" ? [loop.blocks.get(leaf)!] : []));
    const covered = blocks.every(({ range }) => within > range[0] * designHz && within < range[1] * designHz);
    if (!covered || !blocks.some(({ standIn }) => standIn)) return;
    const miss = impedanceOf(network, within).sub(networkAt(loop, network, complex(0, within / designHz)));
    error.set(n, n, error.get(n, n).add(miss));
  });
  return error;
}

/** A solver's misfit is smooth, and dear to work out for every pole of every case. So it is kept at steps of this part. */
const MISFIT_STEP = 0.005;
const misfits = new WeakMap<BroadbandModel, Map<number, CMatrix>>();

function misfitAt(model: BroadbandModel, band: Band, frequencyHz: number): CMatrix {
  const exactly = (f: number) => band.impedanceAt(f).sub(model.impedanceAt(f));
  const place = Math.log(frequencyHz / model.frequencyHz) / MISFIT_STEP;
  const below = Math.floor(place);
  const hertzAt = (k: number) => model.frequencyHz * Math.exp(k * MISFIT_STEP);
  const inside = hertzAt(below) >= model.bandHz[0] && hertzAt(below + 1) <= model.bandHz[1];
  if (!band.smooth || !inside) return exactly(frequencyHz);
  const known = misfits.get(model) ?? misfits.set(model, new Map()).get(model)!;
  const [low, high] = [below, below + 1].map((k) => known.get(k) ?? known.set(k, exactly(hertzAt(k))).get(k)!);
  return low.add(high.sub(low), place - below);
}

function blockDoubt(loop: Loop, residue: CMatrix, pole: Complex): number {
  return loop.ports.reduce((total, network, n) => {
    const errors = leavesOf(network).map((leaf) =>
      leaf.kind === "block" ? loop.blocks.get(leaf)!.error * networkAt(loop, leaf, pole).abs() : 0,
    );
    return total + 3 * Math.max(0, ...errors) * residue.get(n, n).abs();
  }, 0);
}

function traceOfProduct(a: CMatrix, b: CMatrix): Complex {
  const { re, im } = b.transpose();
  return a.re.reduce((sum, x, k) => sum.add(x * re[k] - a.im[k] * im[k], x * im[k] + a.im[k] * re[k]), ZERO);
}
