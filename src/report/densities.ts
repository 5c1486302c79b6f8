/** The report of log densities under a given model. */
import * as Plot from "@observablehq/plot";
import type { Result } from "../runtime/run.js";
import { COLOURS, type Report } from "./report.js";

export function densityReport(
  result: Result & { logLik: number },
  rows: { id: string; logDensity: number }[],
): Report {
  const plot = {
    x: { label: "log density" },
    y: { label: "count", grid: true },
    marks: [
      Plot.rectY(rows, {
        ...Plot.binX({ y: "count" }, { x: "logDensity" }),
        fill: COLOURS.main,
      }),
    ],
  };
  return {
    title: "Log densities",
    result,
    settings: { count: rows.length, logLik: result.logLik },
    sections: [
      {
        heading: "Densities",
        text: "The table has the least likely first.",
        figures: [
          { caption: "The log densities under the given model.", plot },
        ],
        table: rows.toSorted((a, b) => a.logDensity - b.logDensity),
      },
    ],
    papers: [],
  };
}
