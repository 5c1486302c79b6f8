/** The hyperparameters of the l1-ball prior from beliefs about the cohort (Algorithm 2). */
import { buildDesign } from "../../../data/design.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import {
  findColumn,
  type TableInput,
  textsIn,
  toTable,
} from "../../../data/table.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  dot,
  indexOfLeast,
  mean,
  median,
  range,
  sorted,
} from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { covariatesOf, scaled } from "./design.js";
import { priorSparsity, slabScale } from "./prior.js";
import { type DesignOptions, type EffectTarget, TARGETS } from "./types.js";

export interface ElicitationOptions extends RunOptions, DesignOptions {
  /** The expected share of effects that are zero. */
  sparsity: number;
  /** Values that a share `probability` of the subjects should stay under. */
  amplitudeBound: number;
  acrophaseBound: number;
  /** Default 0.95. */
  probability?: number;
  /** How the prior draws are averaged. Default "mean", as in the paper. */
  average?: "mean" | "median";
  /** The ends of the grid of 30 values of tau. Default [0.1, 0.5]. */
  tauRange?: readonly [number, number];
  /** Prior draws. Default 5000. */
  draws?: number;
}

export interface ElicitedPrior extends Result {
  /** For amplitude and acrophase, as `regressRhythms` takes them. */
  tau: number[];
  lambda: number[];
  targets: {
    target: EffectTarget;
    bound: number;
    /** The averaged quantile at the chosen tau. */
    reached: number;
    tau: number;
    lambda: number;
    /** The scale of an effect that is not zero: smaller than tau. */
    slabScale: number;
  }[];
  grid: { tau: number; mean: number; median: number }[];
}

const GRID = 30;

/** Sparsity rises with lambda, so bisection finds it. */
function lambdaFor(sparsity: number, tau: number, q: number): number {
  let [low, high] = [-30, 30];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (priorSparsity(tau, Math.exp(middle), q) < sparsity) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

export async function elicitRhythmPrior(
  covariates: TableInput,
  options: ElicitationOptions,
): Promise<ElicitedPrior> {
  const run = new Run(options);
  const given = toTable(covariates, "the covariates");
  // There are no recordings to join, so a table without ids is used as it is.
  const ids =
    findColumn(given.names, "id") < 0 ? undefined : textsIn(given, "id");
  const table = ids ? covariatesOf(given, ids, ids) : given;
  const { rows } = scaled(
    buildDesign(table, options?.formula, ids),
    options ?? {},
  );
  const q = rows[0].length;
  // At least one effect is never zero.
  const sparsity = checkNumber("sparsity", options?.sparsity, {
    above: 0,
    below: 1 - 1 / q,
  });
  const bounds = TARGETS.map((target) =>
    checkNumber(`${target}Bound`, options[`${target}Bound`], { above: 1 }),
  );
  const probability = checkNumber("probability", options.probability ?? 0.95, {
    above: 0,
    below: 1,
  });
  const average = checkChoice("average", options.average, ["mean", "median"]);
  const from = checkNumber("tauRange", options.tauRange?.[0] ?? 0.1, {
    above: 0,
  });
  const to = checkNumber("tauRange", options.tauRange?.[1] ?? 0.5, {
    above: from,
  });

  // Effects are proportional to tau, so one set of draws serves the whole grid.
  const random = new Random(streamKey(run.seed, "elicitation"));
  const position = (rows.length - 1) * probability;
  const [below, weight] = [Math.floor(position), position % 1];
  const neighbours: Float64Array[] = [];
  for (const draw of range(
    checkInteger("draws", options.draws ?? 5000, { min: 1 }),
  )) {
    const eta = range(q).map(() =>
      random.uniform() < sparsity
        ? 0
        : Math.log(random.uniform() / random.uniform()),
    );
    neighbours.push(
      sorted(rows.map((row) => dot(row, eta))).slice(below, below + 2),
    );
    if (draw % 256 === 0) await run.breathe();
  }
  const grid = range(GRID).map((k) => {
    const tau = from + ((to - from) * k) / (GRID - 1);
    const quantiles = neighbours.map(
      ([a, b]) => (1 - weight) * Math.exp(tau * a) + weight * Math.exp(tau * b),
    );
    return { tau, mean: mean(quantiles), median: median(quantiles) };
  });

  const largest = rows
    .flat()
    .reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const targets = TARGETS.map((target, k) => {
    const best = indexOfLeast(
      grid.map((point) => Math.abs(point[average] - bounds[k])),
    );
    const { tau, [average]: reached } = grid[best];
    if (best === 0 || best === GRID - 1)
      run.warn(
        `For ${target}, tau ${tau} is an end of the grid and reaches ${reached.toPrecision(3)} against the bound ${bounds[k]}. Widen tauRange.`,
      );
    if (average === "mean" && tau * largest >= 1)
      run.warn(
        `For ${target}, tau times the largest covariate is over 1, so the mean over draws has no finite expectation and changes with the seed. Use average median.`,
      );
    const lambda = lambdaFor(sparsity, tau, q);
    return {
      target,
      bound: bounds[k],
      reached,
      tau,
      lambda,
      slabScale: slabScale({ kind: "l1-ball", tau, lambda }),
    };
  });
  return run.finish({
    tau: targets.map(({ tau }) => tau),
    lambda: targets.map(({ lambda }) => lambda),
    targets,
    grid,
  });
}
