import * as Plot from "@observablehq/plot";
import type { SampledRhythms } from "../../methods/rhythm/regress/single.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import { COLOURS, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";
import { CIRCADIAN_PAPER } from "./regress.js";

export function sampledRhythmsReport(result: SampledRhythms): Report {
  const { model, transform, level } = result;
  const fitted = result.subjects.filter(({ status }) => status === "ok");
  const figures = ["amplitude", "acrophase"].map((name) => {
    const rows = thin(fitted, 200)
      .map(({ parameters }) => parameters.find((each) => each.name === name)!)
      .sort((a, b) => a.mean - b.mean)
      .map((row, i) => ({ ...row, rank: i + 1 }));
    return {
      caption: `Each subject's ${name}, with its ${100 * level}% interval.`,
      plot: {
        x: { label: "subjects in order", ticks: [], inset: 10 },
        y: { label: name, grid: true },
        marks: [
          Plot.ruleX(rows, {
            x: "rank",
            y1: "low",
            y2: "high",
            stroke: COLOURS.muted,
          }),
          Plot.dot(rows, { x: "rank", y: "mean", fill: COLOURS.main }),
        ],
      },
    };
  });
  const all = fitted.flatMap(({ id, parameters }) =>
    parameters.map((each) => ({ ...each, name: `${each.name} of ${id}` })),
  );
  return {
    title: "Bayesian rhythms, subject by subject",
    result,
    settings: { model, transform, ...result.evidence, ...result.heldOut },
    sections: [
      { heading: "Rhythms", figures },
      diagnosticsSection(all),
      ...cleaningSections(result.cleaning),
    ],
    papers: [
      CIRCADIAN_PAPER,
      DIAGNOSTICS_PAPER,
      ...cleaningPapers(result.cleaning),
    ],
  };
}
