/** `direction kent` without covariates: maximum likelihood with the exact constant. */
import type { RowsInput } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import { checkLevel } from "../../data/options.js";
import { bfgs, withDifferences } from "../../numerics/bfgs.js";
import {
  columnMeans,
  matrixOf,
  normalised,
  product,
  type Rows,
  scatterOf,
  times,
} from "../../numerics/row-matrices.js";
import { dot } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { readDirections } from "./directions.js";
import { momentAxes, reflect } from "./frames.js";
import { type Kent, logScaledKentConstant } from "./kent-distribution.js";
import {
  checkSample,
  type Ellipse,
  ellipseOf,
  locate,
  type Located,
  type SphereOptions,
  warnIfFew,
} from "./svmf/shared.js";

export interface KentFit extends Result, Located, Kent {
  minorAxis: number[];
  converged: boolean;
  /** The estimates from the tangent variances, which hold for a large kappa. */
  gaussian: { kappa: number; beta: number };
  /** Kent's confidence ellipse, which is centred on the sample's mean direction. */
  ellipse: Ellipse;
}

export async function fitKent(
  data: RowsInput,
  options: SphereOptions = {},
): Promise<KentFit> {
  const run = new Run(options);
  const level = checkLevel(options.level);
  const directions = readDirections(run, data, options);
  const { rows } = directions;
  if (rows[0].length !== 3)
    throw new InputError(
      `Kent's distribution takes directions in 3 dimensions, not ${rows[0].length}.`,
    );
  checkSample(run, directions, 4, 2);
  warnIfFew(run, rows);
  const moments = momentAxes(rows);
  const centred = rows.map((y) => times(moments, y));
  const [first, second] = [columnMeans(centred), scatterOf(centred, [0, 0, 0])];
  const [wide, narrow] = [second[1][1], second[2][2]];
  const gaussian = {
    kappa: (1 / wide + 1 / narrow) / 2,
    beta: (1 / narrow - 1 / wide) / 4,
  };

  // The search moves the mean, turns the axes, and changes kappa + 2 beta and kappa - 2 beta.
  const modelAt = ([a, b, turn, across, along]: number[]): {
    axes: Rows;
    kappa: number;
    beta: number;
  } => {
    const mean = normalised([1, a * Math.sqrt(wide), b * Math.sqrt(narrow)]);
    const [c, s] = [Math.cos(turn), Math.sin(turn)];
    const [tight, loose] = [Math.exp(across) / narrow, (1 + along) / wide];
    return {
      axes: [
        [1, 0, 0],
        [0, c, s],
        [0, -s, c],
      ].map((axis) => reflect(mean, axis)),
      kappa: (tight + loose) / 2,
      beta: (tight - loose) / 4,
    };
  };
  const loss = (x: number[]): number => {
    const { axes, kappa, beta } = modelAt(x);
    const [major, minor] = axes
      .slice(1)
      .map((axis) => dot(axis, times(second, axis)));
    // Either sign of kappa or of beta has the same constant.
    const constant =
      logScaledKentConstant(Math.abs(kappa), Math.abs(beta)) +
      Math.abs(kappa) -
      kappa;
    return (
      constant + kappa * (1 - dot(axes[0], first)) - beta * (major - minor)
    );
  };
  const noise = 1e-14 + 1e-15 * gaussian.kappa;
  const { x, value, converged } = bfgs(
    withDifferences(loss, Math.cbrt(noise)),
    [0, 0, 0, 0, 0],
    { noise, tolerance: noise },
  );
  if (!converged) run.warn("The fit did not converge.");
  const { axes, kappa, beta } = modelAt(x);
  const [centre, ...tangent] = product(axes, moments);
  const [majorAxis, minorAxis] = beta < 0 ? tangent.reverse() : tangent;
  if (2 * Math.abs(beta) > Math.abs(kappa))
    run.warn(
      "The fit has two modes, since 2 beta exceeds kappa. The data may be a girdle or two clusters.",
    );
  const covariance = matrixOf(
    2,
    2,
    (i, j) => second[i + 1][j + 1] / (rows.length * first[0] ** 2),
  );
  return run.finish({
    ...locate(
      directions,
      centre.map((entry) => entry * Math.sign(kappa)),
      -rows.length * value,
      level,
    ),
    kappa: Math.abs(kappa),
    beta: Math.abs(beta),
    majorAxis,
    minorAxis,
    converged,
    gaussian,
    ellipse: ellipseOf(covariance, moments.slice(1), level),
  });
}
