/** Cohorts of activity counts with known rhythms. */
import type { Curve } from "../../data/curves.js";
import { checkInteger, checkNumber } from "../../data/options.js";
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { Random, streamKey } from "../../numerics/random.js";

export interface RhythmSimulationOptions {
  /** Default 100. */
  subjects?: number;
  /** Default 7. */
  days?: number;
  /** Seconds. Default 60. */
  epoch?: number;
  /** The standard deviation of the noise in log(1 + count). Default 1. */
  noise?: number;
  /** The noise's correlation one minute apart. Default 0.7, as in real data. */
  autocorrelation?: number;
  seed?: number;
}

export interface SimulatedRhythm extends Curve {
  /** The curve of log(1 + count) before counts are rounded and cut at 0. */
  truth: {
    minimum: number;
    amplitude: number;
    alpha: number;
    beta: number;
    acrophase: number;
  };
}

/** Subject after subject, so that a large cohort need not fit in memory. */
export function generateRhythms(
  options: RhythmSimulationOptions = {},
): Iterable<SimulatedRhythm> {
  const subjects = checkInteger("subjects", options.subjects ?? 100, {
    min: 1,
  });
  const days = checkNumber("days", options.days ?? 7, { above: 0, max: 3660 });
  const epoch = checkNumber("epoch", options.epoch ?? 60, {
    min: 1,
    max: 86400 * days,
  });
  const noise = checkNumber("noise", options.noise ?? 1, { min: 0, max: 10 });
  const perMinute = checkNumber(
    "autocorrelation",
    options.autocorrelation ?? 0.7,
    { min: 0, below: 1 },
  );
  const seed = checkInteger("seed", options.seed ?? 1, { min: 0 });
  const correlation = perMinute ** (epoch / 60);
  const innovation = noise * Math.sqrt(1 - correlation ** 2);
  const t = Float64Array.from(
    { length: Math.round((days * 86400) / epoch) },
    (_, i) => (i * epoch) / 3600,
  );

  function subject(id: string): SimulatedRhythm {
    const random = new Random(streamKey(seed, "simulate rhythm", id));
    const minimum = random.uniform(0.8, 2);
    const amplitude = random.uniform(2.5, 4.5);
    const alpha = random.uniform(-0.6, 0);
    const beta = Math.exp(random.normal(Math.log(8), 0.5));
    const acrophase = wrap(random.normal(15, 1.5), 24);
    let error = random.normal(0, noise);
    const value = t.map((hours) => {
      const cosine = Math.cos((TWO_PI * (hours - acrophase)) / 24);
      const level =
        minimum + amplitude / (1 + Math.exp(beta * (alpha - cosine)));
      error = correlation * error + random.normal(0, innovation);
      return Math.max(0, Math.round(Math.expm1(level + error)));
    });
    return {
      id,
      t: t.slice(),
      value,
      dimension: 1,
      truth: { minimum, amplitude, alpha, beta, acrophase },
    };
  }
  return {
    *[Symbol.iterator]() {
      for (let i = 1; i <= subjects; i++) yield subject(String(i));
    },
  };
}

/** Counts around an extended cosinor, with autocorrelated noise. */
export function simulateRhythms(
  options: RhythmSimulationOptions = {},
): SimulatedRhythm[] {
  return [...generateRhythms(options)];
}
