/** The offset-normal likelihood (3), (10) and its E-step. */
import { InputError } from "../../../data/errors.js";
import { followFrames } from "../../../kernels/shape/frames.js";
import { productMoments } from "../../../kernels/shape/product-moments.js";
import {
  inverseOf,
  logDeterminant,
  lowerFactor,
  matrixOf,
  product,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import type { Precision } from "../../../runtime/job.js";
import type { Run } from "../../../runtime/run.js";
import type { Predictors } from "./covariances.js";
import type { Whitened } from "./whiten.js";

/** With `sigmaT` the likelihood is exact; otherwise it goes frame by frame. */
export interface Trial {
  data: Whitened;
  /** A preform for each time. */
  mean: Rows;
  sigmaT?: Rows;
  predictors?: Predictors;
}

export interface Expectation {
  logLik: number;
  /** Of the log-likelihood, in the whitened mean of each time. */
  gradient: Rows;
  subjects: {
    logLik: number;
    h: number[];
    covariance(i: number, j: number): number;
    /** Frame by frame only: the whitened m_t. */
    conditional?(t: number): number[];
  }[];
}

/** E X_t - mu_t, whitened. */
export function residualsOf(columns: Rows, h: number[], mean: Rows): Rows {
  return mean.map((mu, t) =>
    mu.map(
      (x, e) =>
        columns[2 * t][e] * h[2 * t] + columns[2 * t + 1][e] * h[2 * t + 1] - x,
    ),
  );
}

async function exact(
  run: Run,
  { data, mean, sigmaT }: Trial,
  precision: Precision,
): Promise<Expectation> {
  const [T, size] = [mean.length, mean[0].length];
  const weights = inverseOf(sigmaT!);
  if (!weights) return { logLik: NaN, gradient: mean, subjects: [] };
  const mu = mean.map((row) => times(data.inverse, row));
  const weighted = product(weights, mu);
  const normals = data.columns
    .map((w) => {
      const gamma = inverseOf(
        matrixOf(
          2 * T,
          2 * T,
          (i, j) => weights[i >> 1][j >> 1] * dot(w[i], w[j]),
        ),
      );
      const lower = gamma && lowerFactor(gamma);
      return (
        lower && {
          lower,
          eta: times(
            gamma,
            w.map((column, i) => dot(column, weighted[i >> 1])),
          ),
        }
      );
    })
    .filter((normal) => normal !== undefined);
  if (normals.length < data.columns.length)
    return { logLik: NaN, gradient: mean, subjects: [] };
  const tilted = await productMoments(run, normals, size / 2 - 1, precision);
  const constant = T * data.constant - (size * logDeterminant(sigmaT!)) / 2;
  const total = matrixOf(T, size, () => 0);
  const subjects = tilted.map(({ logMoment, mean: h, covariance }, n) => {
    // g comes from the residual: the paper's difference of two forms cancels.
    const off = residualsOf(data.columns[n], normals[n].eta, mu);
    const g = sum(product(weights, off).map((row, t) => dot(row, off[t])));
    residualsOf(data.columns[n], h, mu).forEach((row, t) =>
      row.forEach((x, e) => (total[t][e] += x)),
    );
    const logRoot = sum(normals[n].lower.map((row, i) => Math.log(row[i])));
    return {
      logLik: constant - g / 2 + logRoot + logMoment,
      h,
      covariance: (i: number, j: number) => covariance[i][j],
    };
  });
  return {
    logLik: sum(subjects.map(({ logLik }) => logLik)),
    gradient: product(weights, total),
    subjects,
  };
}

async function frameByFrame(
  run: Run,
  trials: Trial[],
  precision: Precision,
): Promise<Expectation[]> {
  const [T, size] = [trials[0].mean.length, trials[0].mean[0].length];
  const order = trials[0].predictors?.at(-1)!.weights.length ?? 0;
  const tasks = trials.flatMap(({ data, mean, predictors }) => {
    const model = new Float64Array(T * (size + 1 + order));
    mean.forEach((mu, t) => {
      const { variance = 1, weights = [] } = predictors?.[t] ?? {};
      model.set(
        [...times(data.inverse, mu), variance, ...weights],
        t * (size + 1 + order),
      );
    });
    return data.bases.map((basis) => ({ basis, model }));
  });
  const results = await followFrames(
    run,
    tasks,
    { times: T, size, order },
    precision,
  );
  return trials.map(({ data }) => {
    const gradient = matrixOf(T, size, () => 0);
    const subjects = results
      .splice(0, data.bases.length)
      .map(({ moments, paths }) => {
        let logLik = T * data.constant;
        const h: number[] = [];
        for (let t = 0; t < T; t++) {
          logLik += moments[6 * t];
          h.push(moments[6 * t + 1], moments[6 * t + 2]);
          for (let e = 0; e < size; e++)
            gradient[t][e] += paths[(4 * t + 3) * size + e];
        }
        return {
          logLik,
          h,
          covariance: (i: number, j: number) =>
            i >> 1 === j >> 1
              ? moments[6 * (i >> 1) + 3 + (i & 1) + (j & 1)]
              : 0,
          conditional: (t: number) =>
            range(size).map((e) => paths[4 * t * size + e]),
        };
      });
    return {
      logLik: sum(subjects.map(({ logLik }) => logLik)),
      gradient,
      subjects,
    };
  });
}

/** The trials share their sizes and their kind of likelihood. */
export async function expectations(
  run: Run,
  trials: Trial[],
  precision: Precision,
): Promise<Expectation[]> {
  if (!trials[0].sigmaT) return frameByFrame(run, trials, precision);
  const found: Expectation[] = [];
  for (const trial of trials) found.push(await exact(run, trial, precision));
  return found;
}

/** Refuses a recursion that would not fit in memory, or would take hours. */
export function checkExactSize(landmarks: number, count: number): void {
  const cells = (landmarks - 1) ** count;
  if (cells > 2e5)
    throw new InputError(
      `The exact likelihood of ${landmarks} landmarks at ${count} times needs ${cells.toPrecision(2)} cells, and the limit is 200,000. Use fewer times, or AR errors with the recursive likelihood.`,
    );
}
