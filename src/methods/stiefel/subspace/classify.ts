/** Group membership from the normal density of V'y, with equal priors. */
import { checkSavedFit } from "../../../data/format-version.js";
import {
  eigenOf,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import { checkMatrix } from "../geometry.js";
import { residualsOf } from "./prepare.js";
import type { SharedSubspaceFit } from "./types.js";

export function logDensityOf(
  { values, vectors }: { values: number[]; vectors: Rows },
  noise: number,
): (scores: number[]) => number {
  const floored = values.map((value) => Math.max(value, noise));
  return (scores) =>
    -sum(
      times(vectors, scores).map(
        (x, j) => (x * x) / floored[j] + Math.log(floored[j]),
      ),
    ) / 2;
}

/** For each new row, its probability of each of `fit.groups`. Rows are centred as that group's were. */
export function classifyRows(
  fit: Pick<SharedSubspaceFit, "basis" | "groups" | "centerRows">,
  rows: Rows,
): Rows {
  checkSavedFit(fit, "fitSharedSubspace", ["basis", "groups"]);
  checkMatrix("The new rows", rows, rows?.length, fit.basis.length);
  const columns = transpose(fit.basis);
  const logs = fit.groups.map(({ covariance, noiseVariance, means }) => {
    const [density, rest] = [
      logDensityOf(eigenOf(covariance), noiseVariance),
      residualsOf(rows, means, fit.centerRows),
    ];
    return rest.map((row) => density(times(columns, row)));
  });
  return transpose(logs).map((row) => {
    const weights = row.map((x) => Math.exp(x - Math.max(...row)));
    return weights.map((x) => x / sum(weights));
  });
}
