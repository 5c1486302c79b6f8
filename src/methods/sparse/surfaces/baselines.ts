/** What the separable smoother is compared with: pre-smoothing, and complete data. */
import { InputError } from "../../../data/errors.js";
import type { SurfaceInput } from "../../../data/surfaces.js";
import {
  emptySums,
  type Gridded,
  type Shape,
} from "../../../kernels/surfaces/pool.js";
import {
  type Bandwidths,
  smoothAll,
} from "../../../kernels/surfaces/smoother.js";
import {
  columnMeans,
  identity,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, mean } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { checkBandwidth } from "./bandwidths.js";
import { normaliseFactor } from "./factors.js";
import { gridSurfaces, perAxis, rowsOf, shapeOf } from "./grid.js";
import type { PerAxis, SurfaceGrid, SurfaceGridOptions } from "./types.js";

export interface SurfaceBaselineOptions extends SurfaceGridOptions, RunOptions {
  /** In grid steps. Default: a quarter of the grid. */
  bandwidth?: PerAxis;
  /** For covariances: false if the mean is known to be 0. */
  center?: boolean;
}

export function presmoothingBandwidths(
  shape: Shape,
  given?: PerAxis,
): Bandwidths {
  const [t, s] = shape.map((size) => Math.max(size / 4, 2));
  return perAxis("bandwidth", given, checkBandwidth) ?? [t, s];
}

export async function presmooth(
  run: Run,
  shape: Shape,
  surfaces: Gridded[],
  bandwidths: Bandwidths,
): Promise<Float64Array[]> {
  const centres = surfaces.map(({ values }) => mean(values));
  const problems = surfaces.map(({ nodes, values }, n) => {
    const { z, w } = emptySums(shape[0] * shape[1]);
    nodes.forEach((node, m) => {
      z[node] = values[m] - centres[n];
      w[node] = 1;
    });
    return { z, w, bandwidths };
  });
  const smoothed = await smoothAll(run, shape, problems);
  return smoothed.map(({ fit }, n) => fit.map((x) => x + centres[n]));
}

/** Smooths each surface from its own points alone. */
export async function presmoothSurfaces(
  inputs: readonly SurfaceInput[],
  options: SurfaceBaselineOptions = {},
): Promise<
  Result & {
    grid: SurfaceGrid;
    bandwidths: number[];
    surfaces: { id: string; fit: number[][] }[];
  }
> {
  const run = new Run(options);
  const { grid, surfaces } = gridSurfaces(run, inputs, options);
  const shape = shapeOf(grid);
  const bandwidths = presmoothingBandwidths(shape, options.bandwidth);
  const fits = await presmooth(run, shape, surfaces, bandwidths);
  return run.finish({
    grid,
    bandwidths,
    surfaces: surfaces.map(({ id }, n) => ({
      id,
      fit: rowsOf(fits[n], shape[1]),
    })),
  });
}

/** The mean of X F X' over |F|^2: one step (A.4) of the power iteration. */
function powerStep(matrices: Rows[], fixed: Rows): Float64Array {
  const total = new Float64Array(matrices[0].length ** 2);
  for (const x of matrices)
    product(x, fixed, transpose(x))
      .flat()
      .forEach((entry, i) => (total[i] += entry));
  const divisor = matrices.length * dot(fixed.flat(), fixed.flat());
  return total.map((entry) => entry / (divisor || 1));
}

/** The product nearest to the sample covariance of surfaces that fill the grid. */
export async function bestSeparableCovariance(
  inputs: readonly SurfaceInput[],
  options: SurfaceBaselineOptions = {},
): Promise<
  Result & {
    grid: SurfaceGrid;
    covarianceT: number[][];
    covarianceS: number[][];
  }
> {
  const run = new Run(options);
  const { grid, surfaces } = gridSurfaces(run, inputs, options);
  const [rows, columns] = shapeOf(grid);
  const complete = surfaces.map(({ id, nodes, values }) => {
    if (nodes.length < rows * columns)
      throw new InputError(
        `Surface ${id} fills ${nodes.length} of ${rows * columns} cells, and this baseline needs them all. Use a coarser grid, or the sparse fit.`,
      );
    const flat = [...values];
    nodes.forEach((node, m) => (flat[node] = values[m]));
    return flat;
  });
  const centre = options.center === false ? [] : columnMeans(complete);
  const matrices = complete.map((flat) =>
    rowsOf(
      flat.map((y, p) => y - (centre[p] ?? 0)),
      columns,
    ),
  );
  const transposed = matrices.map(transpose);
  let [covarianceT, covarianceS, change] = [
    identity(rows),
    identity(columns),
    1,
  ];
  for (let step = 0; step < 200 && change > 1e-8; step++) {
    await run.breathe();
    const a = normaliseFactor(powerStep(matrices, covarianceS), rows);
    change = Math.hypot(...covarianceT.flat().map((x, i) => x - a[i]));
    covarianceT = rowsOf(a, rows);
    covarianceS = rowsOf(powerStep(transposed, covarianceT), columns);
  }
  if (change > 1e-8)
    run.warn("The power iteration had not settled after 200 steps.");
  return run.finish({ grid, covarianceT, covarianceS });
}
