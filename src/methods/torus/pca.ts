/** `torus pca`: y = (mu + W z + noise) mod 2 pi, after Nodehi et al. (2020). */
import type { RowsInput } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import { eigenOf, type Rows, scatterOf } from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { judge, readAngles } from "./angles.js";
import {
  type Rule,
  RULES,
  selectDimension,
  type Selection,
} from "./dimension.js";
import {
  type Estimate,
  iterate,
  type Normal,
  type Problem,
  sumsAt,
} from "./estimators.js";
import { inLockstep, type Steps } from "./lockstep.js";
import { byEm, closedForm, covarianceOf, inverseM } from "./ppca.js";
import { scoreRows, type TorusScores } from "./scores.js";
import { searchFits, type TorusOptions } from "./search.js";

export interface TorusPcaOptions extends TorusOptions {
  /** Default: as `rule` chooses. */
  components?: number;
  /** Default "type2", the likelihood-ratio test of d against d + 1. */
  rule?: Rule;
  /** The size of the tests. Default 0.05. */
  alpha?: number;
  /** Ordinary PPCA, which takes the angles for plain numbers. */
  plain?: boolean;
  /** For the loadings. Both reach the same fit. Default "closed". */
  solver?: "closed" | "em";
}

/** Angles are in the caller's unit. Densities are per radian. */
export interface TorusPcaEstimate extends TorusScores {
  status: Estimate["status"];
  n: number;
  components: number;
  mean: number[];
  /** W, a row for each angle. */
  loadings: Rows;
  noiseVariance: number;
  /** Of the unwrapped rows' covariance. */
  eigenvalues: number[];
  /** The posterior covariance of every row's scores. */
  scoreCovariance: Rows;
  logLik: number;
  classificationLogLik: number;
  iterations: number;
  trace: number[];
  /** The J that was used. */
  windings: number;
  selection: Selection;
}

export interface TorusPca extends TorusPcaEstimate, Result {
  angles: string[];
  period: number;
  plain: boolean;
  /** A group whose covariance is singular has only its id, status and n. */
  groups: ({ id: string } & Partial<TorusPcaEstimate>)[];
}

export async function fitTorusPca(
  data: RowsInput,
  options: TorusPcaOptions = {},
): Promise<TorusPca> {
  const run = new Run(options);
  const rule = checkChoice("rule", options.rule, RULES);
  const alpha = checkNumber("alpha", options.alpha ?? 0.05, {
    above: 0,
    below: 1,
  });
  const solve =
    checkChoice("solver", options.solver, ["closed", "em"]) === "em"
      ? byEm
      : closedForm;
  const angles = readAngles(run, data, options);
  const { samples, scale, names, period } = angles;
  const plain = Boolean(options.plain);
  if (names.length < 2)
    throw new InputError(
      `PCA needs at least 2 angles, and ${angles.source} has 1.`,
    );
  if (options.components !== undefined)
    checkInteger("components", options.components, {
      min: 1,
      max: names.length - 1,
    });
  const linear = plain ? names.length : 0;

  // The rules see the unrestricted fit, so that their models are nested.
  function* unrestricted(
    problem: Problem,
    start: Normal,
  ): Steps<Estimate & { score: number }> {
    const fit = yield* iterate(problem, start, true);
    return { ...fit, score: fit.objective };
  }
  const free = await searchFits(run, samples, options, linear, unrestricted);
  free.forEach((fit, s) => judge(run, angles, samples[s], fit));

  function* restricted(s: number): Steps<TorusPcaEstimate | undefined> {
    const { problem, status, deviations } = free[s];
    if (status === "singular") return undefined;
    const selection = selectDimension(
      deviations.map((row) => row.map((x) => x * scale)),
      alpha,
    );
    const components =
      options.components ??
      Math.min(names.length - 1, Math.max(1, selection.chosen[rule]));
    if (
      !options.components &&
      rule.startsWith("type") &&
      components === names.length - 1 &&
      components > 1
    )
      run.warn(
        `The tests reject every smaller model${s > 0 ? ` in group ${samples[s].group}` : ""}, so ${components} components are kept. Compare the other rules, or give --components.`,
      );
    const restrict = (scatter: Rows): Rows =>
      covarianceOf(solve(scatter, components));
    const fit = yield* iterate(
      problem,
      { ...free[s], covariance: restrict(free[s].covariance) },
      true,
      restrict,
    );
    if (fit.status !== "ok") judge(run, angles, samples[s], fit);
    const sums = yield* sumsAt(problem, fit);
    if (!sums) return undefined;
    const scaled = (matrix: Rows): Rows =>
      matrix.map((row) => row.map((x) => x * scale ** 2));
    const ppca = closedForm(scaled(fit.covariance), components);
    const mean = fit.mean.map((mu, j) =>
      plain ? mu * scale : angles.restore(mu, j),
    );
    return {
      status: fit.status,
      n: problem.rows.length,
      components,
      mean,
      ...ppca,
      eigenvalues: eigenOf(scaled(scatterOf(fit.deviations))).values,
      scoreCovariance: inverseM(ppca).map((row) =>
        row.map((x) => x * ppca.noiseVariance),
      ),
      logLik: sum(sums.logDensities),
      classificationLogLik: fit.objective,
      iterations: fit.iterations,
      trace: fit.trace,
      windings: plain ? 0 : problem.reach,
      selection,
      ...scoreRows(angles, samples[s], { mean, ...ppca }, fit.deviations),
    };
  }
  const [whole, ...groups] = await inLockstep(
    run,
    samples.map((_, s) => restricted(s)),
  );
  return run.finish({
    angles: names,
    period,
    plain,
    ...whole!,
    groups: groups.map((fit, g) => ({
      id: samples[g + 1].group!,
      ...(fit ?? {
        status: "singular" as const,
        n: samples[g + 1].rows.length,
      }),
    })),
  });
}
