/** A statistic as a smooth function of means of traced terms. */
import { InputError, listSome } from "../../data/errors.js";
import { TWO_PI } from "../../numerics/angles.js";
import { ColumnScope } from "../../trace/columns.js";
import { gradient } from "../../trace/derivatives.js";
import { parseFormula } from "../../trace/formula.js";
import { dependsOn, record, type Tape } from "../../trace/tape.js";
import { asTerm, input, type Operand, type Term } from "../../trace/term.js";

type Mean = (term: Operand) => Term;

/** Such as `(mean, { x, y }) => mean(y).div(mean(x))`. */
export type StatisticFunction = (
  mean: Mean,
  row: Record<string, Term>,
) => Operand;

export interface SmoothStatistic {
  /** The columns that it reads; the value column is first. */
  columns: string[];
  /** What is averaged over the rows. */
  terms: Tape;
  /** From the inputs "mean" and "n": the statistic, then its derivative in each mean. */
  outer: Tape;
  /** A shift of any column leaves it unchanged. */
  isShiftFree: boolean;
}

interface Parts {
  mean: Mean;
  y: Term;
  /** The column named by option `against`. */
  x(): Term;
  period: number;
}

const n = input("n", 0);
const covariance = (mean: Mean, a: Term, b: Term): Term =>
  mean(a.mul(b)).sub(mean(a).mul(mean(b)));
const variance = ({ mean, y }: Parts): Term =>
  covariance(mean, y, y).max(0).mul(n).div(n.sub(1));
const slope = ({ mean, x, y }: Parts): Term =>
  covariance(mean, x(), y).div(covariance(mean, x(), x()));

const BUILT_IN: Record<string, (parts: Parts) => Term> = {
  mean: ({ mean, y }) => mean(y),
  variance,
  sd: (parts) => variance(parts).sqrt(),
  cv: (parts) => variance(parts).sqrt().div(parts.mean(parts.y)),
  angle: ({ mean, y, period }) => {
    const angle = y.mul(TWO_PI / period);
    return mean(angle.sin())
      .atan2(mean(angle.cos()))
      .mul(period / TWO_PI);
  },
  correlation: ({ mean, x, y }) =>
    covariance(mean, x(), y).div(
      covariance(mean, x(), x())
        .mul(covariance(mean, y, y))
        .sqrt(),
    ),
  slope,
  // The difference of two means is the slope on the groups' indicator.
  difference: slope,
  ratio: ({ mean, x, y }) => mean(y).div(mean(x())),
};
const SHIFT_FREE = ["variance", "sd", "correlation", "slope", "difference"];

export function traceStatistic(
  statistic: string | StatisticFunction,
  available: string[],
  options: { value?: string; against?: string; period: number },
): SmoothStatistic {
  const scope = new ColumnScope(available);
  const y =
    options.value === undefined ? undefined : scope.require(options.value);
  const terms = new Map<string, { term: Term; mean: Term }>();
  const mean: Mean = (operand) => {
    const term = asTerm(operand);
    const tape = record([term]);
    if (dependsOn(tape, "mean").includes(true)) {
      throw new InputError(
        "Option statistic: a mean cannot hold a mean. Expand it, as in mean(x^2) - mean(x)^2.",
      );
    }
    const key = JSON.stringify(tape);
    if (!terms.has(key))
      terms.set(key, { term, mean: input("mean", terms.size) });
    return terms.get(key)!.mean;
  };
  const x = (): Term => {
    if (options.against) return scope.require(options.against);
    throw new InputError(
      `The statistic ${statistic} needs a second column: name it with option against.`,
    );
  };

  let result: Term;
  if (typeof statistic === "function")
    result = asTerm(statistic(mean, scope.row));
  else if (isBuiltIn(statistic))
    result = BUILT_IN[statistic]({ mean, x, y: y!, period: options.period });
  else {
    const names = ["median", "quantile", ...Object.keys(BUILT_IN)].join(", ");
    const hint = `Give one of ${names}; or a formula such as mean(y)/mean(x) in the columns ${listSome(available)}.`;
    result = parseFormula(statistic, {
      option: "statistic",
      lookUp: (name) => scope.find(name),
      hint,
      functions: { mean },
    });
  }
  const means = [...terms.values()];
  const outer = record([
    result,
    ...gradient(
      result,
      means.map((part) => part.mean),
    ),
  ]);
  if (
    means.length === 0 ||
    scope.used.length === 0 ||
    dependsOn(outer, "column").includes(true)
  ) {
    throw new InputError(
      "Option statistic must use each column inside a mean(), as in mean(y)/mean(x).",
    );
  }
  const isShiftFree = SHIFT_FREE.includes(statistic as string);
  return {
    columns: scope.used,
    terms: record(means.map(({ term }) => term)),
    outer,
    isShiftFree,
  };
}

export function isBuiltIn(statistic: unknown): boolean {
  return typeof statistic === "string" && Object.hasOwn(BUILT_IN, statistic);
}
