/** Ellipses and tests for the spline coefficients (section 4.3). */
import { pointwiseMean } from "../../../data/registration.js";
import { invertSymmetric, quadraticForm } from "../../../numerics/cholesky.js";
import {
  chiSquareQuantile,
  chiSquareTail,
} from "../../../numerics/distributions.js";
import { quantile, range, sum } from "../../../numerics/summaries.js";
import type { CoefficientTest, LocalTest } from "./types.js";

export interface TestSettings {
  level: number;
  critical: "chi-square" | "bootstrap";
}

function localTest(
  draws: number[][],
  alpha: number,
  { critical }: TestSettings,
): Omit<LocalTest, "part" | "basis"> & { pValue: number } {
  const mean = pointwiseMean(draws);
  const d = mean.length;
  const deviations = draws.map((draw) => draw.map((x, c) => x - mean[c]));
  const covariance = range(d).map((r) =>
    range(d).map(
      (c) => sum(deviations.map((x) => x[r] * x[c])) / (draws.length - 1),
    ),
  );
  const precision =
    draws.length > d ? invertSymmetric(covariance.flat(), d) : undefined;
  if (!precision)
    return {
      mean,
      covariance,
      statistic: null,
      critical: null,
      rejected: false,
      pValue: Infinity,
    };
  const statistic = quadraticForm(precision, mean);
  const studentised = deviations.map((x) => quadraticForm(precision, x));
  const [limit, pValue] =
    critical === "chi-square"
      ? [chiSquareQuantile(1 - alpha, d), chiSquareTail(statistic, d)]
      : [
          quantile(studentised, 1 - alpha),
          (1 + studentised.filter((x) => x >= statistic).length) /
            (1 + draws.length),
        ];
  return {
    mean,
    covariance,
    statistic,
    critical: limit,
    rejected: statistic > limit,
    pValue,
  };
}

/** `draws` is [replicate][part][basis function][coordinate], for one column of the design. */
export function testColumn(
  column: string,
  draws: number[][][][],
  settings: TestSettings,
): CoefficientTest {
  const count = draws[0].flat().length;
  let least = Infinity;
  const local = draws[0].flatMap((rows, part) =>
    rows.map((_, b): LocalTest => {
      const { pValue, ...test } = localTest(
        draws.map((draw) => draw[part][b]),
        (1 - settings.level) / count,
        settings,
      );
      least = Math.min(least, pValue);
      return { part: part + 1, basis: b + 1, ...test };
    }),
  );
  return {
    column,
    pValue: least === Infinity ? null : Math.min(1, count * least),
    rejected: local.some(({ rejected }) => rejected),
    local,
  };
}
