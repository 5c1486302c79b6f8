import * as Plot from "@observablehq/plot";
import { predictRhythm } from "../../methods/rhythm/curve.js";
import type { RhythmFits, SubjectRhythm } from "../../methods/rhythm/types.js";
import { range } from "../../numerics/summaries.js";
import { subjectsFigure } from "../bootstrap/intervals.js";
import { COLOURS, type Report, thin } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";

export const RHYTHM_PAPERS = {
  cosinor:
    "Cornelissen (2014). Cosinor-based rhythmometry. Theoretical Biology and Medical Modelling 11, 16.",
  extended:
    "Marler, Gehrman, Martin and Ancoli-Israel (2006). The sigmoidally transformed cosine curve. Statistics in Medicine 25, 3893.",
};

export function rhythmFitReport(result: RhythmFits): Report {
  const { model, transform, period, subjects } = result;
  const fitted = subjects.filter(({ status }) => status === "ok");
  const shown = thin(fitted, 100);
  const hours = range(145).map((k) => (k * period) / 144);
  const points = shown.flatMap((subject) =>
    predictRhythm(subject, hours, period).map((y, k) => ({
      id: subject.id,
      t: hours[k],
      y,
    })),
  );
  const clock = {
    domain: [0, period],
    ticks: range(5).map((k) => (k * period) / 4),
  };
  const curves = {
    caption: `Fitted curves of ${shown.length} of the ${fitted.length} fitted subjects.`,
    plot: {
      x: { ...clock, label: "clock hour" },
      y: {
        label: transform === "log1p" ? "log(1 + value)" : "value",
        grid: true,
      },
      marks: [
        Plot.line(points, {
          x: "t",
          y: "y",
          z: "id",
          stroke: COLOURS.main,
          strokeOpacity: 0.3,
        }),
      ],
    },
  };
  const timing = {
    caption: "Amplitude against acrophase, a dot for each subject.",
    plot: {
      x: { ...clock, label: "acrophase (clock hour)" },
      y: { grid: true, zero: true },
      marks: [
        Plot.dot(thin(fitted, 3000), {
          x: "acrophase",
          y: "amplitude",
          fill: COLOURS.main,
          fillOpacity: 0.5,
        }),
      ],
    },
  };
  const hasLimits = fitted.some(
    ({ amplitudeLow }) => typeof amplitudeLow === "number",
  );
  const intervals = (
    hasLimits ? (["amplitude", "acrophase"] as const) : []
  ).map((name) =>
    subjectsFigure(
      name,
      fitted.map((s) => ({
        id: s.id,
        estimate: s[name],
        low: s[`${name}Low`] ?? null,
        high: s[`${name}High`] ?? null,
      })),
    ),
  );
  const columns = [
    ...["id", "status", "n", "minimum", "amplitude", "acrophase", "mesor"],
    ...(hasLimits
      ? ["amplitudeLow", "amplitudeHigh", "acrophaseLow", "acrophaseHigh"]
      : []),
    ...["rSquared", "flags"],
  ] as (keyof SubjectRhythm)[];
  const table = subjects.map((subject) =>
    Object.fromEntries(columns.map((name) => [name, subject[name]])),
  );
  return {
    title: model === "extended" ? "Extended cosinor fits" : "Cosinor fits",
    result,
    settings: {
      model,
      transform,
      period,
      errors: result.errors,
      bootstrap: result.bootstrap,
    },
    sections: [
      { heading: "Rhythms", figures: [curves, timing, ...intervals] },
      { heading: "Subjects", table },
      ...cleaningSections(result.cleaning),
    ],
    papers: [RHYTHM_PAPERS[model], ...cleaningPapers(result.cleaning)],
  };
}
