/** The Procrustes tangent estimate, which starts the search and is reported beside it. */
import { InputError } from "../../../data/errors.js";
import {
  columnMeans,
  normalised,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { dot, sum } from "../../../numerics/summaries.js";
import { smoothed } from "./covariances.js";
import { multiplied, quarterTurn } from "./series.js";
import type { Whitened } from "./whiten.js";

/** Regression of full Procrustes fits. Under the isotropic whitening, a fit is a complex product. */
export function tangentFit(
  { columns, lower }: Whitened,
  design: Rows,
): { mean: Rows; ar: number | null } {
  const shapes = columns.map((rows) =>
    design.map((_, t) => normalised(rows[2 * t])),
  );
  let pole = shapes[0][0];
  let fits = shapes;
  for (let round = 0; round < 10; round++) {
    const across = quarterTurn(pole);
    fits = shapes.map((series) =>
      series.map((z) => multiplied(z, dot(z, pole), -dot(z, across))),
    );
    pole = normalised(columnMeans(fits.flat()));
  }
  const trend = smoothed(
    design.map((_, t) => columnMeans(fits.map((series) => series[t]))),
    design,
  );
  const errors = fits.map((series) =>
    series.map((z, t) => z.map((x, e) => x - trend[t][e])),
  );
  const lagged = (a: number, b: number): number =>
    sum(
      errors.flatMap((e) => e.slice(1).map((_, t) => dot(e[t + a], e[t + b]))),
    );
  const squares = errors.flat().map((e) => dot(e, e));
  const sd = Math.sqrt(sum(squares) / (squares.length * (pole.length - 2)));
  if (!(sd > 1e-9))
    throw new InputError(
      "The trend fits every shape exactly, so the concentration is not identified. Lower option trend, or add subjects.",
    );
  return {
    mean: trend.map((z) => times(lower, z).map((x) => x / sd)),
    ar: design.length > 1 ? lagged(0, 1) / lagged(0, 0) : null,
  };
}
