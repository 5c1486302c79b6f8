/** Figures and citations that the frame reports share. */
import * as Plot from "@observablehq/plot";
import type { Band, MatrixBands } from "../../methods/stiefel/summaries.js";
import { intervalFigure } from "../intervals.js";
import type { Figure } from "../report.js";

export const PAPERS = {
  langevin:
    "Pal, Sengupta, Mitra and Banerjee (2020). Conjugate priors and posterior inference for the matrix Langevin distribution on the Stiefel manifold. Bayesian Analysis 15, 871.",
  givens:
    "Pourzanjani, Jiang, Mitchell, Atzberger and Petzold (2021). Bayesian inference over the Stiefel manifold via the Givens representation. Bayesian Analysis 16, 639.",
  models:
    "Meng (2021). Bayesian Inference on the Stiefel Manifold: Models, Applications and Algorithms. PhD dissertation, University of California, Santa Barbara.",
  subspace:
    "Franks and Hoff (2019). Shared subspace models for multi-group covariance estimation. Journal of Machine Learning Research 20.",
  filter:
    "Yang and Bauwens (2018). State-space models on the Stiefel manifold with a new approach to nonlinear filtering. Econometrics 6, 48.",
  reduce:
    "Lee, Lee, Perea, Schonsheck and Weinstein. O(k)-equivariant dimensionality reduction on Stiefel manifolds. arXiv:2309.10775.",
};

/** For each of the first columns, its largest entries. */
export function loadingFigures(
  { mean, low, high }: MatrixBands,
  level: number,
  names?: string[],
): Figure[] {
  return mean[0].slice(0, 6).map((_, j) => {
    const rows = mean.map((row, i) => ({
      name: names?.[i] ?? `row ${i + 1}`,
      mean: row[j],
      low: low[i][j],
      high: high[i][j],
    }));
    const largest = rows
      .sort((a, b) => Math.abs(b.mean) - Math.abs(a.mean))
      .slice(0, 20);
    return intervalFigure(
      `Column ${j + 1}: its largest entries, with ${100 * level}% intervals.`,
      largest.sort((a, b) => b.mean - a.mean),
    );
  });
}

export type PathPoint = Partial<Band> & {
  t: number;
  name: string;
  mean: number;
};

export function pathFigure(
  caption: string,
  x: string,
  y: string,
  points: PathPoint[],
): Figure {
  return {
    caption,
    plot: {
      x: { label: x },
      y: { label: y, grid: true },
      color: { legend: true },
      marks: [
        Plot.areaY(
          points.filter(({ low }) => low !== undefined),
          {
            x: "t",
            y1: "low",
            y2: "high",
            z: "name",
            fill: "name",
            fillOpacity: 0.2,
          },
        ),
        Plot.line(points, { x: "t", y: "mean", stroke: "name" }),
      ],
    },
  };
}
