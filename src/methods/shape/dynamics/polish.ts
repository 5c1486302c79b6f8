/** Quasi-Newton steps to the maximum, which EM only crawls towards. */
import { withDifferences } from "../../../numerics/bfgs.js";
import {
  inverseOf,
  logDeterminant,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { minimiseAll } from "../minimise.js";
import {
  cyclicCovariance,
  partialsOf,
  predictorsOf,
  temporalCovariance,
  trendDesign,
} from "./covariances.js";
import { temporalMoment } from "./em.js";
import { type Expectation, expectations, type Trial } from "./likelihood.js";
import type { Series } from "./series.js";
import type { Structure } from "./types.js";
import { whiten, type Whitened } from "./whiten.js";

export interface Estimate {
  data: Whitened;
  mean: Rows;
  /** Unconstrained: those of Sigma_T, and the one of a cyclic Sigma_S. */
  temporal: number[];
  cyclic: number[];
  logLik: number;
  converged: boolean;
  /** EM steps on Sigma_S. */
  iterations: number;
}

export const rhoOf = (free: number): number => 0.999 * Math.sin(free) ** 2;

export function trialOf(
  structure: Structure,
  { data, mean, temporal }: Estimate,
): Trial {
  return structure.likelihood === "exact"
    ? {
        data,
        mean,
        sigmaT: temporalCovariance(structure, temporal, mean.length),
      }
    : {
        data,
        mean,
        predictors: predictorsOf(partialsOf(temporal), mean.length),
      };
}

/** The likelihood has the gradient of the expected complete-data likelihood. */
function temporalGradient(
  structure: Structure,
  estimate: Estimate,
  found: Expectation,
): number[] {
  const { mean, temporal } = estimate;
  const moment = temporalMoment(estimate, found).flat();
  const weight = (found.subjects.length * mean[0].length) / 2;
  return withDifferences((free) => {
    const sigmaT = temporalCovariance(structure, free, mean.length);
    const inverse = inverseOf(sigmaT);
    return inverse
      ? -weight * (logDeterminant(sigmaT) + dot(inverse.flat(), moment))
      : NaN;
  })(temporal).gradient;
}

/** The best maximum from several starts, over the mean and, unless they are held, the covariances' numbers. */
export async function polish(
  run: Run,
  series: Series,
  structure: Structure,
  starts: Estimate[],
  holds = false,
): Promise<Estimate> {
  const [{ data, temporal, cyclic }] = starts;
  const design = trendDesign(structure.trend, series.times);
  const [size, frames] = [data.lower.length, series.ids.length * design.length];
  const ofMean = size * design[0].length;
  const precision = run.finePrecision;
  const step = precision === "f64" ? 1e-5 : 1e-2;
  const isAnalytic = structure.likelihood === "exact" && !holds;
  const differenced = holds
    ? []
    : [...temporal, ...cyclic]
        .map((_, i) => ofMean + i)
        .slice(isAnalytic ? temporal.length : 0);

  const encode = (e: Estimate): number[] => [
    ...product(transpose(design), e.mean).flatMap((row) =>
      times(data.inverse, row).map((x) => x / design.length),
    ),
    ...(holds ? [] : [...e.temporal, ...e.cyclic]),
  ];
  const decode = (x: number[]): Estimate => {
    const mean = product(
      design,
      design[0].map((_, j) =>
        times(data.lower, x.slice(j * size, (j + 1) * size)),
      ),
    );
    if (holds) return { ...starts[0], mean };
    const rest = x.slice(ofMean + temporal.length);
    return {
      ...starts[0],
      mean,
      temporal: x.slice(ofMean, ofMean + temporal.length),
      cyclic: rest,
      data:
        rest.length > 0
          ? whiten(
              series.frames,
              cyclicCovariance(series.order, rhoOf(rest[0])),
            )
          : data,
    };
  };
  const minima = await minimiseAll(
    run,
    starts.map(encode),
    async (points) => {
      const estimates = points.map((x) =>
        [
          x,
          ...differenced.flatMap((i) => [
            x.with(i, x[i] + step),
            x.with(i, x[i] - step),
          ]),
        ].map(decode),
      );
      const found = await expectations(
        run,
        estimates.flat().map((e) => trialOf(structure, e)),
        precision,
      );
      return estimates.map(([here, ...near]) => {
        const [centre, ...sides] = found.splice(0, 1 + near.length);
        if (!Number.isFinite(centre.logLik))
          return { value: NaN, gradient: points[0].map(() => NaN) };
        const gradient = [
          ...product(
            transpose(design),
            centre.gradient,
            here.data.inverse,
            data.lower,
          ).flat(),
          ...(isAnalytic ? temporalGradient(structure, here, centre) : []),
          ...differenced.map(
            (_, i) =>
              (sides[2 * i].logLik - sides[2 * i + 1].logLik) / (2 * step),
          ),
        ];
        return {
          value: -centre.logLik / frames,
          gradient: gradient.map((g) => -g / frames),
        };
      });
    },
    { tolerance: 1e-13, maxIterations: 2000 },
  );
  const best = minima.reduce((a, b) =>
    b.value < a.value || Number.isNaN(a.value) ? b : a,
  );
  return {
    ...decode(best.x),
    logLik: -best.value * frames,
    converged: best.converged,
  };
}
