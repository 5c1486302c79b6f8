/** The estimators of Nodehi et al. (2021), Section 3, in radians. */
import type { LatticeSums } from "../../kernels/torus/lattice.js";
import { circularMean } from "../../numerics/angles.js";
import {
  columnMeans,
  correlationOf,
  lowerFactor,
  type Rows,
  scatterOf,
  transpose,
} from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import type { Precision } from "../../runtime/job.js";
import type { Steps } from "./lockstep.js";

export interface Normal {
  mean: number[];
  covariance: Rows;
}

export interface Problem {
  rows: Rows;
  /** The leading columns that are not angles. */
  linear: number;
  /** J. */
  reach: number;
  maxIterations: number;
  precision: Precision;
  /** For steps that f32 cannot settle. */
  finePrecision: Precision;
}

export interface Estimate extends Normal {
  status: "ok" | "not converged" | "singular";
  /** The objective after each iteration: (3) for CEM, or else (1). */
  trace: number[];
  iterations: number;
  objective: number;
  /** Of each unwrapped row from the mean. */
  deviations: Rows;
}

/** A conditional variance below this share of the marginal one is rounding error. */
export function factorOf(covariance: Rows): Rows | undefined {
  const lower = lowerFactor(covariance);
  return lower?.every(
    (row, j) => row[j] ** 2 > 1e-12 * covariance[j][j] + 1e-24,
  )
    ? lower
    : undefined;
}

export function singular(normal: Normal): Estimate {
  return {
    ...normal,
    status: "singular",
    trace: [],
    iterations: 0,
    objective: -Infinity,
    deviations: [],
  };
}

export function* sumsAt(
  problem: Problem,
  { mean, covariance }: Normal,
  nearest = false,
): Steps<LatticeSums | undefined> {
  const lower = factorOf(covariance);
  return lower && (yield { ...problem, mean, lower, nearest });
}

/** Section 3.4, with standard deviations where the paper prints variances. */
export function momentEstimate(rows: Rows, linear = 0): Normal {
  const plain = { mean: columnMeans(rows), covariance: scatterOf(rows) };
  const circular = transpose(rows).map((column) => circularMean(column));
  const mean = circular.map(({ direction }, j) =>
    j < linear ? plain.mean[j] : direction,
  );
  const variances = circular.map(({ resultant }, j) =>
    j < linear
      ? plain.covariance[j][j]
      : Math.min(40, Math.max(1e-12, -2 * Math.log(resultant))),
  );
  const sines = rows.map((row) =>
    row.map((y, j) => (j < linear ? y - mean[j] : Math.sin(y - mean[j]))),
  );
  const covariance = correlationOf(
    scatterOf(
      sines,
      mean.map(() => 0),
    ),
  ).map((row, i) =>
    row.map(
      (rho, j) =>
        (i === j ? 1 : rho || 0) * Math.sqrt(variances[i] * variances[j]),
    ),
  );
  return { mean, covariance };
}

/** The largest change of a parameter, in standard deviations. */
function changeBetween(old: Normal, { mean, covariance }: Normal): number {
  const sd = covariance.map((row, j) => Math.sqrt(row[j]));
  return Math.max(
    ...covariance.flatMap((row, i) => [
      Math.abs(mean[i] - old.mean[i]) / sd[i],
      ...row.map(
        (x, j) => Math.abs(x - old.covariance[i][j]) / (sd[i] * sd[j]),
      ),
    ]),
  );
}

/** EM (3.1), or CEM (3.2) if `classify`. `restrict` maps a scatter matrix into the model. */
export function* iterate(
  problem: Problem,
  start: Normal,
  classify: boolean,
  restrict = (scatter: Rows): Rows => scatter,
): Steps<Estimate> {
  let { precision } = problem;
  let normal = start;
  const trace: number[] = [];
  for (;;) {
    const sums = yield* sumsAt({ ...problem, precision }, normal, classify);
    if (!sums) return singular(normal);
    const objective = sum(sums.logDensities);
    trace.push(objective);
    const next = {
      mean: normal.mean.map((mu, j) => mu + sums.shift[j]),
      covariance: restrict(sums.scatter),
    };
    const isSettled =
      changeBetween(normal, next) <
      (classify || precision === "f64" ? 1e-9 : 1e-6);
    // A near tie can flip a winding, so CEM's last pass is in the finer precision.
    if (isSettled && classify && precision !== problem.finePrecision)
      precision = problem.finePrecision;
    else if (isSettled || trace.length > problem.maxIterations) {
      const status = isSettled ? "ok" : "not converged";
      return {
        ...normal,
        status,
        trace,
        iterations: trace.length - 1,
        objective,
        deviations: sums.deviations(),
      };
    }
    normal = next;
  }
}
