/** Confidence ellipses and bars (Wang and Gasser, 1998, 3 and 4). */
import {
  chiSquareQuantile,
  normalQuantile,
} from "../../../numerics/distributions.js";
import {
  dot,
  mean,
  quantile,
  range,
  standardDeviation,
  sum,
} from "../../../numerics/summaries.js";
import type { Average } from "./average.js";
import type { Deviations } from "./across.js";
import type { Landmark } from "./locate.js";
import {
  cellEdges,
  kernelOf,
  moment,
  noiseVariance,
  orderOf,
  smoothAt,
  type Smoother,
  times,
  weightsAt,
} from "./smoother.js";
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

/** An estimate's bias is this times the curve's derivative of the kernel's order. */
function biasFactor(smoother: Smoother): number {
  const order = orderOf(smoother);
  const signedFactorial = range(order).reduce(
    (product, k) => -product * (k + 1),
    1,
  );
  return (
    (smoother.bandwidth ** (order - smoother.derivative) *
      moment(kernelOf(smoother), order)) /
    signedFactorial
  );
}

/** Theorem 3.1 with estimates plugged in, for the extremum that is r-th in time. */
export function normalEllipse(
  average: Average,
  r: number,
  center: number[],
  { derivative }: Landmark,
  plan: { locator: Smoother; pilot: number },
  level: number,
): Ellipse {
  const { curves, smoother, landmarks } = average;
  const locator = { ...plan.locator, derivative };
  const slope = kernelOf(locator)
    .map((x, i) => i * x)
    .slice(1);
  const roughness =
    moment(times(slope, slope), 0) / locator.bandwidth ** (2 * derivative + 3);
  const terms = curves.map((curve, i) => {
    const tau = landmarks[i][r];
    const f = (
      order: number,
      kernel: Smoother["kernel"] = "epanechnikov",
    ): number =>
      smoothAt(curve, { kernel, derivative: order, bandwidth: plan.pilot }, [
        tau,
      ])[0];
    const edges = cellEdges(curve.t);
    const { first, weights } = weightsAt(edges, smoother, tau);
    const spacing =
      (edges[first + weights.length] - edges[first]) / weights.length;
    const noise = noiseVariance(curve);
    const bend = f(derivative + 2, "order4");
    const rise =
      smoother.derivative === derivative
        ? 0
        : f(smoother.derivative + 1, "order4");
    const variance = (noise * spacing * roughness) / bend ** 2;
    const bias = (-biasFactor(locator) * f(orderOf(locator) + 1)) / bend;
    return [
      bias,
      biasFactor(smoother) * f(orderOf(smoother)) + rise * bias,
      variance,
      rise * variance,
      noise * dot(weights, weights) + rise ** 2 * variance,
    ];
  });
  const means = range(5).map((k) => mean(terms.map((term) => term[k])));
  const bias = means.slice(0, 2);
  const [a, b, c] = means.slice(2).map((x) => x / curves.length);
  // Estimates at different landmarks are independent in the limit (Prop. 3.1).
  const z = normalQuantile(
    (1 + level ** (1 / (2 * average.centre.length))) / 2,
  );
  return {
    center: center.map((x, k) => x - bias[k]),
    covariance: [
      [a, b],
      [b, c],
    ],
    radius: Math.sqrt(chiSquareQuantile(level, 2)),
    bias,
    simultaneous: [z * Math.sqrt(a), z * Math.sqrt(c)],
  };
}
