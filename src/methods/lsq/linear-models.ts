/** Linear least squares from design matrices, for very many subjects. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { type LinearSolution, solveLinear } from "../../kernels/lsq/linear.js";
import { quadraticForm } from "../../numerics/cholesky.js";
import { range } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import {
  effectiveSize,
  type Penalty,
  type PenaltyInput,
  type Rows,
  toPenalty,
  withPenaltyRows,
} from "./penalty.js";
import { trustIn } from "./solve.js";

/** An array of rows, or the rows laid end to end. */
export type DesignInput = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

export interface LinearSubject {
  id?: string | number;
  /** Default: the shared design. */
  design?: DesignInput;
  /** NaN marks a missing value, whose row is left out. */
  response: ArrayLike<number>;
  weights?: ArrayLike<number>;
}

export interface LinearOptions extends RunOptions {
  /** The design of subjects that have none of their own. */
  design?: DesignInput;
  penalty?: PenaltyInput;
}

export interface LinearFit {
  id: string;
  status: "ok" | "rank-deficient" | "needs-f64" | "failed";
  /** Null for a column that depends on earlier ones. */
  coefficients: (number | null)[];
  se: (number | null)[];
  rss: number | null;
  df: number | null;
}

export interface LinearFits extends Result {
  subjects: LinearFit[];
}

function flatten(design: DesignInput): ArrayLike<number> {
  if (typeof design[0] !== "object") return design as ArrayLike<number>;
  return Array.from(design as ArrayLike<ArrayLike<number>>).flatMap((row) =>
    Array.from(row, (x) => x ?? NaN),
  );
}

function completeRows(
  { design, response, weights }: Rows,
  size: number,
  id: string,
): Rows {
  const row = (i: number): number[] =>
    range(size).map((j) => design[i * size + j]);
  const kept = range(response.length).filter(
    (i) => ![response[i], weights?.[i], ...row(i)].some(Number.isNaN),
  );
  const negative = kept.find((i) => weights && weights[i] < 0);
  if (negative !== undefined)
    throw new InputError(`Subject ${id}: weights[${negative}] is negative.`);
  return {
    design: kept.flatMap(row),
    response: kept.map((i) => response[i]),
    weights: weights && kept.map((i) => weights[i]),
  };
}

function describe(
  run: Run,
  id: string,
  { response, weights }: Rows,
  solution: LinearSolution,
  penalty?: Penalty,
): LinearFit {
  const { size, rank } = solution;
  if (!solution.solved) {
    const [none, noErrors] = [0, 1].map(() => Array<null>(size).fill(null));
    return {
      id,
      status: "failed",
      coefficients: none,
      se: noErrors,
      rss: null,
      df: null,
    };
  }
  const n = weights
    ? Array.from(weights).filter((weight) => weight > 0).length
    : response.length;
  const df =
    n -
    (penalty
      ? effectiveSize(rank, solution.unscaledCovariance(), penalty)
      : rank);
  const rss = Math.max(
    0,
    solution.rss -
      (penalty ? quadraticForm(penalty.matrix, solution.coefficients) : 0),
  );
  const coefficients = Array<number | null>(size);
  const se = Array<number | null>(size);
  // Numbers first: an array that has held a null stores each number in a box.
  for (let j = 0; j < size; j++) {
    coefficients[j] = solution.coefficient(j);
    se[j] = Math.sqrt((solution.variance(j) * rss) / df);
  }
  for (let j = 0; j < size && (rank < size || !(df > 0)); j++) {
    const isDropped = !(solution.variance(j) > 0);
    if (isDropped) coefficients[j] = null;
    if (isDropped || !(df > 0)) se[j] = null;
  }
  return {
    id,
    status: rank < size ? "rank-deficient" : trustIn(run, solution.suitsF32),
    coefficients,
    se,
    rss,
    df,
  };
}

/** Fits each subject by QR. All designs have the same columns, at most 100. */
export async function fitLinearModels(
  subjects: readonly LinearSubject[],
  options: LinearOptions = {},
): Promise<LinearFits> {
  const run = new Run(options);
  const shared = options.design && flatten(options.design);
  const idOf = (i: number): string => String(subjects[i].id ?? i + 1);
  let size = 0;
  const rows = subjects.map(
    ({ design: own, response: given, weights }, i): Rows => {
      const design = own ? flatten(own) : shared;
      if (!design || !given?.length)
        throw new InputError(
          `Subject ${idOf(i)} needs a response and a design.`,
        );
      const response = Array.isArray(given)
        ? given.map((y) => y ?? NaN)
        : given;
      size ||= design.length / response.length;
      const fits =
        Number.isInteger(size) &&
        size <= 100 &&
        design.length === size * response.length;
      if (fits && size > 0 && (weights ?? response).length === response.length)
        return { design, response, weights };
      throw new InputError(
        `Subject ${idOf(i)} has ${response.length} responses, but its design or weights do not match them, or the other subjects' 1 to 100 columns.`,
      );
    },
  );
  const penalty = toPenalty(options.penalty, size);
  const solve = (some: Rows[]): Promise<LinearSolution[]> =>
    solveLinear(
      run,
      size,
      penalty ? some.map((own) => withPenaltyRows(own, penalty)) : some,
    );
  const solutions = await solve(rows);

  // Only a subject that failed is searched for missing values.
  const failed = range(rows.length).filter((i) => !solutions[i].solved);
  for (const i of failed) rows[i] = completeRows(rows[i], size, idOf(i));
  (await solve(failed.map((i) => rows[i]))).forEach(
    (solution, k) => (solutions[failed[k]] = solution),
  );
  const fits = solutions.map((solution, i) =>
    describe(run, idOf(i), rows[i], solution, penalty),
  );
  const flagged = fits
    .filter(({ status }) => status !== "ok")
    .map(({ id }) => id);
  if (flagged.length > 0)
    run.warn(
      `The status is not ok for ${counted(flagged.length, "subject")}: ${listSome(flagged)}.`,
    );
  return run.finish({ subjects: fits });
}
