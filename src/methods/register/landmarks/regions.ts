/** Bootstrap ellipses and bars (Wang and Gasser, 1998, 4). */
import {
  dot,
  mean,
  quantile,
  standardDeviation,
  sum,
} from "../../../numerics/summaries.js";
import type { Deviations } from "./across.js";
import type { ConfidenceBars, Ellipse } from "./types.js";

/** sqrt(z' V^-1 z), after whitening. A coordinate that does not vary is left out. */
export function mahalanobis(
  [[a, b], [, c]]: number[][],
  time: number,
  amplitude: number,
): number {
  const slope = a > 0 ? b / a : 0;
  const rest = c - slope * b;
  return Math.sqrt(
    (a > 0 ? time ** 2 / a : 0) +
      (rest > 1e-10 * c ? (amplitude - slope * time) ** 2 / rest : 0),
  );
}

/** The sum of independent kinds of replicate. */
export function added(kinds: Deviations[]): Deviations {
  return kinds.reduce((a, b) =>
    a.map((column, k) => column.map((x, r) => x + b[k][r])),
  );
}

/** Eq. (4). Each kind has times and amplitudes. They are not centred: their mean is the bias. */
export function ellipseFrom(
  center: number[],
  kinds: Deviations[],
  level: number,
): Ellipse {
  const between = (x: Float64Array, y: Float64Array): number =>
    (dot(x, y) - sum(x) * mean(y)) / (x.length - 1);
  const covariance = [0, 1].map((j) =>
    [0, 1].map((k) => sum(kinds.map((kind) => between(kind[j], kind[k])))),
  );
  const [time, amplitude] = added(kinds);
  const radius = quantile(
    time.map((x, b) => mahalanobis(covariance, x, amplitude[b])),
    level,
  );
  return {
    center,
    covariance,
    radius,
    bias: [mean(time), mean(amplitude)],
    simultaneous: null,
  };
}

export function barsFrom(
  at: number[],
  estimate: number[],
  deviations: Deviations,
  level: number,
): ConfidenceBars {
  const sds = deviations.map(standardDeviation);
  const largest = deviations[0].map((_, b) =>
    sds.reduce(
      (most, sd, k) =>
        sd > 0 ? Math.max(most, Math.abs(deviations[k][b]) / sd) : most,
      0,
    ),
  );
  const multiplier = quantile(largest, level);
  return {
    at,
    estimate,
    pointwise: deviations.map((column) =>
      quantile(column.map(Math.abs), level),
    ),
    simultaneous: sds.map((sd) => multiplier * sd),
    multiplier,
  };
}
