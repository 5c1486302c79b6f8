/** The laws' constants and densities as users call them, relative to the uniform law of mass 1. */
import { InputError } from "../../data/errors.js";
import type { MatricesInput } from "../../data/matrices.js";
import { checkInteger } from "../../data/options.js";
import type { Rows } from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import {
  binghamLaplace,
  binghamSeries,
  concentratedConstant,
  extendedBingham,
  isPastSeries,
} from "./bingham-constants.js";
import {
  checkConstant,
  concentrationsFor,
  evenConstant,
  type LogConstant,
  logLangevinConstant,
} from "./constants.js";
import {
  checkMatrix,
  checkPositives,
  checkRank,
  innerOf,
  svdOf,
  toFrames,
} from "./geometry.js";
import { curvatureOf } from "./moments.js";

export interface FrameConstantOptions {
  /** Default "series". */
  constant?: "series" | "laplace";
}

function checkColumns(rows: number, columns: number): number {
  return checkRank(
    "columns",
    columns,
    checkInteger("rows", rows, { min: 1 }),
    "the rows of a frame",
  );
}

/** L(d) = log 0F1(rows/2; diag(d)^2/4), its gradient h, and its second derivatives. */
export function langevinConstant(
  { rows, d }: { rows: number; d: number[] },
  options: FrameConstantOptions = {},
): LogConstant & { hessian: Rows } {
  checkPositives("d", d, checkColumns(rows, d?.length), true);
  const method = checkConstant(options.constant);
  return {
    ...logLangevinConstant(rows, d, method),
    hessian: curvatureOf(evenConstant(rows, method), d),
  };
}

/** The d with h(d) = eta. */
export function langevinConcentrations(
  { rows, eta }: { rows: number; eta: number[] },
  options: FrameConstantOptions = {},
): number[] {
  checkColumns(rows, eta?.length);
  if (!eta.every((x) => x >= 0 && x < 1))
    throw new InputError(
      `Each eta must be from 0 to below 1, not ${eta.join(", ")}.`,
    );
  return concentrationsFor(rows, eta, checkConstant(options.constant));
}

export function langevinLogDensity(
  frames: MatricesInput,
  { f }: { f: Rows },
): number[] {
  const { values } = toFrames(frames);
  checkMatrix("F", f, values[0].length, values[0][0].length);
  const { value } = logLangevinConstant(f.length, svdOf(f).values);
  return values.map((frame) => innerOf(f, frame) - value);
}

/** log 1F1(columns/2; rows/2; diag(eigenvalues)) and its gradient. Eigenvalues left out are 0. */
export function binghamConstant(
  {
    rows,
    columns,
    eigenvalues,
  }: { rows: number; columns: number; eigenvalues: number[] },
  options: FrameConstantOptions = {},
): LogConstant {
  checkColumns(rows, columns);
  checkPositives(
    "eigenvalues",
    eigenvalues,
    Math.min(rows, eigenvalues?.length || 1),
    true,
  );
  const exact = checkConstant(options.constant) === "series";
  // A square frame has X X' = I.
  if (rows === columns)
    return {
      value: sum(eigenvalues),
      gradient: eigenvalues.map(() => 1),
      exact: true,
    };
  const { length } = eigenvalues;
  if (
    exact &&
    length <= Math.min(columns, 4) &&
    isPastSeries(rows, columns, eigenvalues)
  )
    return {
      ...extendedBingham(rows, columns, length)(eigenvalues),
      exact: false,
    };
  return {
    ...(exact ? binghamSeries : binghamLaplace)(rows, columns, eigenvalues),
    exact,
  };
}

/** Its log for falling a and b, if every a_j b_j is well above (rows - columns)/2. */
export function generalisedBinghamConstant({
  rows,
  a,
  b,
}: {
  rows: number;
  a: number[];
  b: number[];
}): number {
  const columns = checkColumns(rows, a?.length);
  for (const [name, values] of Object.entries({ a, b })) {
    checkPositives(name, values, columns, columns === rows);
    if (values.some((x, j) => x >= values[j - 1]))
      throw new InputError(
        `Option ${name} must fall strictly, not ${values.join(", ")}.`,
      );
  }
  return concentratedConstant(rows, a, b);
}
