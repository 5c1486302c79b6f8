import * as Plot from "@observablehq/plot";
import type { FrameReduction } from "../../methods/stiefel/reduce/types.js";
import { COLOURS, type Report, thin } from "../report.js";
import { PAPERS, pathFigure } from "./common.js";

export function reducedFramesReport(result: FrameReduction): Report {
  const { embedding, mse, startMse, trace, curve, frames } = result;
  const points = thin(frames, 1500).flatMap(({ reduced }) =>
    reduced[0].map((x, j) => ({
      x,
      y: reduced[1]?.[j] ?? 0,
      column: `column ${j + 1}`,
    })),
  );
  const eigenvalues = result.eigenvalues
    .slice(0, 30)
    .map((value, j) => ({ order: j + 1, value }));
  const errors = [
    trace.length > 1 &&
      pathFigure(
        "The error during refinement.",
        "step",
        "mean squared error",
        trace.map((mean, t) => ({ t, mean, name: "refined" })),
      ),
    curve.length > 1 &&
      pathFigure(
        "The error of each dimension.",
        "dimension",
        "mean squared error",
        curve.map((each) => ({
          t: each.dimension,
          mean: each.mse,
          name: "PCA",
        })),
      ),
  ].filter((figure) => figure !== false);
  return {
    title: "Principal Stiefel coordinates",
    result,
    settings: { dimension: embedding[0].length, mse, startMse },
    sections: [
      {
        heading: "The embedding",
        figures: [
          {
            caption: "The first two coordinates of each reduced column.",
            plot: {
              x: { label: "coordinate 1", domain: [-1, 1] },
              y: { label: "coordinate 2", domain: [-1, 1] },
              width: 420,
              height: 400,
              color: { legend: true },
              marks: [
                Plot.dot(points, { x: "x", y: "y", fill: "column", r: 2 }),
              ],
            },
          },
          {
            caption: "The eigenvalues of the frames' second moment.",
            plot: {
              y: { label: "eigenvalue", grid: true, zero: true },
              marks: [
                Plot.dot(eigenvalues, {
                  x: "order",
                  y: "value",
                  fill: COLOURS.main,
                }),
              ],
            },
          },
          ...errors,
        ],
      },
      {
        heading: "The worst fits",
        table: [...frames]
          .sort((a, b) => b.residual - a.residual)
          .slice(0, 10)
          .map(({ id, residual, far }) => ({ id, residual, far })),
      },
    ],
    papers: [PAPERS.reduce],
  };
}
