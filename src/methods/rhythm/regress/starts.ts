/** Starts for the chains, from each subject's linear cosinor. */
import type {
  CohortPoint,
  CohortProblem,
} from "../../../kernels/circadian/gibbs.js";
import type { Random } from "../../../numerics/random.js";
import {
  dot,
  mean,
  standardDeviation,
  sum,
} from "../../../numerics/summaries.js";
import { leastSquares } from "./ordinary.js";
import { acrophasesFrom } from "./origin.js";
import { chanceOfOutlier, PRIOR_INLIERS } from "./outliers.js";
import { type Cosinor, OMEGA, PERIOD } from "./subjects.js";

export const [ALPHA, BETA] = [-0.3, 6];
/** The mean and the first harmonic of the sigmoid at that alpha and beta. */
const [SIGMOID_MEAN, SIGMOID_HARMONIC] = [0.6, 0.57];

/** The extended cosinor that comes close to a linear one. */
export function extendedFrom({ mesor, amplitude }: Cosinor): {
  minimum: number;
  amplitude: number;
} {
  const range = amplitude / SIGMOID_HARMONIC;
  return {
    minimum: Math.max(mesor - SIGMOID_MEAN * range, 0.05 * range),
    amplitude: range,
  };
}

/** No subject may count as exact. */
const weightOf = (error: number): number => 1 / (error ** 2 + 0.05 ** 2);

const OUTLIER_SHARE = 1 / (1 + PRIOR_INLIERS);
const REWEIGHTINGS = 10;

/**
 * Each subject's chance of being no outlier, by a few steps of EM. They start from a
 * plain fit, so that a covariate that marks the night workers keeps them.
 */
function inlierWeights(
  rows: number[][],
  y: number[],
  errors: number[],
): number[] {
  let inliers = y.map(() => 1);
  for (let step = 0; step < REWEIGHTINGS; step++) {
    const { coefficients } = leastSquares(rows, y, inliers);
    const fitted = rows.map((row) => dot(row, coefficients));
    const squares = y.map((value, i) => (value - fitted[i]) ** 2);
    const variance = dot(inliers, squares) / sum(inliers);
    inliers = y.map((value, i) => {
      const sd = Math.sqrt(variance + errors[i] ** 2);
      return Math.max(
        1 - chanceOfOutlier(value, fitted[i], sd, OUTLIER_SHARE),
        1e-6,
      );
    });
  }
  return inliers;
}

/** Each chain sees the cosinors through noise of its own, so the starts differ. */
export function startFrom(
  cosinors: Cosinor[],
  rows: number[][],
  origin: number,
  {
    hasSubjectEffects,
    hasOutliers,
  }: Pick<CohortProblem, "hasSubjectEffects" | "hasOutliers">,
  random: Random,
): CohortPoint {
  const acrophases = acrophasesFrom(cosinors, origin);
  const errors = [
    cosinors.map(({ relativeError }) => relativeError),
    cosinors.map(
      ({ relativeError }, i) => relativeError / (OMEGA * acrophases[i]),
    ),
  ];
  const latest = Math.log(PERIOD) - 1e-3;
  const noise = (error: number): number =>
    random.normal(0, Math.min(error, 0.1));
  const own = [
    cosinors.map(
      (each, i) => Math.log(extendedFrom(each).amplitude) + noise(errors[0][i]),
    ),
    acrophases.map((hours, i) =>
      Math.min(latest, Math.log(hours) + noise(errors[1][i])),
    ),
  ];
  const everyone = rows.map(() => 1);
  const inliers = [
    everyone,
    hasOutliers ? inlierWeights(rows, own[1], errors[1]) : everyone,
  ];
  const effects = own.map((y, axis) => {
    const weights = errors[axis].map(
      (error, i) => inliers[axis][i] * weightOf(error),
    );
    return leastSquares(rows, y, weights).coefficients;
  });
  if (!hasSubjectEffects) {
    const highest = rows.reduce(
      (most, row) => Math.max(most, dot(row, effects[1])),
      latest,
    );
    effects[1] = effects[1].map((eta) => (eta * latest) / highest);
  }
  const subjects = cosinors.map((cosinor, i) => {
    const theta = effects.map((eta, axis) =>
      hasSubjectEffects ? own[axis][i] : dot(eta, rows[i]),
    );
    const { minimum } = extendedFrom({
      ...cosinor,
      amplitude: SIGMOID_HARMONIC * Math.exp(theta[0]),
    });
    theta.push(
      Math.log(minimum) + random.normal(0, 0.05),
      Math.log(BETA) + random.normal(0, 0.2),
    );
    return {
      theta,
      alpha: ALPHA + random.normal(0, 0.05),
      sigma: cosinor.sigma,
      isOutlier: inliers[1][i] < 0.5,
    };
  });
  const columns = [0, 1, 2, 3].map((axis) =>
    subjects.map(({ theta }, i) =>
      axis < 2
        ? inliers[axis][i] * (theta[axis] - dot(effects[axis], rows[i]))
        : theta[axis],
    ),
  );
  return {
    effects,
    means: columns.slice(2).map(mean),
    sds: columns.map((column, axis) =>
      Math.max(standardDeviation(column), axis < 2 ? 0.02 : 0.3),
    ),
    // Wide, so that the subjects find their own widths first.
    widths: { mean: Math.atanh(ALPHA), sd: 0.5 },
    outlierShare: OUTLIER_SHARE,
    subjects,
  };
}
