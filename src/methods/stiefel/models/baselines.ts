/** PCA of each period, of a moving window, and of all rows (Meng, 2021, section 4.4.4). */
import { leadingAxes } from "../../../numerics/lanczos.js";
import { type Rows, times, transpose } from "../../../numerics/row-matrices.js";
import { dot, mean, sum } from "../../../numerics/summaries.js";
import { innerOf } from "../geometry.js";
import { dispersionOf } from "./dynamic-paths.js";
import { alignedTo } from "./nuts.js";

export interface Baseline {
  eigenvalues: number[];
  loadings: Rows;
  sigma2: number;
  /** Of the first column's betas. */
  dispersion: number;
  alignment?: number[];
}

export interface Baselines {
  period: Baseline[];
  window: Baseline[];
  pooled: Baseline;
}

function baselineOf(rows: Rows, r: number, n: number): Baseline {
  const axes = leadingAxes(rows, r);
  const p = rows[0].length;
  const eigenvalues = axes
    .map((axis) => times(rows, axis))
    .map((scores) => dot(scores, scores) / n);
  return {
    eigenvalues,
    loadings: transpose(
      axes.map((axis) =>
        alignedTo(
          axis,
          axis.map(() => 1),
        ),
      ),
    ),
    sigma2: (innerOf(rows, rows) / n - sum(eigenvalues)) / (p - r),
    dispersion: dispersionOf(mean(axes[0]), p),
  };
}

/** Block t stands for `sizes[t]` rows. A window takes `reach` periods on each side. */
export function baselinesOf(
  blocks: Rows[],
  sizes: number[],
  r: number,
  reach: number,
): Baselines {
  const pca = (from: number, to: number): Baseline =>
    baselineOf(blocks.slice(from, to).flat(), r, sum(sizes.slice(from, to)));
  const pooled = pca(0, blocks.length);
  const [period, window] = [0, reach].map((side) => {
    const path = blocks.map((_, t) => pca(Math.max(0, t - side), t + side + 1));
    path.forEach((each, t) => {
      const [before, now] = [path[t - 1] ?? pooled, each].map(({ loadings }) =>
        transpose(loadings),
      );
      each.loadings = transpose(
        now.map((column, j) => alignedTo(column, before[j])),
      );
      if (t > 0)
        each.alignment = now.map((column, j) =>
          Math.abs(dot(column, before[j])),
        );
    });
    return path;
  });
  return { period, window, pooled };
}
