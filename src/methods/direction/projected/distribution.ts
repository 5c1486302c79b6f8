/** The projected normal, X / |X| for a normal X: its density and its sampler. */
import { checkVector } from "../../../data/angles.js";
import { checkCovariance } from "../../../data/covariance.js";
import { checkInteger } from "../../../data/options.js";
import { averageDensities } from "../../../kernels/direction/density.js";
import { Layout } from "../../../kernels/direction/layout.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  identity,
  lowerFactor,
  matrixOf,
  normalised,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { Run, type RunOptions } from "../../../runtime/run.js";
import { unitVector } from "../notation.js";
import { drawOf } from "./draws.js";

export interface ProjectedNormal {
  mean: number[];
  /** Of any scale. Default: the identity. */
  covariance?: Rows;
}

function checked(model: ProjectedNormal): Required<ProjectedNormal> {
  const mean = checkVector("mean", model.mean);
  const k = checkInteger("mean's length", mean.length, { min: 2 });
  return {
    mean,
    covariance: checkCovariance(
      "covariance",
      model.covariance ?? identity(k),
      k,
    ),
  };
}

/** Per unit of surface. In f64 unless the options ask for f32 or the GPU. */
export async function projectedNormalLogDensity(
  points: readonly ArrayLike<number>[],
  model: ProjectedNormal,
  options: RunOptions = {},
): Promise<number[]> {
  return logDensitiesIn(new Run(options), points, model);
}

export async function logDensitiesIn(
  run: Run,
  points: readonly ArrayLike<number>[],
  model: ProjectedNormal,
): Promise<number[]> {
  const { mean, covariance } = checked(model);
  const last = mean.length - 1;
  const scale = covariance[last][last];
  const gamma = covariance[last].slice(0, last).map((x) => x / scale);
  const layout = new Layout(mean.length, 1, 1, 1, "full");
  const draw = drawOf(layout, [
    {
      weight: 1,
      beta: mean.map((mu) => [mu / Math.sqrt(scale)]),
      alpha: gamma.map((x) => [x]),
      sigmaStar: matrixOf(
        last,
        last,
        (i, j) => covariance[i][j] / scale - gamma[i] * gamma[j],
      ),
    },
  ]);
  const directions = points.map((point, i) =>
    unitVector(`Point ${i + 1}`, point, mean.length),
  );
  const ones = directions.map(() => [1]);
  const precision = run.resultPrecision;
  const { meanLog } = await averageDensities(
    run,
    layout,
    { directions, meanRows: ones, gammaRows: ones },
    [draw],
    precision,
  );
  return [...meanLog];
}

/** Unit vectors. */
export function sampleProjectedNormal(
  model: ProjectedNormal,
  { count = 100, seed = 1 } = {},
): Rows {
  const { mean, covariance } = checked(model);
  const lower = lowerFactor(covariance)!;
  const random = new Random(
    streamKey(checkInteger("seed", seed, { min: 0 }), "projected normal"),
  );
  return range(checkInteger("count", count, { min: 1 })).map(() =>
    normalised(
      times(
        lower,
        mean.map(() => random.normal()),
      ).map((x, j) => mean[j] + x),
    ),
  );
}
