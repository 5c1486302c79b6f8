/** Offset-normal models for landmarks over time (Fontanella, Ippoliti and Kume, 2019). */
import { InputError } from "../../../data/errors.js";
import type { LandmarksInput } from "../../../data/landmarks.js";
import { checkChoice, checkInteger } from "../../../data/options.js";
import { correlationOf, times } from "../../../numerics/row-matrices.js";
import { dot } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { checkLandmarks } from "../configurations.js";
import {
  cyclicCovariance,
  partialsOf,
  predictorsOf,
  temporalCovariance,
  trendDesign,
} from "./covariances.js";
import { estimate } from "./estimate.js";
import { followSubjects } from "./forecast.js";
import { checkExactSize, expectations } from "./likelihood.js";
import { type Estimate, rhoOf } from "./polish.js";
import { booksteinOf, pointsOf, type Series, seriesOf } from "./series.js";
import { tangentFit } from "./tangent.js";
import { countsOf, groupTest, membersOf, nestedTests } from "./tests.js";
import {
  LIKELIHOODS,
  type ShapeDynamics,
  type ShapeDynamicsOptions,
  SPATIAL,
  type Structure,
  TEMPORAL,
  type TimedShape,
} from "./types.js";
import { whiten } from "./whiten.js";

/** Cells over all subjects, up to which "auto" takes the exact likelihood. */
const CHEAP_CELLS = 20_000;

function structureOf(
  run: Run,
  { times: seen, order: landmarks, ids }: Series,
  options: ShapeDynamicsOptions,
): Structure {
  const [T, k] = [seen.length, landmarks.length];
  const trend =
    options.trend === "free"
      ? "free"
      : checkInteger("trend", options.trend ?? Math.min(1, T - 1), {
          min: 0,
          max: T - 1,
        });
  const order = checkInteger(
    "ar",
    options.ar ?? Number(options.temporal === "ar"),
    { min: 0, max: T - 1 },
  );
  const temporal = checkChoice(
    "temporal",
    options.temporal ?? (order > 0 ? "ar" : undefined),
    TEMPORAL,
  );
  const spatial = checkChoice("spatial", options.spatial, SPATIAL);
  const wanted = checkChoice("likelihood", options.likelihood, LIKELIHOODS);
  if ((temporal === "ar") !== order > 0)
    throw new InputError(
      `Option ar ${order} does not go with temporal "${temporal}".`,
    );
  if (temporal === "general" && (wanted === "recursive" || T < 2))
    throw new InputError(
      "A general Sigma_T needs the exact likelihood and at least two times.",
    );
  const spare = ids.length * T - (trend === "free" ? T : trend + 1);
  const needed = {
    isotropic: 0,
    cyclic: 0,
    complex: k - 1,
    general: 2 * k - 2,
  }[spatial];
  if (needed > 0 && spare < needed)
    throw new InputError(
      `A ${spatial} Sigma_S of ${k} landmarks is not identified by ${ids.length * T} frames. Choose a simpler one with option spatial.`,
    );
  const isCheap = (k - 1) ** T * ids.length <= CHEAP_CELLS;
  const isExact =
    temporal === "general" ||
    (order > 0 && (wanted === "auto" ? isCheap : wanted === "exact"));
  if (isExact) checkExactSize(k, T);
  const isUneven = seen.some(
    (t, i) =>
      i > 0 && Math.abs((t - seen[i - 1]) / (seen[1] - seen[0]) - 1) > 0.01,
  );
  if (order > 0 && isUneven)
    run.warn(
      "The times are unevenly spaced, but AR errors take each visit as one step.",
    );
  return {
    trend,
    spatial,
    temporal,
    order,
    likelihood: isExact ? "exact" : "recursive",
  };
}

export async function fitShapeDynamics(
  input: LandmarksInput,
  options: ShapeDynamicsOptions = {},
): Promise<ShapeDynamics> {
  const run = new Run(options);
  const landmarks = checkLandmarks(input);
  const whole = seriesOf(landmarks, options.baseline);
  const holdout = checkInteger("holdout", options.holdout ?? 0, {
    min: 0,
    max: whole.times.length - 1,
  });
  const steps = Math.max(
    holdout,
    checkInteger("forecast", options.forecast ?? 0, { min: 0, max: 1e4 }),
  );
  const T = whole.times.length - holdout;
  const series = {
    ...whole,
    times: whole.times.slice(0, T),
    frames: whole.frames.map((frames) => frames.slice(0, T)),
  };
  const structure = structureOf(run, series, options);
  const { trend, spatial, temporal, order } = structure;
  const effort = {
    starts: checkInteger("starts", options.starts ?? 3, { min: 1 }),
    maxIterations: checkInteger("maxIterations", options.maxIterations ?? 200, {
      min: 1,
    }),
  };
  const members = options.groups && membersOf(series, options.groups);

  const fit = await estimate(run, series, structure, effort);
  if (!fit.converged) run.warn("The search for the maximum did not converge.");
  const tests = options.compare
    ? await nestedTests(run, series, structure, fit, effort)
    : [];
  const grouped =
    members && (await groupTest(run, series, structure, fit, members));
  const isotropic = whiten(series.frames, cyclicCovariance(series.order));
  const [uniform] = await expectations(
    run,
    [{ data: isotropic, mean: fit.mean.map((z) => z.map(() => 0)) }],
    run.finePrecision,
  );
  const pathOf = ({ mean }: Estimate): TimedShape[] =>
    mean.map((z, i) => ({
      t: series.times[i],
      points: pointsOf(booksteinOf(z), series.order),
    }));
  const sigmaT = temporalCovariance(structure, fit.temporal, T);
  const parameterCount = countsOf(series, structure).all;
  return run.finish({
    labels: landmarks.labels,
    baseline: series.order.slice(0, 2).map((l) => landmarks.labels[l]),
    trend,
    spatial,
    temporal,
    likelihood: temporal === "independent" ? "exact" : structure.likelihood,
    logLik: fit.logLik,
    logLikRatioToUniform: fit.logLik - uniform.logLik,
    parameterCount,
    aic: 2 * (parameterCount - fit.logLik),
    converged: fit.converged,
    iterations: fit.iterations,
    ar:
      order > 0
        ? predictorsOf(partialsOf(fit.temporal), order + 1)[order].weights
        : [],
    tangentAr: tangentFit(isotropic, trendDesign(trend, series.times)).ar,
    cyclicCorrelation: spatial === "cyclic" ? rhoOf(fit.cyclic[0]) : null,
    mean: fit.mean.map((z, t) =>
      pointsOf(
        z.map((x) => x / Math.sqrt(sigmaT[t][t])),
        series.order,
      ),
    ),
    spatialCovariance: fit.data.sigmaS,
    temporalCorrelation: correlationOf(sigmaT),
    fitted: pathOf(fit).map((shape, t) => {
      const white = times(fit.data.inverse, fit.mean[t]);
      return {
        ...shape,
        concentration: dot(white, white) / (4 * sigmaT[t][t]),
      };
    }),
    subjects: await followSubjects(run, series, whole, structure, fit, steps),
    tests: grouped ? [...tests, grouped.test] : tests,
    ...(grouped && {
      groups: grouped.fits.map(([id, own]) => ({
        id,
        logLik: own.logLik,
        fitted: pathOf(own),
      })),
    }),
  });
}
