// A circuit's impedance at the design frequency as the drive rises, from transients: its describing function.
import { ammeter, type Card } from "../../circuit/circuit.js";
import { bench } from "../../circuit/measure-block.js";
import { NetworkCards } from "../../circuit/network-cards.js";
import { simulate } from "../../circuit/simulate.js";
import { realVector } from "../../circuit/simulator.js";
import { linearBlockStability } from "../../evaluate/stability/block-stability.js";
import { type Complex, complex, ZERO } from "../../math/complex.js";
import { range } from "../../math/real.js";
import { impedanceOf } from "../../network/impedance.js";
import { idealNetwork, type Network, series } from "../../network/network.js";
import { once } from "../../once.js";
import { TOPOLOGIES } from "./topologies.js";
import { type Biased, unlessSimulatorFailed, type Technology } from "./sizing.js";

const STEPS_PER_CYCLE = 32;
const WINDOW_CYCLES = 4;
const CYCLES = [36, 150, 600];
/** Settled, when the impedance moves by less than this part of itself from two thirds of the run to its end. */
const SETTLED = 3e-3;
/** The drives run from this part of the bias current upwards, each so much above the last. */
const FIRST_DRIVE = 1 / 8;
const DRIVE_STEP = 1.8;
const MOST_DRIVES = 14;
/** So many reach past the bias, where compression lies. Once a circuit can be driven, the simulator is given them all. */
const USUAL_DRIVES = 7;
/** The source resistances to try, as multiples of the circuit's own impedance. */
const SOURCE_SHARES = [30, 8, 3, 1.5, 0.6, 0.2, 0.03];

interface DrivePoint {
  amps: number;
  ohms: Complex;
}

export class LargeSignal {
  private readonly points: DrivePoint[] = [];
  private ended = false;
  private readonly drives = range(MOST_DRIVES).map((k) => {
    const share = k === 0 ? FIRST_DRIVE / 30 : FIRST_DRIVE * DRIVE_STEP ** (k - 1);
    return once(() => this.measure(share * this.circuit.biasAmps).catch(unlessSimulatorFailed));
  });

  constructor(
    private readonly technology: Technology,
    private readonly circuit: Biased,
  ) {}

  /**
   * How far the impedance has moved at this peak current; undefined past the highest drive that could be simulated.
   * It is a difference between transients, so that the error of their time step cancels.
   */
  async changeAt(amps: number): Promise<Complex | undefined> {
    const { points } = this;
    while (!this.ended && (points.length < 2 || points[points.length - 1].amps < amps)) {
      if (points.length === 1) range(USUAL_DRIVES).forEach((k) => void this.drives[k]().catch(() => {}));
      const point = await this.drives[points.length]();
      const rising = point && point.amps > (points.at(-1)?.amps ?? 0);
      if (rising) points.push(point);
      this.ended = !rising || points.length >= MOST_DRIVES;
    }
    const above = points.findIndex((point) => point.amps >= amps);
    if (above <= 0) return above === 0 ? ZERO : undefined;
    const [low, high] = [points[above - 1], points[above]];
    const t = (amps ** 2 - low.amps ** 2) / (high.amps ** 2 - low.amps ** 2); // compression starts as the square
    return low.ohms
      .mul(1 - t)
      .add(high.ohms.mul(t))
      .sub(points[0].ohms);
  }

  private async measure(amps: number): Promise<DrivePoint | undefined> {
    const { simulator, frequencyHz } = this.technology;
    const source = this.source();
    if (!source) return undefined;
    const circuit = bench(this.circuit.block, this.drive(amps, source), ["method=trap", "trtol=1e9"]);
    for (const cycles of CYCLES) {
      const [stopSeconds, window] = [cycles / frequencyHz, WINDOW_CYCLES / frequencyHz];
      const analysis = {
        stepSeconds: 1 / (STEPS_PER_CYCLE * frequencyHz),
        stopSeconds,
        startSeconds: (2 / 3) * stopSeconds - 1.1 * window,
      };
      const plot = await simulate(simulator, circuit, { kind: "tran", ...analysis }, ["v(a)", "i(vdrive)"]);
      const [time, volts, current] = ["time", "v(a)", "i(vdrive)"].map((name) => realVector(plot, name));
      const [earlier, last] = [(2 / 3) * stopSeconds, stopSeconds].map((end) => {
        const [v, i] = [volts, current].map((wave) => fundamental(time, wave, frequencyHz, end - window, end));
        return { amps: i.abs(), ohms: v.div(i) };
      });
      if (last.ohms.sub(earlier.ohms).abs() < SETTLED * last.ohms.abs()) return last;
    }
    return undefined;
  }

  private drive(amps: number, source: Network): Card[] {
    const { frequencyHz } = this.technology;
    const amplitude = amps * impedanceOf(series(source, this.circuit.block), frequencyHz).abs();
    return [
      {
        kind: "source",
        name: "Vprobe",
        nodes: ["emf", "0"],
        dc: 0,
        waveform: { kind: "sine", amplitude, frequencyHz },
      },
      ...new NetworkCards().add(source, "emf", "in").cards,
      ammeter("Vdrive", "in", "a"),
    ];
  }

  /**
   * A source impedance on which the circuit is stable, as near to an open or a short as may be. A circuit that is stable
   * on the array may oscillate on a bare current source, and that is not compression.
   */
  private readonly source = once(() => {
    const { frequencyHz } = this.technology;
    const { block, assembly } = this.circuit;
    const size = impedanceOf(block, frequencyHz).abs();
    const shares =
      assembly.topology && TOPOLOGIES[assembly.topology].stableOn === "short"
        ? SOURCE_SHARES.toReversed()
        : SOURCE_SHARES;
    // A negative capacitor latches on any resistor, and needs a smaller capacitor in series.
    return shares
      .flatMap((share) => [0, -1].map((reactive) => idealNetwork(complex(1, reactive).mul(share * size), frequencyHz)))
      .find((termination) => linearBlockStability({ block, termination, frequencyHz }).verdict === "stable");
  });
}

/** The phasor at one frequency, under a Hann window, which keeps a drifting bias out of it. */
function fundamental(time: Float64Array, wave: Float64Array, frequencyHz: number, from: number, to: number): Complex {
  let [re, im] = [0, 0];
  const offset = wave[time.findIndex((t) => t >= from)];
  for (let k = 1; k < time.length - 1; k++) {
    if (time[k] < from || time[k] > to) continue;
    const weight = (Math.sin((Math.PI * (time[k] - from)) / (to - from)) ** 2 * (time[k + 1] - time[k - 1])) / 2;
    re += weight * (wave[k] - offset) * Math.cos(2 * Math.PI * frequencyHz * time[k]);
    im -= weight * (wave[k] - offset) * Math.sin(2 * Math.PI * frequencyHz * time[k]);
  }
  return complex(re, im).mul(4 / (to - from));
}
