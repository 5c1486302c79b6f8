import * as Plot from "@observablehq/plot";
import type { fittedValues } from "../../methods/lsq/fitted.js";
import { leastSquaresTable } from "../../methods/lsq/table.js";
import type { LeastSquaresFits } from "../../methods/lsq/types.js";
import { BOOTSTRAP_BOOK, subjectsFigure } from "../bootstrap/intervals.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";

function fitFigures(values: ReturnType<typeof fittedValues>): Figure[] {
  const shown = thin(values, 8);
  const points = shown.flatMap(({ id, x, response, fitted }) =>
    thin([...response.keys()], 300).map((row) => ({
      id,
      x: x?.[row],
      y: response[row],
      fitted: fitted[row],
    })),
  );
  const residuals = {
    caption: `Residuals against fitted values, for ${shown.length} subjects.`,
    plot: {
      y: { label: "residual", grid: true },
      marks: [
        Plot.ruleY([0]),
        Plot.dot(points, {
          x: "fitted",
          y: (p) => p.y - p.fitted,
          r: 1.5,
          fill: COLOURS.main,
        }),
      ],
    },
  };
  const curves = {
    caption: `Data and fitted curves of ${shown.length} subjects.`,
    plot: {
      x: { label: null },
      y: { label: "response", grid: true },
      marks: [
        Plot.dot(points, { x: "x", y: "y", r: 1.5, fill: "id" }),
        Plot.line(points, { x: "x", y: "fitted", stroke: "id", sort: "x" }),
      ],
    },
  };
  return shown[0]?.x ? [curves, residuals] : [residuals];
}

/** `values` adds figures of the data. */
export function leastSquaresReport(
  result: LeastSquaresFits,
  values: ReturnType<typeof fittedValues> = [],
): Report {
  const { parameters, family, level, subjects } = result;
  const figures = parameters.slice(0, 12).map((name) =>
    subjectsFigure(
      name,
      subjects.map(({ id, estimates, low, high }) => ({
        id,
        estimate: estimates[name],
        low: low[name],
        high: high[name],
      })),
    ),
  );
  return {
    title: "Least-squares fits",
    result,
    settings: { family, level },
    sections: [
      ...(values.length > 0
        ? [{ heading: "Fits", figures: fitFigures(values) }]
        : []),
      { heading: "Estimates", figures, table: leastSquaresTable(result) },
    ],
    papers: [
      "Marquardt (1963). An algorithm for least-squares estimation of nonlinear parameters. Journal of the Society for Industrial and Applied Mathematics 11, 431.",
      ...(subjects[0]?.failedReplicates === undefined ? [] : [BOOTSTRAP_BOOK]),
    ],
  };
}
