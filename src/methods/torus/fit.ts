/** `torus fit`: the multivariate wrapped normal, with linear columns if there are any. */
import type { RowsInput } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { checkChoice, checkLevel } from "../../data/options.js";
import { columnMeans, scatterOf } from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { judge, readAngles } from "./angles.js";
import {
  describe,
  type Scored,
  type WrappedNormalEstimate,
} from "./describe.js";
import { maximiseDirectly } from "./direct.js";
import { iterate, type Normal, type Problem, sumsAt } from "./estimators.js";
import type { Steps } from "./lockstep.js";
import { searchFits, type TorusOptions } from "./search.js";

const METHODS = ["em", "cem", "direct", "moments"] as const;
export type Method = (typeof METHODS)[number];

export interface WrappedNormalOptions extends TorusOptions {
  /** Default "em". */
  method?: Method;
  /** Columns that are not angles. They follow the angles in the result. */
  linear?: string[];
  /** "two-stage" is the paper's, which shrinks covariances with the angles. Default "joint". */
  mixed?: "joint" | "two-stage";
  /** Of intervals and ellipses. Default 0.95. */
  level?: number;
}

export interface WrappedNormalFit extends WrappedNormalEstimate, Result {
  method: Method;
  angles: string[];
  linear: string[];
  period: number;
  level: number;
  /** A group whose covariance is singular has only its id, status and n. */
  groups: ({ id: string } & Partial<WrappedNormalEstimate>)[];
}

/** Fits are compared by likelihood (1), whatever they maximise. */
function* estimate(
  method: Method,
  problem: Problem,
  start: Normal,
): Steps<Scored> {
  const fit = yield* method === "direct"
    ? maximiseDirectly(problem, start)
    : iterate(
        method === "moments" ? { ...problem, maxIterations: 0 } : problem,
        start,
        method === "cem",
      );
  if (method === "moments" && fit.status !== "singular") fit.status = "ok";
  const sums = method === "cem" ? yield* sumsAt(problem, fit) : undefined;
  return {
    ...fit,
    score: sums ? sum(sums.logDensities) : fit.objective,
    expected: sums?.deviations(),
  };
}

/** Section 3.3: the angles alone, then their unwrapped values against the linear columns. */
function* inTwoStages(
  method: Method,
  problem: Problem,
  start: Normal,
): Steps<Scored> {
  const { rows, linear } = problem;
  const first = yield* estimate(
    method,
    { ...problem, linear: 0, rows: rows.map((row) => row.slice(linear)) },
    {
      mean: start.mean.slice(linear),
      covariance: start.covariance
        .slice(linear)
        .map((row) => row.slice(linear)),
    },
  );
  if (first.status === "singular") return first;
  const centre = columnMeans(rows).slice(0, linear);
  const deviations = rows.map((row, i) => [
    ...centre.map((mu, j) => row[j] - mu),
    ...first.deviations[i],
  ]);
  const covariance = scatterOf(deviations).map((row, i) =>
    row.map((x, j) =>
      Math.min(i, j) < linear ? x : first.covariance[i - linear][j - linear],
    ),
  );
  const fit = {
    ...first,
    mean: [...centre, ...first.mean],
    covariance,
    deviations,
  };
  const sums = yield* sumsAt(problem, fit);
  return sums
    ? { ...fit, score: sum(sums.logDensities), expected: sums.deviations() }
    : { ...fit, status: "singular", score: -Infinity };
}

export async function fitWrappedNormal(
  data: RowsInput,
  options: WrappedNormalOptions = {},
): Promise<WrappedNormalFit> {
  const run = new Run(options);
  const method = checkChoice("method", options.method, METHODS);
  const mixed = checkChoice("mixed", options.mixed, ["joint", "two-stage"]);
  const level = checkLevel(options.level);
  if (method === "moments" && (options.starts ?? 1) > 1)
    throw new InputError(
      "Moment estimates have no start. Leave out option starts.",
    );
  const angles = readAngles(run, data, options, options.linear);
  const { samples, linearNames } = angles;
  const estimator =
    mixed === "two-stage" && linearNames.length > 0 ? inTwoStages : estimate;
  const fits = await searchFits(
    run,
    samples,
    options,
    linearNames.length,
    (problem, start) => estimator(method, problem, start),
  );
  fits.forEach((fit, s) => judge(run, angles, samples[s], fit));
  // Intervals come from the likelihood's information, and these estimators vary more than that.
  const isWide = ({ covariance }: Normal): boolean =>
    covariance.some((row, j) => j >= linearNames.length && row[j] > 1.5);
  if ((method === "cem" || method === "moments") && fits.some(isWide))
    run.warn(
      `For angles this wide, the intervals of method ${method} are too narrow. Use method em.`,
    );
  const described = (s: number): WrappedNormalEstimate =>
    describe(angles, samples[s], fits[s], method, level);
  return run.finish({
    method,
    angles: angles.names,
    linear: linearNames,
    period: angles.period,
    level,
    ...described(0),
    groups: samples.slice(1).map(({ group, rows }, g) => ({
      id: group!,
      ...(fits[g + 1].status === "singular"
        ? { status: "singular" as const, n: rows.length }
        : described(g + 1)),
    })),
  });
}
