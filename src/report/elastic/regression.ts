import * as Plot from "@observablehq/plot";
import { displayCell } from "../../io/format.js";
import type {
  CoefficientEllipse,
  ElasticRegression,
  Prediction,
} from "../../methods/elastic/regression/types.js";
import { cholesky } from "../../numerics/cholesky.js";
import { evenGrid } from "../../numerics/interpolation.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";
import { equalAxes, type Point } from "../registration.js";
import { ELASTIC_PAPERS } from "./common.js";
import { traceFigure } from "../trace.js";

const SHADES = [
  COLOURS.main,
  COLOURS.muted,
  COLOURS.contrast,
  "#2e9e6b",
  "#9467bd",
  "#c23b6b",
];
const SHADE_NAMES = ["blue", "grey", "orange", "green", "purple", "red"];
const MOST_MEMBERS = 25;

function predictionFigure(
  { t, dimension }: ElasticRegression,
  title: string,
  predictions: Prediction[],
  names: string[],
  part: number,
): Figure {
  const shown = predictions.slice(0, SHADES.length);
  const lines = (curves: number[][][]): Point[] =>
    curves.flatMap((points, z) =>
      points.map(([x, y], k) =>
        dimension === 1 ? { z, x: t[k], y: x } : { z, x, y },
      ),
    );
  const style = (k: number): object => ({
    x: "x",
    y: "y",
    z: "z",
    stroke: SHADES[k],
  });
  const members = shown.map(({ region }, k) =>
    Plot.line(
      lines(
        thin(region?.members ?? [], MOST_MEMBERS).map((curves) => curves[part]),
      ),
      { ...style(k), strokeOpacity: 0.12 },
    ),
  );
  const fitted = shown.map(({ curves }, k) =>
    Plot.line(lines([curves[part]]), { ...style(k), strokeWidth: 2 }),
  );
  const key = shown.map((_, k) => `${names[k]} (${SHADE_NAMES[k]})`).join(", ");
  return {
    caption: `${title}: ${key}.${shown[0].region ? " Faint curves lie in the bootstrap regions." : ""}`,
    plot: {
      ...(dimension > 1 &&
        equalAxes(lines(shown.map(({ curves }) => curves[part])))),
      marks: [...members, ...fitted],
    },
  };
}

function ellipseFigure(column: string, all: CoefficientEllipse[]): Figure {
  const points = all
    .filter((ellipse) => ellipse.column === column)
    .flatMap(({ center, covariance, critical }, z) => {
      const root = cholesky(covariance.flat(), 2);
      if (!root || critical === null) return [];
      return evenGrid(0, 2 * Math.PI, 41).map((angle) => {
        const [a, b] = [Math.cos(angle), Math.sin(angle)].map(
          (x) => x * Math.sqrt(critical),
        );
        return {
          z,
          x: center[0] + root[0] * a,
          y: center[1] + root[2] * a + root[3] * b,
        };
      });
    });
  return {
    caption: `Simultaneous ellipses of the spline coefficients of ${column}. They include the drift in pace, so a test can reject although they hold zero (+).`,
    plot: {
      marks: [
        Plot.line(points, { x: "x", y: "y", z: "z", stroke: COLOURS.main }),
        Plot.dot([[0, 0]], { symbol: "plus" }),
      ],
    },
  };
}

export function regressionReport(result: ElasticRegression): Report {
  const {
    method,
    spline,
    knots,
    closed,
    iterations,
    mse,
    rSquared,
    adjustedRSquared,
    parts,
    predictions,
    bootstrap,
  } = result;
  const panels = (
    title: string,
    shown: Prediction[],
    names: string[],
  ): Figure[] =>
    parts.map((_, part) =>
      predictionFigure(
        result,
        parts.length > 1 ? `${title}, part ${part + 1}` : title,
        shown,
        names,
        part,
      ),
    );
  const effects = result.effects.flatMap(({ covariate, predictions: shown }) =>
    panels(
      covariate,
      shown,
      shown.map(({ covariates }) => displayCell(covariates[covariate])),
    ),
  );
  const tests = bootstrap?.tests ?? [];
  const sections: Section[] = [
    {
      heading: "Fit",
      table: [
        {
          mse,
          rSquared,
          adjustedRSquared,
          permutationP: result.permutation?.pValue,
        },
      ],
      figures:
        result.trace.length > 0
          ? [traceFigure("mean squared distance", result.trace)]
          : [],
    },
    {
      heading: "Effects",
      text: "One covariate varies, and the others are at their mean or commonest level.",
      figures: effects,
    },
    {
      heading: "Predictions",
      figures:
        predictions.length > 0
          ? panels(
              "Rows",
              predictions,
              predictions.map((_, k) => `${k + 1}`),
            )
          : [],
    },
    {
      heading: "One effect in the units of another",
      table: result.projections,
    },
    { heading: "Sub-models", table: result.subModels },
    {
      heading: "Coefficient tests",
      table: tests.map(({ column, pValue, rejected }) => ({
        column,
        pValue,
        rejected,
      })),
      figures:
        result.dimension === 2 && bootstrap?.ellipses.length
          ? tests.map(({ column }) => ellipseFigure(column, bootstrap.ellipses))
          : [],
    },
    { heading: "Out-of-bag error", table: bootstrap?.outOfBag },
  ];
  return {
    title: "Elastic regression",
    result,
    settings: { method, spline, knots: knots.length, closed, iterations },
    sections: sections.filter(
      ({ figures, table }) => figures?.length || table?.length,
    ),
    papers: [ELASTIC_PAPERS.regression, ELASTIC_PAPERS.means],
  };
}
