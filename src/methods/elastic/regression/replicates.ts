/** The data sets that are fitted: the sample itself, sub-models, permutations and resamples. */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { InputError } from "../../../data/errors.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { range } from "../../../numerics/summaries.js";

export interface Replicate {
  /** Each subject's row of the design, and how often it was drawn. */
  rows: number[][];
  counts: number[];
  /** (X' W X)^-1 X' W, a row for each column. */
  estimator: number[][];
}

const MOST_DRAWS = 1000;

/** Undefined if these subjects do not identify the model. */
function tryReplicate(
  rows: number[][],
  counts: number[],
): Replicate | undefined {
  const roots = counts.map(Math.sqrt);
  const weighted = new Matrix(rows).mulColumnVector(roots);
  const norms = range(weighted.columns).map(
    (j) => weighted.getColumnVector(j).norm() || 1,
  );
  const svd = new SingularValueDecomposition(weighted.divRowVector(norms));
  if (!(svd.condition < 1e12)) return undefined;
  return {
    rows,
    counts,
    estimator: svd
      .inverse()
      .divColumnVector(norms)
      .mulRowVector(roots)
      .to2DArray(),
  };
}

export function replicateOf(
  rows: number[][],
  counts = rows.map(() => 1),
): Replicate {
  const replicate = tryReplicate(rows, counts);
  if (replicate) return replicate;
  throw new InputError(
    "The covariates are nearly collinear. Centre them, or choose fewer terms with option formula.",
  );
}

/** With no column left, the model is the intercept alone. */
export function withColumns(
  { rows, counts }: Replicate,
  columns: number[],
): Replicate {
  return replicateOf(
    rows.map((row) => (columns.length > 0 ? columns.map((j) => row[j]) : [1])),
    counts,
  );
}

/** Draws go by the order of ids, so that the order of the input does not matter. */
export function orderOfIds(ids: string[]): number[] {
  return range(ids.length).sort((i, j) => (ids[i] < ids[j] ? -1 : 1));
}

export function permuted(
  { rows, counts, estimator }: Replicate,
  order: number[],
  seed: number,
  draw: number,
): Replicate {
  const source = Array<number>(order.length);
  new Random(streamKey(seed, "elastic permutation", draw))
    .shuffled(order)
    .forEach((i, k) => (source[order[k]] = i));
  return {
    rows: source.map((i) => rows[i]),
    counts,
    estimator: estimator.map((row) => source.map((i) => row[i])),
  };
}

/** A resample that loses a level, or is otherwise singular, is drawn again. */
export function resampled(
  { rows }: Replicate,
  order: number[],
  seed: number,
  draw: number,
): Replicate & { redrawn: number } {
  const random = new Random(streamKey(seed, "elastic bootstrap", draw));
  for (let redrawn = 0; redrawn < MOST_DRAWS; redrawn++) {
    const counts = rows.map(() => 0);
    for (let k = 0; k < order.length; k++)
      counts[order[random.index(order.length)]]++;
    const replicate = tryReplicate(rows, counts);
    if (replicate) return { ...replicate, redrawn };
  }
  throw new InputError(
    `None of ${MOST_DRAWS} resamples identified the model. Merge rare levels, or choose fewer terms with option formula.`,
  );
}
