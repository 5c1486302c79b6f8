/** Values for the parameters that the filter takes as known. */
import { InputError } from "../../../data/errors.js";
import {
  eigenOf,
  inverseOf,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import {
  checkRank,
  cross,
  plus,
  scaled,
  svdOf,
  timesDiagonal,
} from "../geometry.js";
import type { FrameSeries, StateSpaceModel } from "./model.js";

/** Our addition: plug-in values from a reduced-rank regression with constant coefficients. */
export function plugIn(
  all: FrameSeries[],
  rank: number,
  which: number,
): Omit<StateSpaceModel, "concentration"> {
  const [y, x] = [all.flatMap((each) => each.y), all.flatMap((each) => each.x)];
  const z = all[0].z && all.flatMap((each) => each.z!);
  checkRank(
    "rank",
    rank,
    Math.min(y[0].length, x[0].length),
    "the columns of y and of x",
  );
  const inverse = (a: Rows): Rows => {
    const found = inverseOf(cross(a, a));
    if (found) return found;
    throw new InputError(
      `The ${y.length} rows do not determine plug-in values: columns are collinear. Give the parameters.`,
    );
  };
  const fit = (response: Rows, design: Rows): Rows =>
    product(inverse(design), cross(design, response));
  const rest = (response: Rows, design?: Rows): Rows =>
    design
      ? plus(response, product(design, fit(response, design)), -1)
      : response;
  const [ry, rx] = [rest(y, z), rest(x, z)];
  // The leading canonical directions, in the metric of the residuals.
  const metric = eigenOf(inverse(rest(ry, rx)));
  const root = (power: number): Rows =>
    product(
      timesDiagonal(
        transpose(metric.vectors),
        metric.values.map((v) => v ** power),
      ),
      metric.vectors,
    );
  const whitened = product(fit(ry, rx), root(0.5));
  const top = svdOf(product(rx, whitened)).right.map((row) =>
    row.slice(0, rank),
  );
  const coefficients = product(whitened, top, transpose(top), root(-0.5));
  const left = plus(y, product(x, coefficients), -1);
  const errors = rest(left, z);
  const parts = svdOf(which === 2 ? coefficients : transpose(coefficients));
  const first = (a: Rows): Rows => a.map((row) => row.slice(0, rank));
  return {
    start: first(parts.left),
    fixed: first(timesDiagonal(parts.right, parts.values)),
    b: z && transpose(fit(left, z)),
    omega: scaled(cross(errors, errors), 1 / y.length),
  };
}
