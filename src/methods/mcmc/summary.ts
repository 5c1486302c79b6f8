/** From draws to the table of parameters, and to plain warnings. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { checkLevel } from "../../data/options.js";
import { circularMean, unwrapNear } from "../../numerics/angles.js";
import {
  convergenceOf,
  nestedRhat,
  pooled,
} from "../../numerics/convergence.js";
import * as summaries from "../../numerics/summaries.js";

/** By name: for each chain, its draws. */
export type Draws = Record<string, Float64Array[]>;

/** Diagnostics are null where they are undefined, as for a constant. */
export interface ParameterSummary {
  name: string;
  mean: number;
  sd: number | null;
  median: number;
  low: number;
  high: number;
  rhat: number | null;
  /** The effective sample size of the bulk. */
  ess: number | null;
  tailEss: number | null;
  /** The Monte Carlo standard error of the mean. */
  mcse: number | null;
  /** With superchains only. */
  nestedRhat?: number | null;
}

export interface SummaryOptions {
  /** The coverage of intervals. Default 0.95. */
  level?: number;
  /** Angles in radians, which are unwrapped around their circular mean. */
  circular?: readonly string[];
  /** Consecutive chains that share a start; gives the nested R-hat. */
  superchainSize?: number;
}

/** Gathers stored columns, `chains[c][j]`, under their names. */
export function nameDraws(names: string[], chains: Float64Array[][]): Draws {
  return Object.fromEntries(
    names.map((name, j) => [name, chains.map((columns) => columns[j])]),
  );
}

export function summariseDraws(
  draws: Record<string, readonly ArrayLike<number>[]>,
  options: SummaryOptions = {},
): ParameterSummary[] {
  const { finiteOrNull, quantileOfSorted } = summaries;
  const tail = (1 - checkLevel(options.level)) / 2;
  const { superchainSize } = options;
  const circular = new Set(options.circular);
  return Object.entries(draws).map(([name, given]) => {
    const length = given[0]?.length;
    if (!length || given.some((chain) => chain.length !== length))
      throw new InputError(
        `The draws of ${name} must be a list of chains of equal length.`,
      );
    let chains = given.map((chain) => new Float64Array(chain));
    if (circular.has(name)) {
      const centre = unwrapNear(circularMean(pooled(chains)).direction, 0);
      chains = chains.map((chain) => chain.map((x) => unwrapNear(x, centre)));
    }
    const ordered = pooled(chains).sort();
    const { rhat, bulkEss, tailEss, mcse } = convergenceOf(chains, ordered);
    return {
      name,
      mean: summaries.mean(ordered),
      sd: finiteOrNull(summaries.standardDeviation(ordered)),
      median: quantileOfSorted(ordered, 0.5),
      low: quantileOfSorted(ordered, tail),
      high: quantileOfSorted(ordered, 1 - tail),
      // Chains stuck at different values have an infinite R-hat.
      rhat: finiteOrNull(Math.min(rhat, 1e6)),
      ess: finiteOrNull(bulkEss),
      tailEss: finiteOrNull(tailEss),
      mcse: finiteOrNull(mcse),
      ...(superchainSize && {
        nestedRhat: finiteOrNull(nestedRhat(chains, superchainSize)),
      }),
    };
  });
}

const MOST_RHAT = 1.01;
const LEAST_ESS = 400;

/** Why these summaries cannot be trusted, if they cannot. */
export function convergenceWarnings(parameters: ParameterSummary[]): string[] {
  const warnings: string[] = [];
  const warn = (
    badness: (parameter: ParameterSummary) => number,
    say: (names: string, worst: number) => string,
  ): void => {
    const bad = parameters
      .filter((parameter) => badness(parameter) > 1)
      .sort((a, b) => badness(b) - badness(a));
    const names = listSome(bad.map(({ name }) => name));
    if (bad.length > 0) warnings.push(say(names, badness(bad[0])));
  };
  warn(
    ({ mean }) => (Number.isFinite(mean) ? 0 : 2),
    (names) => `Some draws of ${names} are not finite. Check the model.`,
  );
  warn(
    (p) => (p.nestedRhat ?? p.rhat ?? 1) / MOST_RHAT,
    (names, worst) =>
      `The chains disagree on ${names} (R-hat up to ${(worst * MOST_RHAT).toFixed(3)}, above ${MOST_RHAT}), so these estimates cannot be trusted yet. Raise warmup and draws.`,
  );
  warn(
    (p) => LEAST_ESS / Math.min(p.ess ?? Infinity, p.tailEss ?? Infinity),
    (names, worst) =>
      `Too few effective draws of ${names} (down to ${Math.round(LEAST_ESS / worst)}, under ${LEAST_ESS}), so their means and intervals are rough. Raise draws or thin.`,
  );
  if (parameters.length > 0 && parameters.every(({ ess }) => ess === null))
    warnings.push(
      `Convergence cannot be judged for ${counted(parameters.length, "parameter")}: the chains are too short, or never moved.`,
    );
  return warnings;
}

/** The `parameters` of a sampler's result. Their warnings go to the run. */
export function describeDraws(
  run: { warn(message: string): void },
  draws: Draws,
  options?: SummaryOptions,
): ParameterSummary[] {
  const parameters = summariseDraws(draws, options);
  for (const warning of convergenceWarnings(parameters)) run.warn(warning);
  return parameters;
}

/** A row for each draw, with the index columns of R's `posterior::as_draws_df`. */
export function* drawsTable(draws: Draws): Iterable<Record<string, number>> {
  const columns = Object.entries(draws);
  const chains = columns[0]?.[1] ?? [];
  let draw = 0;
  for (const [c, { length }] of chains.entries()) {
    for (let i = 0; i < length; i++) {
      const row: Record<string, number> = {
        ".chain": c + 1,
        ".iteration": i + 1,
        ".draw": ++draw,
      };
      for (const [name, values] of columns) row[name] = values[c][i];
      yield row;
    }
  }
}
