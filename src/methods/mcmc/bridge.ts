/** The log marginal likelihood by bridge sampling (Meng and Wong, 1996). */
import { evaluateDensity } from "../../kernels/mcmc/hamiltonian.js";
import { cholesky } from "../../numerics/cholesky.js";
import { convergenceOf } from "../../numerics/convergence.js";
import { Random, streamKey } from "../../numerics/random.js";
import {
  dot,
  mean,
  median,
  range,
  sum,
  variance,
} from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import type { Density } from "../../trace/density/density.js";

export interface Evidence {
  logMarginalLikelihood: number;
  /** Its Monte Carlo standard error (Fruehwirth-Schnatter, 2004). */
  se: number;
}

interface Gaussian {
  logDensity(x: Float64Array): number;
  draw(random: Random): Float64Array;
}

/** The correlations are shrunk a little, for there may be few points a coordinate. */
function fitGaussian(points: Float64Array[]): Gaussian | undefined {
  const [n, size] = [points.length, points[0].length];
  const columns = range(size).map((j) =>
    Float64Array.from(points, (x) => x[j]),
  );
  const centre = columns.map(mean);
  const centred = columns.map((column, j) => column.map((x) => x - centre[j]));
  const covariance = new Float64Array(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++)
      covariance[j * size + k] =
        dot(centred[j], centred[k]) / (j === k ? n : n + size);
  }
  const lower = cholesky(covariance, size);
  if (!lower) return undefined;
  const rows = range(size).map((j) =>
    lower.subarray(j * size, j * size + j + 1),
  );
  const constant = sum(
    rows.map((row, j) => Math.log(row[j] * Math.sqrt(2 * Math.PI))),
  );
  return {
    logDensity(x) {
      const z = new Float64Array(size);
      rows.forEach(
        (row, j) => (z[j] = (x[j] - centre[j] - dot(row, z)) / row[j]),
      );
      return -dot(z, z) / 2 - constant;
    },
    draw(random) {
      const z = Float64Array.from(rows, () => random.normal());
      return Float64Array.from(rows, (row, j) => centre[j] + dot(row, z));
    },
  };
}

/** Each list holds log(density / Gaussian), at draws from one of the two. */
function iterate(atPosterior: number[], atGaussian: number[]): Evidence {
  let estimate = median(atPosterior);
  // With equally many draws of both, the optimal bridge is a logistic function.
  const share = (x: number): number => 1 / (1 + Math.exp(-x));
  let [above, below]: number[][] = [[], []];
  for (
    let step = 0, change = 1;
    step < 1000 && Math.abs(change) > 1e-9;
    step++
  ) {
    above = atGaussian.map((ratio) => share(ratio - estimate));
    below = atPosterior.map((ratio) => share(estimate - ratio));
    estimate += change = Math.log(mean(above) / mean(below));
  }
  const { mcse } = convergenceOf([Float64Array.from(below)]);
  const se = Math.sqrt(
    variance(above) / above.length / mean(above) ** 2 +
      (mcse / mean(below)) ** 2,
  );
  return { logMarginalLikelihood: estimate, se };
}

/**
 * `points` are unconstrained posterior draws, chain after chain. The density needs
 * all its constants, so no angle, unit vector or simplex. Undefined if it fails.
 */
export async function bridge(
  run: Run,
  density: Density,
  data: Float64Array,
  points: Float64Array[],
  id = "",
): Promise<Evidence | undefined> {
  const places = Object.values(density.coordinates).flat();
  const compact = points.map((point) =>
    Float64Array.from(places, (at) => point[at]),
  );
  const half = Math.floor(points.length / 2);
  const gaussian = half >= 10 && fitGaussian(compact.slice(0, half));
  if (!gaussian) return undefined;
  const random = new Random(streamKey(run.seed, "bridge", id));
  const both = [
    ...compact.slice(-half),
    ...range(half).map(() => gaussian.draw(random)),
  ];
  const padded = both.map((x) => {
    const point = new Float64Array(density.dimension);
    places.forEach((at, j) => (point[at] = x[j]));
    return point;
  });
  const ratios = (await evaluateDensity(run, density, data, padded)).map(
    ({ logDensity }, i) => logDensity - gaussian.logDensity(both[i]),
  );
  const evidence = iterate(ratios.slice(0, half), ratios.slice(half));
  return Number.isFinite(evidence.logMarginalLikelihood + evidence.se)
    ? evidence
    : undefined;
}
