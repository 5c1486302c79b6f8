import { dot, mean, sum } from "../../src/numerics/summaries.js";

/** The largest difference, over the largest entry of the expected matrix. */
export function gap(found, expected) {
  const [a, b] = [found.flat(), expected.flat()];
  if (a.length !== b.length) return Infinity;
  return (
    Math.max(...b.map((x, i) => Math.abs(x - a[i]))) /
    Math.max(...b.map(Math.abs))
  );
}

/** In the Frobenius norm, against a sum of products [A, B]. */
export function relativeError({ covarianceT, covarianceS }, truth) {
  const inner = (x, y) =>
    sum(
      x.flatMap(([a, b]) =>
        y.map(([c, d]) => dot(a.flat(), c.flat()) * dot(b.flat(), d.flat())),
      ),
    );
  const own = [[covarianceT, covarianceS]];
  return Math.sqrt(
    1 + (inner(own, own) - 2 * inner(own, truth)) / inner(truth, truth),
  );
}

export function coverageOf({ predictions, zPointwise }, surfaces) {
  const errors = predictions.map(({ fit, sd }, n) =>
    fit.flatMap((row, i) =>
      row.map((x, j) => Math.abs(x - surfaces[n].truth[i][j]) / sd[i][j]),
    ),
  );
  return {
    pointwise: mean(errors.flat().map((z) => Number(z <= zPointwise))),
    simultaneous: mean(
      errors.map((z, n) =>
        Number(Math.max(...z) <= predictions[n].zSimultaneous),
      ),
    ),
  };
}
