/** The local linear smoother (A.8) of the whole covariance, for small grids. */
import { InputError } from "../../../data/errors.js";
import type { SurfaceInput } from "../../../data/surfaces.js";
import {
  emptySums,
  type Gridded,
  type Shape,
} from "../../../kernels/surfaces/pool.js";
import { smoothAll } from "../../../kernels/surfaces/smoother.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import {
  presmoothingBandwidths,
  type SurfaceBaselineOptions,
} from "./baselines.js";
import { gridSurfaces, rowsOf, shapeOf } from "./grid.js";
import type { SurfaceGrid } from "./types.js";

const MOST_NODES = 900;
/** The powers of the four coordinates in each term of a hyperplane. */
const TERMS = range(5).map((term) =>
  range(4).map((axis) => Number(term === axis + 1)),
);

/** Sums u^power K(u) x along one axis. */
function convolve(
  x: Float64Array,
  size: number,
  stride: number,
  h: number,
  power: number,
): Float64Array {
  const result = new Float64Array(x.length);
  const reach = Math.min(Math.ceil(h) - 1, size - 1);
  for (let offset = -reach; offset <= reach; offset++) {
    const weight = (offset / h) ** power * (1 - (offset / h) ** 2);
    const from = Math.max(0, -offset) * stride;
    const to = Math.min(size, size - offset) * stride;
    for (let block = 0; block < x.length; block += size * stride)
      for (let i = block + from; i < block + to; i++)
        result[i] += weight * x[i + offset * stride];
  }
  return result;
}

export function checkSmall([rows, columns]: Shape): void {
  if (rows * columns > MOST_NODES)
    throw new InputError(
      `The 4D smoother takes at most ${MOST_NODES} cells, not ${rows * columns}. Use a coarser grid.`,
    );
}

/** The smooth of all products of a surface's centred values at two different cells. */
export async function fullCovariance(
  run: Run,
  shape: Shape,
  surfaces: Gridded[],
  mean: ArrayLike<number>,
  bandwidths: number[],
): Promise<Rows> {
  const size = shape[0] * shape[1];
  const { z, w } = emptySums(size * size);
  for (const { nodes, values } of surfaces) {
    for (const [m, p] of nodes.entries()) {
      for (const [k, q] of nodes.entries()) {
        if (m === k) continue;
        z[p * size + q] += (values[m] - mean[p]) * (values[k] - mean[q]);
        w[p * size + q]++;
      }
    }
  }
  const strides = [size * shape[1], size, shape[1], 1];
  const known = new Map<string, Float64Array>([
    ["z", z],
    ["w", w],
  ]);
  const moment = (name: string, powers: number[]): Float64Array => {
    const [key, axis] = [name + powers.join(""), powers.length - 1];
    if (!known.has(key)) {
      const before = moment(name, powers.slice(0, -1));
      known.set(
        key,
        convolve(
          before,
          shape[axis % 2],
          strides[axis],
          bandwidths[axis % 2],
          powers[axis],
        ),
      );
    }
    return known.get(key)!;
  };
  const left = TERMS.flatMap((a) =>
    TERMS.map((b) =>
      moment(
        "w",
        a.map((power, i) => power + b[i]),
      ),
    ),
  );
  const right = TERMS.map((powers) => moment("z", powers));
  await run.breathe();
  let isSingular = false;
  const covariance = z.map((_, i) => {
    const weight = left[0][i];
    const lower = cholesky(
      left.map((x) => x[i]),
      5,
    );
    if (lower && range(5).every((k) => lower[6 * k] ** 2 > 1e-6 * weight))
      return solveCholesky(
        lower,
        right.map((x) => x[i]),
      )[0];
    isSingular = true;
    return weight > 0 ? right[0][i] / weight : 0;
  });
  if (isSingular)
    run.warn(
      "Some windows of the 4D smoother held too few pairs, and got a weighted mean, or 0 if empty. Give a larger bandwidth.",
    );
  return rowsOf(covariance, size);
}

/** The covariance without separability. Nodes are numbered with s changing fastest. */
export async function smoothFullCovariance(
  inputs: readonly SurfaceInput[],
  options: SurfaceBaselineOptions = {},
): Promise<
  Result & { grid: SurfaceGrid; bandwidths: number[]; covariance: number[][] }
> {
  const run = new Run(options);
  const { grid, surfaces } = gridSurfaces(run, inputs, options);
  const shape = shapeOf(grid);
  const size = shape[0] * shape[1];
  checkSmall(shape);
  const bandwidths = presmoothingBandwidths(shape, options.bandwidth);
  const points = emptySums(size);
  if (options.center !== false)
    for (const { nodes, values } of surfaces)
      nodes.forEach((node, m) => {
        points.z[node] += values[m];
        points.w[node]++;
      });
  const [{ fit: mean }] = await smoothAll(run, shape, [
    { ...points, bandwidths },
  ]);
  const covariance = await fullCovariance(
    run,
    shape,
    surfaces,
    mean,
    bandwidths,
  );
  return run.finish({ grid, bandwidths, covariance });
}
