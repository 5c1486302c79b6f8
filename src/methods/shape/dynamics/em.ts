/** The M-step: (7), (8), (11) and (12). */
import {
  columnMeans,
  identity,
  inverseOf,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot } from "../../../numerics/summaries.js";
import { type Predictors, proper, smoothed } from "./covariances.js";
import { type Expectation, residualsOf, type Trial } from "./likelihood.js";
import { multiplied } from "./series.js";
import type { Structure } from "./types.js";
import { whiten } from "./whiten.js";

const isRecursive = (predictors?: Predictors): predictors is Predictors =>
  Boolean(predictors?.at(-1)!.weights.length);

/** (11), worked out on whitened vectors. Under the recursion the errors are the innovations. */
function spatialMoment(
  { data, mean, predictors }: Trial,
  { subjects }: Expectation,
  weights: Rows,
): Rows {
  const mu = mean.map((row) => times(data.inverse, row));
  const total = matrixOf(mu[0].length, mu[0].length, () => 0);
  const add = (weight: number, a: number[], b: number[]): void => {
    if (weight === 0) return;
    const share = weight / (subjects.length * mu.length);
    for (let i = 0; i < a.length; i++)
      for (let j = 0; j < b.length; j++) total[i][j] += share * a[i] * b[j];
  };
  subjects.forEach(({ h, covariance, conditional }, n) => {
    const w = data.columns[n];
    const errors = residualsOf(
      w,
      h,
      isRecursive(predictors) ? mu.map((_, t) => conditional!(t)) : mu,
    );
    errors.forEach((a, t) =>
      errors.forEach((b, s) => add(weights[t][s], a, b)),
    );
    w.forEach((a, i) =>
      w.forEach((b, j) =>
        add(weights[i >> 1][j >> 1] * covariance(i, j), a, b),
      ),
    );
  });
  const raw = product(data.lower, total, transpose(data.lower));
  return raw.map((row, i) => row.map((x, j) => (x + raw[j][i]) / 2));
}

/** (12). */
export function temporalMoment(
  { data, mean }: Trial,
  { subjects }: Expectation,
): Rows {
  const mu = mean.map((row) => times(data.inverse, row));
  const total = matrixOf(mu.length, mu.length, () => 0);
  const share = 1 / (subjects.length * mu[0].length);
  subjects.forEach(({ h, covariance }, n) => {
    const w = data.columns[n];
    const errors = residualsOf(w, h, mu);
    errors.forEach((a, t) =>
      errors.forEach((b, s) => (total[t][s] += share * dot(a, b))),
    );
    w.forEach((a, i) =>
      w.forEach(
        (b, j) =>
          (total[i >> 1][j >> 1] += share * covariance(i, j) * dot(a, b)),
      ),
    );
  });
  return total;
}

/** Sigma_S moves only if it is complex or general. Under the recursion the mean is held. */
export function maximise(
  trial: Trial,
  found: Expectation,
  design: Rows,
  spatial: Structure["spatial"],
  movesTemporal = false,
): Trial {
  const { frames } = trial.data;
  const weights = trial.sigmaT
    ? inverseOf(trial.sigmaT)!
    : identity(design.length).map((row, t) =>
        row.map((x) => x / (trial.predictors?.[t].variance ?? 1)),
      );
  const expected = design.map((_, t) =>
    columnMeans(
      found.subjects.map(({ h }, n) =>
        multiplied(frames[n][t], h[2 * t], h[2 * t + 1]),
      ),
    ),
  );
  const next = { ...trial };
  if (!isRecursive(trial.predictors))
    next.mean = smoothed(expected, design, weights);
  if (spatial === "complex" || spatial === "general") {
    const moment = spatialMoment(next, found, weights);
    next.data = whiten(frames, spatial === "complex" ? proper(moment) : moment);
  }
  if (movesTemporal) next.sigmaT = temporalMoment(next, found);
  return next;
}
