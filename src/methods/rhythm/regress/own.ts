/**
 * Each subject's own amplitude and acrophase, which no prior has drawn towards its
 * covariates: least squares in minimum, amplitude and acrophase for a curve of fixed shape.
 */
import { wrap } from "../../../numerics/angles.js";
import { median } from "../../../numerics/summaries.js";
import type { Folded } from "../fold.js";
import type { Rhythm } from "./predict.js";
import { cosinorOf, OMEGA, PERIOD, type Subject } from "./subjects.js";

export interface OwnEstimate {
  amplitude: number;
  /** From the origin to the peak. */
  hours: number;
  /** A rough standard error of the hours: the cosinor's. */
  error: number;
}

type Start = Pick<Rhythm, "acrophase" | "alpha" | "logBeta">;

/** The search for the peak halves its step between these, in hours. */
const [FIRST_STEP, LAST_STEP] = [0.5, 1e-3];
/** Noise can cancel a faint rhythm, whose logarithm is still needed. */
const LEAST_SHARE_OF_COSINOR = 0.2;

/** The regression of the day on the sigmoid. `fit` rises as the sum of squares falls. */
function regressOnSigmoid(
  { phases, count, mean, n, origin, scale }: Folded,
  { alpha, logBeta }: Start,
  peak: number,
): { amplitude: number; fit: number } {
  const [cos, sin] = phases.columns;
  const angle = OMEGA * (peak - origin);
  const [c, s, beta] = [Math.cos(angle), Math.sin(angle), Math.exp(logBeta)];
  let [total, squares, products] = [0, 0, 0];
  for (let b = 0; b < count.length; b++) {
    const sigmoid =
      1 / (1 + Math.exp(beta * (alpha - c * cos[b] - s * sin[b])));
    total += count[b] * sigmoid;
    squares += count[b] * sigmoid * sigmoid;
    // The day's values are centred already.
    products += count[b] * sigmoid * mean[b];
  }
  const spread = squares - (total * total) / n;
  return {
    amplitude: (scale * products) / spread,
    fit: products / Math.sqrt(spread),
  };
}

function ownEstimate(
  subject: Subject,
  start: Start,
  origin: number,
): OwnEstimate {
  const [{ day }, cosinor] = [subject, cosinorOf(subject)];
  let peak = start.acrophase;
  let best = regressOnSigmoid(day, start, peak);
  for (let step = FIRST_STEP; step > LAST_STEP; step /= 2) {
    for (const move of [step, -step]) {
      for (let moves = 0; moves < PERIOD / FIRST_STEP; moves++) {
        const trial = regressOnSigmoid(day, start, peak + move);
        if (!(trial.fit > best.fit)) break;
        [best, peak] = [trial, peak + move];
      }
    }
  }
  const least = LEAST_SHARE_OF_COSINOR * cosinor.amplitude;
  return {
    amplitude:
      best.amplitude > least && best.amplitude < Infinity
        ? best.amplitude
        : least,
    hours: wrap(peak - origin, PERIOD) || PERIOD,
    error: cosinor.relativeError / OMEGA,
  };
}

/** Posterior means differ in their last digits with how they were stored, and the estimates must not. */
function rounded({ acrophase, alpha, logBeta }: Start): Start {
  const round = (x: number): number => Math.round(256 * x) / 256;
  return {
    acrophase: round(acrophase),
    alpha: round(alpha),
    logBeta: round(logBeta),
  };
}

/**
 * The shape is the subject's posterior mean. Without subject effects, shapes bend to
 * make up for amplitudes that the covariates dictate, so all take the cohort's median.
 */
export function ownEstimates(
  subjects: Subject[],
  fitted: Rhythm[],
  origin: number,
  hasSubjectEffects: boolean,
): OwnEstimate[] {
  const typical = !hasSubjectEffects && {
    alpha: median(fitted.map(({ alpha }) => alpha)),
    logBeta: median(fitted.map(({ logBeta }) => logBeta)),
  };
  return subjects.map((subject, i) =>
    ownEstimate(subject, rounded({ ...fitted[i], ...typical }), origin),
  );
}
