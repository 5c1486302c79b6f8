/** The cohort model as a traced density, with all its constants. */
import { packDays, passCost } from "../../../kernels/circadian/days.js";
import type {
  CohortPoint,
  CohortProblem,
} from "../../../kernels/circadian/gibbs.js";
import { squaresBetweenBins } from "../../../kernels/circadian/primitives.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import type { DataSet } from "../../../trace/density/graph.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Operand, Term } from "../../../trace/term.js";
import type { Start } from "../../mcmc/posterior.js";
import { effectDensity } from "./effect-density.js";
import type { EffectPrior } from "./prior.js";
import {
  outlierSharePrior,
  pooledWidths,
  withOutliers,
} from "./subject-density.js";

const { halfCauchy, normal } = distribution;
const { interval, positive, real } = parameter;
const AXES = ["Amplitude", "Acrophase"];

type Terms = Record<string, Term>;
type Problem = Pick<
  CohortProblem,
  | "days"
  | "contrasts"
  | "hasSubjectEffects"
  | "hasOutliers"
  | "poolsWidths"
  | "latest"
>;

/** The normal log likelihood of n epochs with this residual sum of squares. */
export function logLikelihood(n: Term, rss: Term, sigma: Term): Term {
  const constant = sigma.log().add(0.5 * Math.log(2 * Math.PI));
  return n
    .mul(constant)
    .add(rss.div(sigma.pow(2)).mul(0.5))
    .neg();
}

/** Amplitude and acrophase each have a prior and a design of their own. */
export function cohortDensity(
  {
    days,
    contrasts,
    hasSubjectEffects,
    hasOutliers,
    poolsWidths,
    latest,
  }: Problem,
  priors: EffectPrior[],
  designs: number[][][],
): { model: DensityModel; data: DataSet; valuesAt(point: CohortPoint): Start } {
  const n = days.length;
  const effects = AXES.map((axis, k) =>
    effectDensity(axis, priors[k], designs[k][0].length),
  );
  const parameters: DensityModel["parameters"] = {
    meanLogMinimum: real(),
    meanLogBeta: real(),
    sdLogMinimum: positive(),
    sdLogBeta: positive(),
    logMinimum: real(n),
    logBeta: real(n),
    alpha: interval(-1, 1, n),
    sigma: positive(n),
    ...(poolsWidths && { meanAtanhAlpha: real(), sdAtanhAlpha: positive() }),
    ...(hasOutliers && { outlierShare: interval(0, 1) }),
  };
  const data: DataSet = {
    days: packDays(days),
    epochs: days.map((day) => day.n),
    within: days.map((day) => day.within),
    ...(contrasts.length > 0 && { contrasts }),
  };
  AXES.forEach((axis, k) => {
    data[`design${axis}`] = designs[k];
    Object.assign(parameters, effects[k].parameters);
    if (!hasSubjectEffects) return;
    parameters[`log${axis}`] = real(n);
    parameters[`sdLog${axis}`] = positive();
  });

  // Equation (2).
  const linked = (
    p: Terms,
    d: Terms,
  ): (Record<"eta" | "predictor" | "own", Term> & { logPrior: Term[] })[] =>
    AXES.map((axis, k) => {
      const { eta, logPrior } = effects[k].trace(p);
      const predictor = vector.multiply(d[`design${axis}`], eta);
      return {
        eta,
        logPrior,
        predictor,
        own: hasSubjectEffects ? p[`log${axis}`] : predictor,
      };
    });

  const logDensity = (p: Terms, d: Terms): Operand[] => {
    const links = linked(p, d);
    const [logAmplitude, logAcrophase] = links.map(({ own }) => own);
    const curves = [
      logAmplitude,
      logAcrophase,
      p.logMinimum,
      p.logBeta,
      p.alpha,
    ];
    const between = squaresBetweenBins(curves, d.days, passCost(days));
    const terms = [
      logLikelihood(d.epochs, between.add(d.within), p.sigma),
      // The logarithm of 0 wherever an acrophase is too late.
      logAcrophase.neg().add(Math.log(latest)).step().log(),
      normal(p.logMinimum, p.meanLogMinimum, p.sdLogMinimum),
      normal(p.logBeta, p.meanLogBeta, p.sdLogBeta),
      normal(p.meanLogMinimum, 0, Math.sqrt(10)),
      normal(p.meanLogBeta, 5, 3),
      ...[p.sigma, p.sdLogMinimum, p.sdLogBeta].map((sd) => halfCauchy(sd, 1)),
      // Unless they are pooled, each alpha is uniform on (-1, 1).
      ...(poolsWidths ? pooledWidths(p) : [-n * Math.LN2]),
      ...(hasOutliers ? outlierSharePrior(p.outlierShare) : []),
    ];
    AXES.forEach((axis, k) => {
      const { own, predictor, logPrior } = links[k];
      terms.push(...logPrior);
      if (!hasSubjectEffects) return;
      const sd = p[`sdLog${axis}`];
      const usual = normal(own, predictor, sd);
      const isMixed = hasOutliers && axis === "Acrophase";
      terms.push(
        isMixed ? withOutliers(usual, own, p.outlierShare) : usual,
        halfCauchy(sd, 1),
      );
    });
    return terms;
  };

  const derived = (p: Terms, d: Terms): Terms => {
    const all: Terms = { minimum: p.logMinimum.exp() };
    linked(p, d).forEach(({ eta, own }, k) => {
      all[`eta${AXES[k]}`] = eta;
      all[AXES[k].toLowerCase()] = own.exp();
      if (contrasts.length === 0) return;
      all[`contrast${AXES[k]}`] = vector.multiply(d.contrasts, own.exp());
      all[`contrastLog${AXES[k]}`] = vector.multiply(d.contrasts, own);
    });
    return all;
  };
  const valuesAt = (point: CohortPoint): Start => {
    const all: Start = Object.assign(
      sharedValuesAt(point),
      ...effects.map((each, k) => each.valuesAt(point.effects[k])),
    );
    return Object.fromEntries(
      Object.keys(parameters).map((name) => [name, all[name]]),
    );
  };
  return { model: { parameters, logDensity, derived }, data, valuesAt };
}

/** The values at a point of all parameters but the effects'. */
function sharedValuesAt({
  means,
  sds,
  widths,
  outlierShare,
  subjects,
}: CohortPoint): Start {
  const all: Start = {
    meanLogMinimum: means[0],
    meanLogBeta: means[1],
    meanAtanhAlpha: widths.mean,
    sdAtanhAlpha: widths.sd,
    outlierShare,
    alpha: subjects.map(({ alpha }) => alpha),
    sigma: subjects.map(({ sigma }) => sigma),
  };
  [...AXES, "Minimum", "Beta"].forEach((axis, k) => {
    all[`log${axis}`] = subjects.map(({ theta }) => theta[k]);
    all[`sdLog${axis}`] = sds[k];
  });
  return all;
}
