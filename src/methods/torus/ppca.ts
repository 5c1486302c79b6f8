/** Probabilistic PCA of a scatter matrix (Tipping and Bishop, 1999). */
import {
  eigenOf,
  inverseOf,
  matrixOf,
  product,
  type Rows,
  transpose,
} from "../../numerics/row-matrices.js";
import { mean, sum } from "../../numerics/summaries.js";

export interface Ppca {
  /** W, a row for each variable. */
  loadings: Rows;
  noiseVariance: number;
}

const plusDiagonal = (a: Rows, x: number): Rows =>
  a.map((row, i) => row.map((value, j) => (i === j ? value + x : value)));

export function closedForm(scatter: Rows, components: number): Ppca {
  const { values, vectors } = eigenOf(scatter);
  const noiseVariance = mean(values.slice(components));
  const loadings = matrixOf(
    values.length,
    components,
    (j, c) => vectors[c][j] * Math.sqrt(Math.max(0, values[c] - noiseVariance)),
  );
  return { loadings, noiseVariance };
}

/** C = W W' + sigma2 I. */
export function covarianceOf({ loadings, noiseVariance }: Ppca): Rows {
  return plusDiagonal(product(loadings, transpose(loadings)), noiseVariance);
}

/** M^-1, with M = W'W + sigma2 I. */
export function inverseM({ loadings, noiseVariance }: Ppca): Rows {
  return inverseOf(
    plusDiagonal(product(transpose(loadings), loadings), noiseVariance),
  )!;
}

/** One EM update, Section 4.2 of Nodehi et al. (2020), without its stray factor 2. */
export function emStep(scatter: Rows, old: Ppca): Ppca {
  const inverse = inverseM(old);
  const image = product(scatter, old.loadings);
  // S W (sigma2 I + M^-1 W'S W)^-1 = S W M^-1 (mean of E[z z'])^-1.
  const cross = product(image, inverse);
  const moments = product(inverse, transpose(old.loadings), cross).map(
    (row, i) => row.map((x, j) => x + old.noiseVariance * inverse[i][j]),
  );
  const loadings = product(cross, inverseOf(moments)!);
  const explained = product(cross, transpose(loadings));
  return {
    loadings,
    noiseVariance:
      sum(scatter.map((row, j) => row[j] - explained[j][j])) / scatter.length,
  };
}

/** EM from the leading columns of the scatter, turned at the end to orthogonal columns. */
export function byEm(scatter: Rows, components: number): Ppca {
  const noiseVariance = mean(scatter.map((row, j) => row[j]));
  let fit = {
    noiseVariance,
    loadings: scatter.map((row) =>
      row.slice(0, components).map((x) => x / Math.sqrt(noiseVariance)),
    ),
  };
  for (
    let step = 0, change = Infinity;
    step < 1e5 && change > 1e-13 * Math.sqrt(noiseVariance);
    step++
  ) {
    const old = fit.loadings.flat();
    fit = emStep(scatter, fit);
    change = Math.max(
      ...fit.loadings.flat().map((x, k) => Math.abs(x - old[k])),
    );
  }
  return closedForm(covarianceOf(fit), components);
}
