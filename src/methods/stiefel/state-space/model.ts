/** The models of Yang and Bauwens (2018): their parameters, and each time's density. */
import { InputError } from "../../../data/errors.js";
import { checkFormatVersion } from "../../../data/format-version.js";
import { checkInteger } from "../../../data/options.js";
import {
  eigenOf,
  inverseOf,
  logDeterminant,
  matrixOf,
  product,
  type Rows,
  times,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, sum } from "../../../numerics/summaries.js";
import { logLangevinConstant } from "../constants.js";
import {
  checkFrame,
  checkMatrix,
  checkPositives,
  checkRank,
  innerOf,
  polarFactor,
  scaled,
  svdOf,
  timesDiagonal,
} from "../geometry.js";

/** A row for each time. */
export interface FrameSeries {
  id?: string;
  y: Rows;
  x: Rows;
  z?: Rows;
}

/** y = alpha beta'x + B z + e. */
export interface StateSpaceModel {
  /** In model 1 (default) alpha is the drifting frame, and in model 2 beta is. */
  model?: 1 | 2;
  /** The starred models: every state is drawn about `start`. */
  independent?: boolean;
  /** The factor that does not drift. */
  fixed: Rows;
  start: Rows;
  b?: Rows;
  omega: Rows;
  /** One for each column of the frame. */
  concentration: number[];
}

export function checkSeries(series: FrameSeries, like = series): void {
  const of = series.id ? ` of series ${series.id}` : "";
  const { length } = checkMatrix(
    `y${of}`,
    series.y,
    series.y?.length,
    like.y?.[0]?.length,
  );
  checkMatrix(`x${of}`, series.x, length, like.x?.[0]?.length);
  if (like.z) checkMatrix(`z${of}`, series.z!, length, like.z[0]?.length);
}

export function checkModel(
  model: StateSpaceModel,
  { y, x, z }: FrameSeries,
): StateSpaceModel {
  checkFormatVersion("The model", model);
  const [p, q] = [y[0].length, x[0].length];
  const isFirst =
    checkInteger("model", model.model ?? 1, { min: 1, max: 2 }) === 1;
  checkFrame(
    "The start frame",
    checkMatrix("The start frame", model.start, isFirst ? p : q),
  );
  const r = checkRank(
    "rank",
    model.start[0].length,
    Math.min(p, q),
    "the columns of y and of x",
  );
  const { values } = svdOf(
    checkMatrix("The fixed factor", model.fixed, isFirst ? q : p, r),
  );
  if (!(values[r - 1] > 1e-8 * values[0]))
    throw new InputError(
      `The fixed factor must have rank ${r}, but its singular values are ${values.map((s) => s.toPrecision(3)).join(", ")}.`,
    );
  if (!inverseOf(checkMatrix("Omega", model.omega, p, p)))
    throw new InputError(
      `Omega must be positive definite, but its least eigenvalue is ${eigenOf(model.omega).values[p - 1].toPrecision(3)}.`,
    );
  if (Boolean(z) !== Boolean(model.b))
    throw new InputError(
      "The regressors z and their coefficients B must be given together.",
    );
  if (z) checkMatrix("B", model.b!, p, z[0].length);
  checkPositives("concentration", model.concentration, r, true);
  return { ...model, model: isFirst ? 1 : 2, start: polarFactor(model.start) };
}

/** The mean of y, given the frame. */
export function meanOf(
  model: StateSpaceModel,
  frame: Rows,
  x: number[],
  z?: number[],
): number[] {
  const [alpha, beta] =
    model.model === 2 ? [model.fixed, frame] : [frame, model.fixed];
  return times(alpha, times(transpose(beta), x)).map(
    (value, i) => value + (z ? dot(model.b![i], z) : 0),
  );
}

const outer = (a: number[], b: number[], factor = 1): Rows =>
  matrixOf(a.length, b.length, (i, j) => factor * a[i] * b[j]);

/** (39) and (42): each time's H and J, the data's share of C, and J's largest eigenvalue. */
export function evidenceOf(
  model: StateSpaceModel,
  { y, x, z }: FrameSeries,
): { h: Rows; j: Rows; c: Rows; largest: number }[] {
  const precision = inverseOf(model.omega)!;
  const [largest] = eigenOf(precision).values;
  const turned = transpose(model.fixed);
  const h =
    model.model === 2
      ? scaled(product(turned, precision, model.fixed), -0.5)
      : undefined;
  return y.map((row, t) => {
    const weighted = times(
      precision,
      row.map((value, i) => value - (z ? dot(model.b![i], z[t]) : 0)),
    );
    if (h)
      return {
        h,
        j: outer(x[t], x[t]),
        c: outer(x[t], times(turned, weighted)),
        largest: dot(x[t], x[t]),
      };
    const g = times(turned, x[t]);
    return {
      h: outer(g, g, -0.5),
      j: precision,
      c: outer(weighted, g),
      largest,
    };
  });
}

/** The log of (24) or (25), for a known path of frames. */
export function completeLogLikelihood(
  series: FrameSeries,
  given: StateSpaceModel,
  path: Rows[],
): number {
  checkSeries(series);
  const model = checkModel(given, series);
  if (path?.length !== series.y.length)
    throw new InputError(
      `The path has ${path?.length} frames for ${series.y.length} times.`,
    );
  const { start, omega, concentration } = model;
  path.forEach((frame, t) => {
    const name = `Frame ${t + 1} of the path`;
    checkFrame(name, checkMatrix(name, frame, start.length, start[0].length));
  });
  const precision = inverseOf(omega)!;
  const constant =
    logLangevinConstant(start.length, concentration).value +
    (omega.length * Math.log(2 * Math.PI) + logDeterminant(omega)) / 2;
  return sum(
    path.map((frame, t) => {
      const errors = meanOf(model, frame, series.x[t], series.z?.[t]).map(
        (value, i) => series.y[t][i] - value,
      );
      const before = t === 0 || model.independent ? start : path[t - 1];
      return (
        innerOf(timesDiagonal(before, concentration), frame) -
        dot(errors, times(precision, errors)) / 2 -
        constant
      );
    }),
  );
}
