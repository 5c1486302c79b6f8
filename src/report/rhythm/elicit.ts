import * as Plot from "@observablehq/plot";
import type { ElicitedPrior } from "../../methods/rhythm/regress/elicit.js";
import { COLOURS, type Report } from "../report.js";
import { CIRCADIAN_PAPER } from "./regress.js";

export function elicitationReport(result: ElicitedPrior): Report {
  const { grid, targets, tau, lambda } = result;
  const figure = {
    caption:
      "The subjects' upper quantile under the prior: its mean (blue) and median (orange) over draws, and the bounds.",
    plot: {
      y: { type: "log" as const, label: "quantile", grid: true },
      marks: [
        Plot.ruleY(targets, { y: "bound", stroke: COLOURS.muted }),
        Plot.line(grid, { x: "tau", y: "mean", stroke: COLOURS.main }),
        Plot.line(grid, { x: "tau", y: "median", stroke: COLOURS.contrast }),
      ],
    },
  };
  return {
    title: "Prior elicitation",
    result,
    settings: { tau, lambda },
    sections: [
      { heading: "Hyperparameters", figures: [figure], table: targets },
    ],
    papers: [CIRCADIAN_PAPER],
  };
}
