import * as Plot from "@observablehq/plot";
import type { RhythmMeasures } from "../../methods/rhythm/measures-types.js";
import { COLOURS, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

export const MEASURES_PAPER =
  "Van Someren and others (1999). Bright light therapy: improved sensitivity to its effects on rest-activity rhythms in Alzheimer patients by application of nonparametric methods. Chronobiology International 16, 505.";

export function rhythmMeasuresReport(result: RhythmMeasures): Report {
  const { binMinutes, activeHours, restHours, subjects } = result;
  const shown = thin(
    subjects.filter(({ status }) => status === "ok"),
    3000,
  );
  const dots = (x: string, y: string): Plot.Dot =>
    Plot.dot(shown, { x, y, fill: COLOURS.main, fillOpacity: 0.5 });
  const clock = { domain: [0, 24], ticks: [0, 6, 12, 18, 24] };
  const figures = [
    {
      caption: "Stable, unbroken rhythms lie at the lower right.",
      plot: {
        x: { label: "interdaily stability", domain: [0, 1] },
        y: { label: "intradaily variability", zero: true, grid: true },
        marks: [dots("is", "iv")],
      },
    },
    {
      caption: "When the most and the least active windows start.",
      plot: {
        x: { ...clock, label: "M10 start (clock hour)" },
        y: { ...clock, label: "L5 start (clock hour)", grid: true },
        marks: [dots("m10Start", "l5Start")],
      },
    },
  ];
  const table = subjects.map(
    ({ id, status, is, iv, l5, l5Start, m10, m10Start, ra, flags }) => ({
      id,
      status,
      is,
      iv,
      l5,
      l5Start,
      m10,
      m10Start,
      ra,
      flags,
    }),
  );
  return {
    title: "Non-parametric rhythm measures",
    result,
    settings: { binMinutes, activeHours, restHours },
    sections: [
      { heading: "Measures", figures },
      { heading: "Subjects", table },
      ...cleaningSections(result.cleaning),
    ],
    papers: [MEASURES_PAPER, ...cleaningPapers(result.cleaning)],
  };
}
