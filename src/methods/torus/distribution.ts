/** The wrapped normal distribution: its density and its sampler. */
import {
  checkVector,
  inRadians,
  periodOf,
  type UnitOptions,
} from "../../data/angles.js";
import { checkCovariance } from "../../data/covariance.js";
import { checkInteger } from "../../data/options.js";
import { sumLattices } from "../../kernels/torus/lattice.js";
import { wrap } from "../../numerics/angles.js";
import { Random, streamKey } from "../../numerics/random.js";
import { lowerFactor, type Rows, times } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import { Run, type RunOptions } from "../../runtime/run.js";

/** In the unit given here. A fit without linear columns is one. */
export interface WrappedNormal extends UnitOptions {
  mean: number[];
  covariance: Rows;
}

/** Pruning ends the search long before this. */
const ALL_WINDINGS = 1000;

function checked(model: WrappedNormal): {
  mean: number[];
  lower: Rows;
  period: number;
} {
  const mean = checkVector("mean", model.mean);
  const lower = lowerFactor(
    checkCovariance("covariance", model.covariance, mean.length),
  )!;
  return { mean, lower, period: periodOf(model) };
}

/** Per radian of each angle. In f64 unless the options ask for f32 or the GPU. */
export async function wrappedNormalLogDensity(
  points: readonly ArrayLike<number>[],
  model: WrappedNormal,
  options: RunOptions & { windings?: number } = {},
): Promise<number[]> {
  return logDensitiesIn(new Run(options), points, model, options.windings);
}

export async function logDensitiesIn(
  run: Run,
  points: readonly ArrayLike<number>[],
  model: WrappedNormal,
  windings = ALL_WINDINGS,
): Promise<number[]> {
  const { mean, lower, period } = checked(model);
  const rows = points.map((point, i) =>
    checkVector(`Point ${i + 1}`, point, mean.length),
  );
  if (rows.length === 0) return [];
  const convert = (x: Rows): Rows => inRadians(x, { period }, () => {});
  const [{ logDensities }] = await sumLattices(run, [
    {
      rows: convert(rows),
      mean: convert([mean])[0],
      lower: convert(lower),
      reach: checkInteger("windings", windings, {
        min: 0,
        max: ALL_WINDINGS,
      }),
      linear: 0,
      nearest: false,
      precision: run.resultPrecision,
    },
  ]);
  return [...logDensities];
}

/** Rows of angles, from 0 to a full turn. */
export function sampleWrappedNormal(
  model: WrappedNormal,
  { count = 100, seed = 1 } = {},
): Rows {
  const { mean, lower, period } = checked(model);
  const random = new Random(
    streamKey(checkInteger("seed", seed, { min: 0 }), "wrapped normal"),
  );
  return range(checkInteger("count", count, { min: 1 })).map(() =>
    times(
      lower,
      mean.map(() => random.normal()),
    ).map((x, j) => wrap(mean[j] + x, period)),
  );
}
