/** A few leading axes of a matrix, by Lanczos's method with full reorthogonalisation. */
import { Random, streamKey } from "./random.js";
import {
  addScaled,
  combination,
  eigenOf,
  matrixOf,
  normalised,
  type Rows,
} from "./row-matrices.js";
import { dot, range } from "./summaries.js";

/** The first right singular vectors, as rows. The steps are bounded, so close singular values give rough ones. */
export function leadingAxes(rows: Rows, count: number): Rows {
  const { length } = rows[0];
  const random = new Random(streamKey(0, "lanczos"));
  const zeros = (): number[] => Array<number>(length).fill(0.0);
  const [basis, images]: Rows[] = [[], []];
  const orthogonal = (x: number[]): number[] => {
    const rest = x.slice();
    for (let pass = 0; pass < 2; pass++)
      for (const each of basis) addScaled(rest, -dot(rest, each), each);
    return rest;
  };
  const weightsOf = (): Rows =>
    eigenOf(
      matrixOf(basis.length, basis.length, (i, j) =>
        dot(basis[Math.max(i, j)], images[Math.min(i, j)]),
      ),
    ).vectors.slice(0, count);
  let starts = 0;
  while (basis.length < Math.min(length, 40 + 5 * count)) {
    const last = images.at(-1) ?? zeros();
    let next = orthogonal(last);
    // At the start, and whenever the directions so far are invariant.
    if (!(dot(next, next) > 1e-20 * dot(last, last))) {
      next = orthogonal(range(length).map(() => random.normal()));
      starts++;
    }
    // An axis's error goes with its weight on the newest direction.
    const isDue =
      starts === 1 && basis.length % 8 === 0 && basis.length >= 8 + 4 * count;
    if (
      isDue &&
      weightsOf().every((weights) => Math.abs(weights.at(-1)!) < 1e-7)
    )
      break;
    const [unit, image] = [normalised(next), zeros()];
    for (const row of rows) addScaled(image, dot(row, unit), row);
    basis.push(unit);
    images.push(image);
  }
  return weightsOf().map((weights) => combination(basis, weights));
}
