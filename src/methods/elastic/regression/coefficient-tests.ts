/** Ellipses and tests for the spline coefficients (section 4.3). */
import { pointwiseMean } from "../../../data/registration.js";
import { invertSymmetric, quadraticForm } from "../../../numerics/cholesky.js";
import {
  chiSquareQuantile,
  chiSquareTail,
} from "../../../numerics/distributions.js";
import {
  hotellingQuantile,
  hotellingTail,
} from "../../../numerics/hotelling.js";
import { quantile, range, sum } from "../../../numerics/summaries.js";
import type {
  CoefficientEllipse,
  CoefficientTest,
  Critical,
  LocalTest,
} from "./types.js";

export interface TestSettings {
  level: number;
  critical: Critical;
  /** Of the bootstrap's covariances. */
  df: number;
}

/** [replicate][part][basis function][coordinate], for one column of the design. */
export type Draws = number[][][][];

function localTest(
  draws: number[][],
  alpha: number,
  { critical, df }: TestSettings,
): Omit<LocalTest, "part" | "basis"> & { pValue: number } {
  const mean = pointwiseMean(draws);
  const d = mean.length;
  const deviations = draws.map((draw) => draw.map((x, c) => x - mean[c]));
  const covariance = range(d).map((r) =>
    range(d).map(
      (c) => sum(deviations.map((x) => x[r] * x[c])) / (draws.length - 1),
    ),
  );
  const isEnough =
    draws.length > d && (critical !== "hotelling" || df > d - 0.5);
  const precision = isEnough && invertSymmetric(covariance.flat(), d);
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
  const [limit, pValue] = {
    hotelling: () => [
      hotellingQuantile(1 - alpha, d, df),
      hotellingTail(statistic, d, df),
    ],
    "chi-square": () => [
      chiSquareQuantile(1 - alpha, d),
      chiSquareTail(statistic, d),
    ],
    bootstrap() {
      const studentised = deviations.map((x) => quadraticForm(precision, x));
      const beyond = studentised.filter((x) => x >= statistic).length;
      return [
        quantile(studentised, 1 - alpha),
        (1 + beyond) / (1 + draws.length),
      ];
    },
  }[critical]();
  return {
    mean,
    covariance,
    statistic,
    critical: limit,
    rejected: statistic > limit,
    pValue,
  };
}

export function testColumn(
  column: string,
  draws: Draws,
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

/** About the fit's own coefficients, given by part and basis function. */
export function ellipsesFor(
  column: string,
  fitted: number[][][],
  draws: Draws,
  settings: TestSettings,
): CoefficientEllipse[] {
  return testColumn(column, draws, settings).local.map(
    ({ part, basis, covariance, critical }) => ({
      column,
      part,
      basis,
      center: fitted[part - 1][basis - 1],
      covariance,
      critical,
    }),
  );
}
