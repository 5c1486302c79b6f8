/** The shapes on the scale of one Sigma_S. */
import { InputError } from "../../../data/errors.js";
import { logFactorial } from "../../../kernels/shape/product-moments.js";
import {
  invertLower,
  logDeterminant,
  lowerFactor,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { quarterTurn } from "./series.js";

/** The data, whitened by one Sigma_S. */
export interface Whitened {
  frames: number[][][];
  sigmaS: Rows;
  lower: Rows;
  inverse: Rows;
  /** For each subject, the two columns of each W_t in turn, as rows and laid flat. */
  columns: Rows[];
  bases: Float64Array[];
  /** What each frame adds to the log density, whatever its shape. */
  constant: number;
}

export function whiten(frames: number[][][], sigmaS: Rows): Whitened {
  const lower = lowerFactor(sigmaS);
  if (!lower)
    throw new InputError(
      "The covariance of the landmarks is singular. Choose a simpler one with option spatial.",
    );
  const inverse = invertLower(lower);
  const columns = frames.map((series) =>
    series.flatMap((w) => [times(inverse, w), times(inverse, quarterTurn(w))]),
  );
  const q = sigmaS.length / 2 - 1;
  const constant =
    logFactorial(q) - q * Math.log(Math.PI) - logDeterminant(sigmaS) / 2;
  return {
    frames,
    sigmaS,
    lower,
    inverse,
    columns,
    bases: columns.map((rows) => Float64Array.from(rows.flat())),
    constant,
  };
}
