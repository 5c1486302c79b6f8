import type { Curve } from "../../data/curves.js";
import type { ElasticAlignment } from "../../methods/elastic/align.js";
import type { ElasticMean } from "../../methods/elastic/mean.js";
import { curvesFigure, registrationSections } from "../registration.js";
import type { Report } from "../report.js";
import { comparable, ELASTIC_PAPERS, papersFor, settingsOf } from "./common.js";
import { traceFigure } from "../trace.js";

export function alignReport(result: ElasticAlignment): Report {
  const table = result.ids.map((id, i) => ({
    id,
    amplitude: result.amplitude[i],
    phase: result.phase[i],
  }));
  return {
    title: "Elastic alignment",
    result,
    settings: settingsOf(result),
    sections: [
      ...registrationSections(result),
      {
        heading: "Distances to the mean",
        figures: [traceFigure("mean squared distance", result.trace)],
        table,
      },
    ],
    papers: papersFor(result),
  };
}

export function meanReport(result: ElasticMean, curves: Curve[]): Report {
  const { spline, knots, closed, fit, dimension, mean, warps } = result;
  const figures = [
    curvesFigure(
      "The curves, and their mean in orange.",
      dimension,
      curves.map(comparable),
      [comparable(mean)],
    ),
    curvesFigure(
      "Warps: each curve's time against the mean's.",
      1,
      warps.map(({ from, to }) => ({ t: from, value: to })),
    ),
    traceFigure("mean squared distance", result.trace),
  ];
  return {
    title: "Elastic spline mean",
    result,
    settings: { spline, knots: knots.length, closed, fit },
    sections: [
      { heading: "Mean", figures },
      {
        heading: "Distances to the mean",
        table: result.ids.map((id, i) => ({
          id,
          distance: result.distances[i],
        })),
      },
    ],
    papers: [ELASTIC_PAPERS.means],
  };
}
