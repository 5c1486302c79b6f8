/** Conditional means and forecasts, by the recursion of Result 1. */
import {
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { distance } from "../configurations.js";
import {
  partialsOf,
  predictorsIn,
  predictorsOf,
  temporalCovariance,
  trendDesign,
} from "./covariances.js";
import { expectations } from "./likelihood.js";
import type { Estimate } from "./polish.js";
import { booksteinOf, multiplied, pointsOf, type Series } from "./series.js";
import type { ShapeDynamics, Structure } from "./types.js";

function meanAhead(
  run: Run,
  { trend }: Structure,
  seen: number[],
  mean: Rows,
  ahead: number[],
): Rows {
  if (trend === "free") {
    run.warn(
      "A free trend says nothing of later times, so forecasts keep its last mean.",
    );
    return ahead.map(() => mean.at(-1)!);
  }
  return product(
    trendDesign(trend, seen, ahead),
    transpose(trendDesign(trend, seen)),
    mean,
  ).map((row) => row.map((x) => x / seen.length));
}

/** `whole` also has the frames that were held out. */
export async function followSubjects(
  run: Run,
  series: Series,
  whole: Series,
  structure: Structure,
  { data, mean, temporal }: Estimate,
  steps: number,
): Promise<ShapeDynamics["subjects"]> {
  const { times: seen, order } = series;
  const T = seen.length;
  const predictors =
    structure.temporal === "general"
      ? predictorsIn(temporalCovariance(structure, temporal, T))
      : predictorsOf(partialsOf(temporal), T + steps);
  if (steps > 0 && structure.temporal === "general")
    run.warn(
      "A general Sigma_T says nothing of later times, so forecasts repeat the last time's regression on those before it.",
    );
  const [found] = await expectations(
    run,
    [{ data, mean, predictors: predictors.slice(0, T) }],
    run.finePrecision,
  );
  const all = [...whole.times];
  while (all.length < T + steps)
    all.push(2 * all.at(-1)! - (all.at(-2) ?? all[0] - 1));
  const ahead = all.slice(T, T + steps);
  const trend = steps > 0 ? meanAhead(run, structure, seen, mean, ahead) : [];
  return found.subjects.map(({ h, conditional }, n) => {
    const errors = mean.map((mu, t) =>
      multiplied(series.frames[n][t], h[2 * t], h[2 * t + 1]).map(
        (x, e) => x - mu[e],
      ),
    );
    const forecasts = trend.map((mu, step) => {
      const t = T + step;
      const { weights } = predictors[t] ?? predictors[T - 1];
      errors.push(
        mu.map((_, e) => sum(weights.map((w, j) => w * errors[t - 1 - j][e]))),
      );
      const shape = booksteinOf(mu.map((x, e) => x + errors[t][e]));
      const truth = whole.frames[n][t];
      return {
        t: ahead[step],
        points: pointsOf(shape, order),
        rmse: truth
          ? distance(shape, truth) / Math.sqrt(order.length - 2)
          : null,
      };
    });
    const conditionalMeans = seen.map((t, i) => ({
      t,
      points: pointsOf(booksteinOf(times(data.lower, conditional!(i))), order),
    }));
    return { id: series.ids[n], conditionalMeans, forecasts };
  });
}
