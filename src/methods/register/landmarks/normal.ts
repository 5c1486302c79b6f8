/** Plug-in normal ellipses (Wang and Gasser, 1998, 3). */
import {
  chiSquareQuantile,
  normalQuantile,
} from "../../../numerics/distributions.js";
import { dot, mean, range } from "../../../numerics/summaries.js";
import type { Average } from "./average.js";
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
import type { Ellipse } from "./types.js";

/** The weight of every observation in an estimate at one time. */
function allWeights(
  edges: Float64Array,
  smoother: Smoother,
  time: number,
): Float64Array {
  const { first, weights } = weightsAt(edges, smoother, time);
  const all = new Float64Array(edges.length - 1);
  all.set(weights, first);
  return all;
}

/** The same for that estimate's slope. */
function slopeWeights(
  edges: Float64Array,
  smoother: Smoother,
  time: number,
): Float64Array {
  const step = 1e-3 * smoother.bandwidth;
  const before = allWeights(edges, smoother, time - step);
  return allWeights(edges, smoother, time + step).map(
    (weight, j) => (weight - before[j]) / (2 * step),
  );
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

/**
 * Theorem 3.1 with estimates plugged in, for the extremum that is r-th in time.
 * `smallSample` adds the terms that vanish only as the points grow dense.
 */
export function normalEllipse(
  average: Average,
  r: number,
  center: number[],
  { derivative }: Landmark,
  plan: { locator: Smoother; pilot: number },
  level: number,
  smallSample: boolean,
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
    let variance = (noise * spacing * roughness) / bend ** 2;
    const bias = (-biasFactor(locator) * f(orderOf(locator) + 1)) / bend;
    let amplitudeBias =
      biasFactor(smoother) * f(orderOf(smoother)) + rise * bias;
    if (smallSample) {
      // The landmark's error is minus the noise in the locator's slope, over `bend`.
      const locating = slopeWeights(edges, locator, tau);
      // It leans towards the noise in the amplitude, and away from the true extremum.
      const lean = -dot(locating, slopeWeights(edges, smoother, tau)) / bend;
      amplitudeBias +=
        noise * lean + (variance * f(smoother.derivative + 2, "order4")) / 2;
      // The bias that is taken off is noisy too.
      const inBias = allWeights(
        edges,
        {
          kernel: "epanechnikov",
          derivative: orderOf(locator) + 1,
          bandwidth: plan.pilot,
        },
        tau,
      );
      const factor = biasFactor(locator);
      const corrected = locating.map((x, j) => x - factor * inBias[j]);
      variance = (noise * dot(corrected, corrected)) / bend ** 2;
    }
    return [
      bias,
      amplitudeBias,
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
