import * as Plot from "@observablehq/plot";
import type { BootstrapResult } from "../../methods/bootstrap/types.js";
import type { MeanCurve } from "../../methods/bootstrap/mean-curve.js";
import { intervalFigure } from "../intervals.js";
import { COLOURS, type Figure, type Report, thin } from "../report.js";

export const BOOTSTRAP_BOOK =
  "Davison and Hinkley (1997). Bootstrap Methods and their Application. Cambridge University Press.";

interface Row {
  id: string;
  estimate: number | null;
  low: number | null;
  high: number | null;
}

/** An estimate and its interval for each of some subjects, in rising order. */
export function subjectsFigure(name: string, rows: Row[]): Figure {
  const known = rows
    .filter(({ estimate }) => estimate !== null)
    .sort((a, b) => a.estimate! - b.estimate!);
  const shown = thin(known, 30);
  return intervalFigure(
    `${name}, with its interval, for ${shown.length} of ${known.length} subjects.`,
    shown.map(({ id, estimate, low, high }) => ({
      name: id,
      mean: estimate,
      low,
      high,
    })),
    { label: name, marksZero: false },
  );
}

export function bootstrapReport(result: BootstrapResult): Report {
  const { statistic, scheme, interval, level, replicates, subjects } = result;
  return {
    title: `Bootstrap: ${statistic}`,
    result,
    settings: { statistic, scheme, interval, level, replicates },
    sections: [
      {
        heading: "Estimates",
        figures: [subjectsFigure(statistic, subjects)],
        table: subjects.map(({ replicates, ...row }) => row),
      },
    ],
    papers: [BOOTSTRAP_BOOK],
  };
}

export function meanCurveReport(result: MeanCurve): Report {
  const { level, replicates, curves, points } = result;
  const band = (y1: string, y2: string): Plot.Area =>
    Plot.areaY(points, {
      x: "t",
      y1,
      y2,
      fill: COLOURS.main,
      fillOpacity: 0.2,
    });
  const figure = {
    caption: `The mean of ${curves} curves, with its pointwise (darker) and simultaneous (lighter) bands.`,
    plot: {
      y: { label: "mean", grid: true },
      marks: [
        band("bandLow", "bandHigh"),
        band("low", "high"),
        Plot.line(points, { x: "t", y: "estimate", stroke: COLOURS.main }),
      ],
    },
  };
  return {
    title: "Mean curve",
    result,
    settings: { level, replicates },
    sections: [{ heading: "Mean curve", figures: [figure], table: points }],
    papers: [BOOTSTRAP_BOOK],
  };
}
