import { counted } from "../../data/errors.js";
import { STATUS_REASONS } from "../../methods/rhythm/statuses.js";
import type { DayClusters } from "../../methods/rhythm/study/groups.js";
import type {
  RhythmStudy,
  StudySubject,
} from "../../methods/rhythm/study/types.js";
import { median } from "../../numerics/summaries.js";
import { subjectsFigure } from "../bootstrap/intervals.js";
import { papersFor } from "../elastic/common.js";
import { checkSettings } from "../../methods/elastic/settings.js";
import type { Report, Section } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";
import { effectsPapers, effectsSections } from "./effects.js";
import { RHYTHM_PAPERS } from "./fit.js";
import { MEASURES_PAPER } from "./measures.js";
import { CIRCADIAN_PAPER, rhythmRegressionSections } from "./regress.js";
import {
  actogramFigure,
  clockFigure,
  clusterMeans,
  distanceMap,
} from "./study-figures.js";

const REASONS: Record<StudySubject["flags"][number], string> = {
  "minimum-at-zero": "the minimum is at its bound of 0",
  "square-wave": "the curve is a square wave",
  "alpha-at-bound": "the width is at its bound",
  shallow: "amplitude and steepness trade off",
  "not-converged": "the fit did not converge",
  "under-two-days": "under two days of data",
  "repeated-times": "some times are repeated",
  "irregular-times": "the times are irregular",
  "l5-tied": "several windows tie for L5",
  "m10-tied": "several windows tie for M10",
  "l5-unobserved": "the hours of rest were mostly unobserved",
  "m10-unobserved": "the hours of activity were mostly unobserved",
  "hours-unobserved": "some hours of the day were never observed",
  "under-three-days": "too few days for a jackknife",
  "rests-on-one-day":
    "without one of its days there is no fit, so no intervals",
  "tiny-values": "the values are too small for log(1 + value)",
  "time-dropped": "cleaning dropped some time",
  "epoch-changed": "brought to the cohort's epoch",
  "other-epoch": "its epoch differs from the cohort's",
  "hardly-moves": "next to no movement on any day",
  "days-piled": "several days share the times of one",
  "no-covariates": "left out of the covariate model",
};
const SPARSE_MODEL: Section = {
  heading: "The sparse Bayesian model",
  text: "What follows selects covariates, and shrinks their effects towards zero on the log scale. It uses no survey design. For estimates to report, read the adjusted effects above.",
};
/** Below this mean silhouette there is no real structure (Kaufman and Rousseeuw, 1990). */
const WEAK = 0.25;

function clusterSection(days: DayClusters, label: string): Section {
  const { meanSilhouette, clusters } = days;
  const verdict =
    meanSilhouette < WEAK
      ? ", which is weak: read them as a description, not as distinct types"
      : "";
  return {
    heading: "Clusters of average days",
    text: `Elastic distances compare the shapes of days whatever their timing. The mean silhouette of the ${counted(clusters.length, "cluster")} is ${meanSilhouette.toFixed(2)}${verdict}.`,
    figures: [distanceMap(days), clusterMeans(days, label)],
    table: clusters.map(({ cluster, size, medoid, meanSquaredDistance }) => ({
      cluster,
      size,
      medoid,
      meanSquaredDistance,
    })),
  };
}

function flaggedSection(subjects: StudySubject[]): Section {
  const flagged = subjects.filter(
    ({ status, flags }) => status !== "ok" || flags.length > 0,
  );
  const table = flagged
    .sort((a, b) => Number(a.status === "ok") - Number(b.status === "ok"))
    .map(({ id, status, flags }) => ({
      id,
      status,
      reasons: [
        ...(status === "ok" ? [] : [STATUS_REASONS[status]]),
        ...flags.map((flag) => REASONS[flag]),
      ].join("; "),
    }));
  return {
    heading: "Flagged subjects",
    text: `${flagged.length} of ${subjects.length}, those without a fit first. A parameter on its bound is routine.`,
    table,
  };
}

export function rhythmStudyReport(study: RhythmStudy): Report {
  const { transform, bootstrap, level, subjects, days, regression, actograms } =
    study;
  const fitted = subjects.filter(({ status }) => status === "ok");
  const byId = new Map(fitted.map((subject) => [subject.id, subject]));
  const typical = (name: "days" | "amplitude" | "is" | "iv" | "ra"): string =>
    median(fitted.flatMap((subject) => subject[name] ?? [])).toPrecision(2);
  const peaks = fitted.map((s) => ({
    id: s.id,
    estimate: s.acrophase,
    low: s.acrophaseLow ?? null,
    high: s.acrophaseHigh ?? null,
  }));
  const rhythms: Section[] = [
    {
      heading: "Rhythms",
      text: `${fitted.length} of ${counted(subjects.length, "subject")} have a fit. Medians: ${typical("days")} days, amplitude ${typical("amplitude")}, IS ${typical("is")}, IV ${typical("iv")}, relative amplitude ${typical("ra")}.`,
      figures: [clockFigure(fitted), subjectsFigure("acrophase", peaks)],
    },
    {
      heading: "Actograms",
      figures: actograms.flatMap((actogram) =>
        byId.has(actogram.id)
          ? actogramFigure(actogram, byId.get(actogram.id)!)
          : [],
      ),
    },
  ];
  const modelled = regression
    ? rhythmRegressionSections(regression).filter(
        ({ heading }) => heading !== "Subjects",
      )
    : [];
  return {
    title: "Rest-activity study",
    result: study,
    settings: {
      transform,
      errors: study.errors,
      bootstrap,
      level,
      subjectEffects: regression?.subjectEffects,
    },
    sections: [
      // A result of format 1 has neither of these.
      ...(study.measures
        ? effectsSections({ ...study, effects: study.adjustedEffects })
        : []),
      ...cleaningSections(study.cleaning),
      ...(fitted.length > 0 ? rhythms : []),
      ...(days
        ? [
            clusterSection(
              days,
              transform === "log1p" ? "log(1 + value)" : "value",
            ),
          ]
        : []),
      ...(regression ? [SPARSE_MODEL] : []),
      ...modelled,
      flaggedSection(subjects),
    ],
    papers: [
      RHYTHM_PAPERS.extended,
      MEASURES_PAPER,
      ...(days ? papersFor(checkSettings({})) : []),
      ...(study.measures?.length ? effectsPapers(study) : []),
      ...cleaningPapers(study.cleaning),
      ...(regression ? [CIRCADIAN_PAPER] : []),
    ],
  };
}
