import * as Plot from "@observablehq/plot";
import type { PeriodScan } from "../../methods/rhythm/scan.js";
import { COLOURS, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";
import { RHYTHM_PAPERS } from "./fit.js";

export function periodScanReport(result: PeriodScan): Report {
  const { periods, subjects } = result;
  const shown = thin(
    subjects.filter(({ status }) => status === "ok"),
    100,
  );
  const points = shown.flatMap(({ id, spectrum }) =>
    spectrum.map((rSquared, k) => ({ id, period: periods[k], rSquared })),
  );
  const marks = [
    Plot.line(points, {
      x: "period",
      y: "rSquared",
      z: "id",
      stroke: COLOURS.main,
      strokeOpacity: 0.3,
    }),
    Plot.dot(shown, { x: "period", y: "rSquared", fill: COLOURS.contrast }),
  ];
  const figure = {
    caption: `The cosinor's fit at each period, and the best, for ${shown.length} subjects.`,
    plot: {
      x: { label: "period (hours)" },
      y: { label: "R²", grid: true },
      marks,
    },
  };
  return {
    title: "Period scan",
    result,
    settings: { periods: `${periods[0]} to ${periods.at(-1)} hours` },
    sections: [
      { heading: "Periods", figures: [figure] },
      {
        heading: "Subjects",
        table: subjects.map(({ spectrum, ...row }) => row),
      },
      ...cleaningSections(result.cleaning),
    ],
    papers: [RHYTHM_PAPERS.cosinor, ...cleaningPapers(result.cleaning)],
  };
}
