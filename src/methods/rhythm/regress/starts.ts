/** Starts for the chains, from each subject's linear cosinor. */
import type { CohortPoint } from "../../../kernels/circadian/gibbs.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import type { Random } from "../../../numerics/random.js";
import { dot, mean, standardDeviation } from "../../../numerics/summaries.js";
import { acrophasesFrom } from "./origin.js";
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

/** Weighted least squares with a slight ridge. */
function regress(rows: number[][], y: number[], errors: number[]): number[] {
  const size = rows[0].length;
  const [normal, right] = [
    new Float64Array(size * size),
    new Float64Array(size),
  ];
  rows.forEach((row, i) => {
    // No subject may count as exact.
    const weight = 1 / (errors[i] ** 2 + 0.05 ** 2);
    for (let j = 0; j < size; j++) {
      right[j] += weight * row[j] * y[i];
      for (let k = 0; k <= j; k++)
        normal[j * size + k] += weight * row[j] * row[k];
    }
  });
  for (let j = 0; j < size; j++) normal[j * size + j] *= 1 + 1e-8;
  return Array.from(solveCholesky(cholesky(normal, size)!, right));
}

/** Each chain sees the cosinors through noise of its own, so the starts differ. */
export function startFrom(
  cosinors: Cosinor[],
  rows: number[][],
  origin: number,
  hasSubjectEffects: boolean,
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
  const effects = own.map((y, axis) => regress(rows, y, errors[axis]));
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
    };
  });
  const columns = [0, 1, 2, 3].map((axis) =>
    subjects.map(
      ({ theta }, i) =>
        theta[axis] - (axis < 2 ? dot(effects[axis], rows[i]) : 0),
    ),
  );
  return {
    effects,
    means: columns.slice(2).map(mean),
    sds: columns.map((column, axis) =>
      Math.max(standardDeviation(column), axis < 2 ? 0.02 : 0.3),
    ),
    subjects,
  };
}
