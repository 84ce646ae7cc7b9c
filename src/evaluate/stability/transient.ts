// The second opinion: growth or decay in ngspice, judged from the waveforms and from nothing else.
import { isCircuitFault } from "../../errors.js";
import type { Complex } from "../../math/complex.js";
import { maxBy } from "../../math/real.js";
import { type Bench, kick, type KickResponse } from "./kick.js";
import { energyRatio, energyWithout, type Mode, ringingOf } from "./ringing.js";
import { describeGrowth, hertz, type Pole, toPole, type Transient, type Verdict } from "./stability.js";

/** One run resolves modes within this factor of the frequency that its step suits. */
const REACH = 50;
/** For RF, for a device's fastest modes, and for the bias network. */
const SPEEDS = [1, 16, 1 / 256];
/** Where transistors have their own modes, however low the design frequency. */
const DEVICE_HZ = 3e9;
/** For a band: a long step slows the growth of a mode far above it, and a short one catches fast growth within it. */
const BAND_SPEEDS = [1, 1 / 8, 5];
const FEWEST_STEPS = 40;
/** A record that leaves a mode unclear is made this many times as long, while steps × ports² is within the limit. */
const LONGER = 5;
const MOST = { steps: 15_000, work: 1.5e6 };

/** Only modes, as s / ω₀, that `counts` are judged; without it, any growth is. */
export async function kickedTransient(bench: Bench, counts?: (s: Complex) => boolean): Promise<Transient> {
  const seen: Transient[] = [];
  const deviceSpeeds = DEVICE_HZ > REACH * bench.designHz ? [DEVICE_HZ / bench.designHz] : [];
  const speeds = counts ? BAND_SPEEDS : [...SPEEDS, ...deviceSpeeds];
  // A circuit that is stable needs every run, so the simulator is given them all at once. A band mostly needs one.
  const runs = counts ? [] : await Promise.all(speeds.map((speed) => runAt(bench, speed)));
  for (const [k, speed] of speeds.entries()) {
    const { run, escaped } = runs[k] ?? (await runAt(bench, speed, counts));
    if (counts ? !escaped || run.verdict !== "undetermined" : run.verdict === "unstable" && run.frequencyHz !== null) {
      return run;
    }
    seen.push(run);
  }
  const first = (verdict: Verdict) => seen.find((run) => run.verdict === verdict);
  return first("unstable") ?? first("undetermined") ?? seen[0];
}

async function runAt(bench: Bench, speed: number, counts?: (s: Complex) => boolean) {
  const most = Math.min(MOST.steps, MOST.work / bench.ports ** 2);
  try {
    for (let steps = 200 + 24 * bench.ports; ; steps *= LONGER) {
      const response = await kick(bench, speed, steps);
      const run = judge(response, bench, speed, counts);
      const whole = response.signals[0].length > 0.8 * steps;
      if (run.verdict !== "undetermined" || !whole || steps * LONGER > most) return { run, escaped: response.escaped };
    }
  } catch (error) {
    if (!isCircuitFault(error)) throw error;
    return {
      run: outcome("undetermined", `The transient failed: ${error.message.replace(/\s+/g, " ")}`),
      escaped: true,
    };
  }
}

function judge(
  response: KickResponse,
  { designHz, ports, top }: Bench,
  speed: number,
  counts?: (s: Complex) => boolean,
) {
  const { signals, escaped } = response;
  const { measured, level, rising } = ringingOf(response, 36 + 4 * ports);
  const inReach = (s: Complex) => s.abs() > speed / REACH && s.abs() < speed * REACH;
  const judged = ({ s }: Mode) => (counts ? counts(s) : inReach(s) || (escaped && s.re > 0));
  const growing = measured.filter((mode) => judged(mode) && mode.s.re > 0);
  if (growing.length > 0) {
    const pole = toPole(maxBy(growing, ({ s }) => (counts ? s.re : -energyWithout(response, s))).s, designHz);
    return outcome("unstable", `After a kick the circuit ${describeGrowth(pole)}.`, pole);
  }
  if (escaped && !counts) return outcome("unstable", "After a kick the circuit runs away from its operating point.");
  if (signals[0].length < FEWEST_STEPS) {
    const why = escaped ? "A mode outside the band grows too fast" : "ngspice's time step is too uneven";
    return outcome("undetermined", `${why} for the transient to be read.`);
  }
  const lingering = level.find(judged);
  if (lingering) {
    const where = hertz(lingering.s.im * designHz);
    return outcome("undetermined", `The ringing at ${where} neither grows nor decays measurably.`);
  }
  const grewElsewhere = counts && measured.some(({ s }) => s.re > 0) && !rising.some(judged);
  if (energyRatio(response) > 10 && !grewElsewhere) {
    return outcome("undetermined", "The response to a kick grows, but no growing mode can be made out.");
  }
  const ringing = measured.filter((mode) => judged(mode) && mode.s.im > -3 * mode.s.re && mode.s.im < top);
  const longest = maxBy(ringing, ({ s }) => s.re) as Mode | undefined;
  const where = grewElsewhere ? " within the band; the growth outside it is no evidence" : "";
  return outcome("stable", `The response to a kick dies away${where}.`, longest && toPole(longest.s, designHz));
}

function outcome(verdict: Verdict, reason: string, pole?: Pole): Transient {
  return { verdict, reason, frequencyHz: null, sigmaPerSecond: null, ...pole };
}
