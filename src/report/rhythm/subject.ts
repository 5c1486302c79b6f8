import type { CurveInput } from "../../data/curves.js";
import { toCurve } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import * as Plot from "@observablehq/plot";
import { recleaner } from "../../methods/rhythm/clean/again.js";
import { predictRhythm } from "../../methods/rhythm/curve.js";
import { toRecording } from "../../methods/rhythm/recording.js";
import { daysOf } from "../../methods/rhythm/study/days.js";
import type { RhythmFits } from "../../methods/rhythm/types.js";
import { COLOURS, type Figure, type Report } from "../report.js";
import { RHYTHM_PAPERS } from "./fit.js";
import { actogramFigure, CLOCK } from "./study-figures.js";

/** One subject's recording beside its fit, for a period of 24 hours. Of several visits, the default is the first. */
export function rhythmSubjectReport(
  result: RhythmFits,
  recording: CurveInput,
  { visit: wanted }: { visit?: number } = {},
): Report {
  const { model, transform, period } = result;
  const whole = toCurve(recording, 0);
  const visit = recleaner(result)(whole).find(
    ({ subject }) => (subject.visit ?? 1) === (wanted ?? 1),
  );
  if (!visit) throw new InputError(`The fits have no subject ${whole.id}.`);
  const { subject, curve } = visit;
  if (period !== 24)
    throw new InputError(
      `A subject's report needs a period of 24 hours, not ${period}.`,
    );
  const figures: Figure[] = [];
  if (subject.status === "ok") {
    const { average, actogram } = daysOf(toRecording(curve, transform), 0);
    const points = predictRhythm(subject, average.t).map((fitted, b) => ({
      t: average.t[b],
      observed: average.value[b],
      fitted,
    }));
    const marks = [
      Plot.dot(points, { x: "t", y: "observed", r: 2, fill: COLOURS.main }),
      Plot.line(points, {
        x: "t",
        y: "fitted",
        stroke: COLOURS.contrast,
        strokeWidth: 2,
      }),
    ];
    const y = {
      label: transform === "log1p" ? "log(1 + value)" : "value",
      grid: true,
    };
    figures.push(
      {
        caption: "The average day, and the fitted curve.",
        plot: { x: CLOCK, y, marks },
      },
      actogramFigure(actogram(), subject),
    );
  }
  return {
    title: `Subject ${subject.id}`,
    result,
    settings: { model, transform },
    sections: [
      {
        heading: "Rhythm",
        text: `Status: ${[subject.status, ...subject.flags].join(", ")}.`,
        figures,
      },
    ],
    papers: [RHYTHM_PAPERS[model]],
  };
}
