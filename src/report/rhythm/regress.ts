import {
  explainContrasts,
  explainEffects,
} from "../../methods/rhythm/regress/explain.js";
import {
  type RhythmRegression,
  TARGETS,
} from "../../methods/rhythm/regress/types.js";
import { DIAGNOSTICS_PAPER, diagnosticsSection } from "../diagnostics.js";
import type { Report, Section } from "../report.js";
import { cleaningPapers, cleaningSections } from "./cleaning.js";
import { correlations, curves, forest, timing } from "./regress-figures.js";

export const CIRCADIAN_PAPER =
  "Hadj-Amar, Krishnan and Vannucci (2025). Bayesian covariate-dependent circadian modeling of rest-activity rhythms. Data Science in Science.";
const CONTRASTS_PAPER =
  "Janssen (1997). Studentized permutation tests for non-i.i.d. hypotheses and the generalized Behrens-Fisher problem. Statistics and Probability Letters 36, 9.";
const PRIOR_PAPER =
  "Xu and Duan (2023). Bayesian inference with the l1-ball prior: solving combinatorial problems with exact zeros. Journal of the Royal Statistical Society B 85, 1538.";

const pick = <Row extends object>(
  rows: Row[],
  names: (keyof Row)[],
): object[] =>
  rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));

/** A row for each covariate but a constant. */
function inOwnUnits({ effects, covariates }: RhythmRegression): object[] {
  return covariates.flatMap(({ name, scale }, l) => {
    const [amplitude, acrophase] = [effects[l], effects[covariates.length + l]];
    if (typeof acrophase.hours !== "number") return [];
    return {
      covariate: name,
      per: scale === 1 ? amplitude.per : "unit",
      ratio: Math.exp(amplitude.perUnit),
      ratioLow: Math.exp(amplitude.perUnitLow),
      ratioHigh: Math.exp(amplitude.perUnitHigh),
      hours: acrophase.hoursPerUnit,
      hoursLow: acrophase.hoursLow! / scale,
      hoursHigh: acrophase.hoursHigh! / scale,
    };
  });
}

export function rhythmRegressionSections(
  fit: RhythmRegression,
  floor?: boolean,
): Section[] {
  // It is empty for a result of the first release.
  const own = inOwnUnits(fit);
  const ownUnits = {
    heading: "Effects in the covariates' own units",
    text: "For one unit of each covariate: the ratio of amplitudes, and the hours by which the peak is later.",
    table: own,
  };
  return [
    {
      heading: "Effects",
      text: [`Model: ${fit.model}.`, ...explainEffects(fit)].join(" "),
      figures: TARGETS.flatMap((target) => forest(fit, target)),
      table: pick(fit.effects, [
        "target",
        "covariate",
        "per",
        "mean",
        "low",
        "high",
        "ratio",
        "hours",
        "inclusion",
        "unshrunken",
        "unshrunkenSe",
        "unshrunkenP",
        "rhat",
        "ess",
      ]),
    },
    ...(own.length > 0 ? [ownUnits] : []),
    {
      heading: "Subjects",
      figures: [...curves(fit, floor), timing(fit), correlations(fit)],
    },
    {
      heading: "Contrasts",
      text: explainContrasts(fit),
      table: pick(
        fit.contrasts.filter(({ scale }) => scale === "natural"),
        [
          "target",
          "covariate",
          "split",
          "mean",
          "low",
          "high",
          fit.contrastScope === "population" ? "p" : "probabilityPositive",
        ],
      ),
    },
    diagnosticsSection(fit.parameters, fit.draws, fit.diagnostics?.divergences),
  ];
}

export function rhythmRegressionReport(
  fit: RhythmRegression,
  floor?: boolean,
): Report {
  const { subjectEffects, prior, sampler, transform, tau, lambda, origin } =
    fit;
  return {
    title: "Covariates of the circadian rhythm",
    result: fit,
    settings: {
      subjectEffects,
      outliers: fit.outliers,
      alphaPrior: fit.alphaPrior,
      contrastScope: fit.contrastScope,
      prior,
      sampler,
      transform,
      tau,
      lambda,
      origin,
      ...fit.evidence,
      ...fit.heldOut,
    },
    sections: [
      ...rhythmRegressionSections(fit, floor),
      ...cleaningSections(fit.cleaning),
    ],
    papers: [
      CIRCADIAN_PAPER,
      PRIOR_PAPER,
      ...(fit.contrastScope === "population" ? [CONTRASTS_PAPER] : []),
      DIAGNOSTICS_PAPER,
      ...cleaningPapers(fit.cleaning),
    ],
  };
}
