/** The cohort model as a traced density, with all its constants. */
import { packDays, passCost } from "../../../kernels/circadian/days.js";
import type {
  CohortPoint,
  CohortProblem,
} from "../../../kernels/circadian/gibbs.js";
import {
  projectOnBall,
  squaresBetweenBins,
} from "../../../kernels/circadian/primitives.js";
import { sum } from "../../../numerics/summaries.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import type { DataSet } from "../../../trace/density/graph.js";
import { parameter } from "../../../trace/density/parameters.js";
import { vector } from "../../../trace/density/vector.js";
import type { Operand, Term } from "../../../trace/term.js";
import type { Start } from "../../mcmc/posterior.js";
import type { EffectPrior } from "./prior.js";

const { exponential, halfCauchy, laplace, normal } = distribution;
const { interval, positive, real } = parameter;
const AXES = ["Amplitude", "Acrophase"];

type Terms = Record<string, Term>;
type Problem = Pick<
  CohortProblem,
  "days" | "contrasts" | "hasSubjectEffects" | "latest"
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
  { days, contrasts, hasSubjectEffects, latest }: Problem,
  priors: EffectPrior[],
  designs: number[][][],
): { model: DensityModel; data: DataSet } {
  const n = days.length;
  const parameters: DensityModel["parameters"] = {
    meanLogMinimum: real(),
    meanLogBeta: real(),
    sdLogMinimum: positive(),
    sdLogBeta: positive(),
    logMinimum: real(n),
    logBeta: real(n),
    alpha: interval(-1, 1, n),
    sigma: positive(n),
  };
  const data: DataSet = {
    days: packDays(days),
    epochs: days.map((day) => day.n),
    within: days.map((day) => day.within),
    ...(contrasts.length > 0 && { contrasts }),
  };
  AXES.forEach((axis, k) => {
    data[`design${axis}`] = designs[k];
    parameters[`psi${axis}`] = real(designs[k][0].length);
    if (priors[k].kind === "l1-ball") parameters[`radius${axis}`] = positive();
    if (!hasSubjectEffects) return;
    parameters[`log${axis}`] = real(n);
    parameters[`sdLog${axis}`] = positive();
  });

  // Equations (2) and (3). The lasso leaves psi as it is.
  const linked = (
    p: Terms,
    d: Terms,
  ): Record<"eta" | "predictor" | "own", Term>[] =>
    AXES.map((axis, k) => {
      const psi = p[`psi${axis}`];
      const eta =
        priors[k].kind === "lasso"
          ? psi
          : projectOnBall(psi, p[`radius${axis}`]);
      const predictor = vector.multiply(d[`design${axis}`], eta);
      return {
        eta,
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
      // Each alpha is uniform on (-1, 1).
      -n * Math.LN2,
    ];
    AXES.forEach((axis, k) => {
      const { kind, tau, lambda } = priors[k];
      terms.push(laplace(p[`psi${axis}`], 0, tau));
      if (kind === "l1-ball")
        terms.push(exponential(p[`radius${axis}`], lambda));
      if (!hasSubjectEffects) return;
      const sd = p[`sdLog${axis}`];
      terms.push(
        normal(links[k].own, links[k].predictor, sd),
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
  return { model: { parameters, logDensity, derived }, data };
}

/** The values of the density's parameters at a point. */
export function valuesAt(
  { effects, means, sds, subjects }: CohortPoint,
  { parameters }: DensityModel,
): Start {
  const all: Start = {
    meanLogMinimum: means[0],
    meanLogBeta: means[1],
    alpha: subjects.map(({ alpha }) => alpha),
    sigma: subjects.map(({ sigma }) => sigma),
  };
  [...AXES, "Minimum", "Beta"].forEach((axis, k) => {
    all[`log${axis}`] = subjects.map(({ theta }) => theta[k]);
    all[`sdLog${axis}`] = sds[k];
  });
  AXES.forEach((axis, k) => {
    // A point outside the ball that projects on the effects.
    const push = `radius${axis}` in parameters ? 0.1 : 0;
    all[`psi${axis}`] = effects[k].map((eta) => eta + push * Math.sign(eta));
    all[`radius${axis}`] = sum(effects[k].map(Math.abs));
  });
  return Object.fromEntries(
    Object.keys(parameters).map((name) => [name, all[name]]),
  );
}
