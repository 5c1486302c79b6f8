/** Reports of Procrustes analysis and of size-and-shape regression. */
import * as Plot from "@observablehq/plot";
import type { ProcrustesAnalysis } from "../../methods/shape/procrustes.js";
import type { ShapeRegression } from "../../methods/shape/regression/types.js";
import { diagnosticsSection } from "../diagnostics.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";
import {
  gridFigures,
  labelled,
  pathFigures,
  planeFigure,
  views,
} from "./figures.js";

export const PAPERS = [
  "Dryden, I. L., Kim, K.-R. and Le, H. (2019). Bayesian linear size-and-shape regression with applications to face data. Sankhya A 81, 83-103.",
];

export function procrustesReport(result: ProcrustesAnalysis): Report {
  const { mean, labels, components, scale, reflect } = result;
  const specimens = thin(result.specimens, 150);
  const modes = components.slice(0, 2).flatMap(({ sd, loadings }, c) => {
    const at = (z: number): number[][] =>
      mean.map((p, l) => p.map((x, d) => x + z * sd * loadings[l][d]));
    return mean[0].length === 2
      ? gridFigures(
          `From the mean to 3 sd along component ${c + 1}.`,
          mean,
          at(3),
          labels,
        )
      : pathFigures(
          `Component ${c + 1}, from -3 to 3 sd.`,
          [at(-3), at(3)],
          labels,
        );
  });
  const scores = thin(result.specimens, 2000).map(
    ({ scores: [x = 0, y = 0] }) => [x, y],
  );
  return {
    title: "Procrustes analysis",
    result,
    settings: { scale, reflect },
    sections: [
      {
        heading: "Aligned configurations",
        figures: views(
          "Specimens round their mean.",
          [mean, ...specimens.map(({ aligned }) => aligned)],
          (caption, [centre, ...shapes]) =>
            planeFigure(caption, shapes.flat(), [
              Plot.dot(shapes.flat(), {
                fill: COLOURS.main,
                r: 1.5,
                fillOpacity: 0.5,
              }),
              labelled(centre, labels),
            ]),
        ),
      },
      {
        heading: "Principal components",
        figures: [
          planeFigure("Scores on components 1 (across) and 2.", scores, [
            Plot.dot(scores, { fill: COLOURS.main }),
          ]),
          ...modes,
        ],
        table: components.map(({ sd, percent }, c) => ({
          component: c + 1,
          sd,
          percent,
        })),
      },
    ],
    papers: PAPERS,
  };
}

function sizeFigure({ predictions, along }: ShapeRegression): Figure[] {
  if (along === null) return [];
  const rows = predictions.map(({ covariates, centroidSize }) => ({
    x: covariates[along],
    ...centroidSize,
  }));
  return [
    {
      caption: "Centroid size of the fitted mean, with its credible band.",
      plot: {
        x: { label: along },
        y: { label: "centroid size" },
        marks: [
          Plot.areaY(rows, {
            x: "x",
            y1: "low",
            y2: "high",
            fill: COLOURS.main,
            fillOpacity: 0.2,
          }),
          Plot.line(rows, { x: "x", y: "mean", stroke: COLOURS.main }),
        ],
      },
    },
  ];
}

export function shapeRegressionReport(result: ShapeRegression): Report {
  const { predictions, labels, terms, anchors, acceptanceRate } = result;
  const path = predictions.map(({ points }) => points);
  return {
    title: "Size-and-shape regression",
    result,
    settings: {
      terms: terms.join(", "),
      anchors: anchors.join(", "),
      acceptanceRate,
    },
    sections: [
      {
        heading: "Predicted path",
        figures: [
          ...pathFigures(
            "Landmarks from the first prediction (open) to the last.",
            path,
            labels,
          ),
          ...gridFigures(
            "From the first prediction to the last.",
            path[0],
            path.at(-1)!,
            labels,
          ),
          ...sizeFigure(result),
        ],
        table: predictions.map(
          ({ covariates, centroidSize: { mean, low, high, rhat, ess } }) => ({
            ...covariates,
            centroidSize: mean,
            low,
            high,
            rhat,
            ess,
          }),
        ),
      },
      {
        heading: "Information criteria",
        text: "Lower is better.",
        table: (
          result.comparison ?? [
            { formula: terms.join(" + "), ...result.criteria },
          ]
        ).map(({ formula, waic1, waic2, dic1, dic2, aic, bic }) => ({
          formula,
          waic1,
          waic2,
          dic1,
          dic2,
          aic,
          bic,
        })),
      },
      diagnosticsSection(result.parameters, result.draws),
    ],
    papers: PAPERS,
  };
}
