import * as stiefel from "../../../src/entries/stiefel.js";
import {
  cross,
  meanMatrix,
  timesDiagonal,
} from "../../../src/methods/stiefel/geometry.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  identity,
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { near } from "../../reference/stiefel/support.js";

export const random = new Random(streamKey(1, "frames"));
export const normals = (n, p) => matrixOf(n, p, () => random.normal());
export const uniform = (n, p, seed = 1) =>
  stiefel.sampleUniformFrames({ rows: n, columns: p }, { count: 1, seed })[0];
export const isFrame = (frame, tolerance = 1e-12) =>
  near(cross(frame, frame), identity(frame[0].length), tolerance);

/** Within four standard errors, draws have the mean M h(d) V'. */
export function hasLangevinMean(n, d, count) {
  const [m, v] = [
    uniform(n, d.length),
    transpose(uniform(d.length, d.length, 2)),
  ];
  const draws = stiefel.sampleLangevin(
    { f: product(timesDiagonal(m, d), v) },
    { count },
  );
  isFrame(draws[0]);
  const mean = meanMatrix(draws);
  const squares = meanMatrix(
    draws.map((frame) => frame.map((row) => row.map((x) => x * x))),
  );
  const errors = matrixOf(
    n,
    d.length,
    (i, j) => 4 * Math.sqrt((squares[i][j] - mean[i][j] ** 2) / count),
  );
  near(
    mean,
    product(
      timesDiagonal(m, stiefel.langevinConstant({ rows: n, d }).gradient),
      v,
    ),
    errors,
  );
}
