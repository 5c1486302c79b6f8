/** A wrapped normal fit in the caller's unit, with its intervals and ellipses. */
import { TWO_PI } from "../../numerics/angles.js";
import { chiSquareQuantile } from "../../numerics/distributions.js";
import { fewUnitsCritical } from "../../numerics/intervals.js";
import {
  correlationOf,
  eigenOf,
  inverseOf,
  matrixOf,
  product,
  type Rows,
  scatterOf,
} from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import type { Angles, Sample } from "./angles.js";
import type { Estimate } from "./estimators.js";
import type { Method } from "./fit.js";
import type { Found } from "./search.js";

/** Angles are in the caller's unit. Densities are per radian. */
export interface WrappedNormalEstimate {
  status: Estimate["status"];
  n: number;
  mean: number[];
  /** From the information, with Student's t. Across the seam an angle's low is above its high. */
  meanLow: number[];
  meanHigh: number[];
  covariance: Rows;
  correlation: Rows;
  /** Equation (1). */
  logLik: number;
  /** Equation (3), for CEM. */
  classificationLogLik: number | null;
  /** The J that was used. */
  windings: number;
  iterations: number;
  trace: number[];
  /** For each pair of columns, the region that holds `level` of the unwrapped distribution. */
  ellipses: { columns: string[]; semiAxes: number[]; majorAxis: number[] }[];
  /** The winding is whole for CEM, and an expected value otherwise. */
  rows: { id: string; unwrapped: number[]; winding: number[] }[];
}

/** `expected` has the expected deviations, where `deviations` has the likeliest. */
export type Scored = Estimate & { score: number; expected?: Rows };

export function describe(
  angles: Angles,
  sample: Sample,
  fit: Found<Scored>,
  method: Method,
  level: number,
): WrappedNormalEstimate {
  const linear = angles.linearNames.length;
  const names = [...angles.names, ...angles.linearNames];
  const [n, p] = [sample.rows.length, names.length];
  // The kernel has the linear columns first.
  const order = range(p).map((j) => (j + linear) % p);
  const scaleOf = (j: number): number => (j < linear ? 1 : angles.scale);
  const restore = (x: number, j: number): number =>
    j < linear ? x : angles.restore(x, j - linear);
  const covariance = order.map((i) =>
    order.map((j) => fit.covariance[i][j] * scaleOf(i) * scaleOf(j)),
  );
  const mean = order.map((j) => restore(fit.mean[j], j));
  // A row's score for the mean is Sigma^-1 times its expected deviation.
  const spread = inverseOf(scatterOf(fit.expected ?? fit.deviations));
  const errors = spread && product(fit.covariance, spread, fit.covariance);
  const limits = (sign: number): number[] =>
    order.map((j) => {
      const half =
        fewUnitsCritical(level, n) *
        Math.sqrt((errors?.[j][j] ?? Infinity) / n);
      return restore(
        fit.mean[j] +
          sign * (j < linear ? half : Math.min(half, Math.PI - 1e-6)),
        j,
      );
    });
  const ellipses = range(p).flatMap((a) =>
    range(p)
      .slice(a + 1)
      .map((b) => {
        const pair = [a, b];
        const { values, vectors } = eigenOf(
          matrixOf(2, 2, (i, j) => covariance[pair[i]][pair[j]]),
        );
        const semiAxes = values.map((x) =>
          Math.sqrt(x * chiSquareQuantile(level, 2)),
        );
        return {
          columns: [names[a], names[b]],
          semiAxes,
          majorAxis: vectors[0],
        };
      }),
  );
  return {
    status: fit.status,
    n,
    mean,
    meanLow: limits(-1),
    meanHigh: limits(1),
    covariance,
    correlation: correlationOf(covariance),
    logLik: fit.score,
    classificationLogLik: method === "cem" ? fit.objective : null,
    windings: fit.problem.reach,
    iterations: fit.iterations,
    trace: fit.trace,
    ellipses,
    rows: sample.ids.map((id, i) => {
      const unwrapped = order.map(
        (j, c) => mean[c] + fit.deviations[i][j] * scaleOf(j),
      );
      const winding = angles.names.map((_, c) => {
        const turns =
          (unwrapped[c] / angles.scale - sample.rows[i][linear + c]) / TWO_PI;
        return method === "cem" ? Math.round(turns) + 0 : turns;
      });
      return { id, unwrapped, winding };
    }),
  };
}
