/** Standard errors and degrees of freedom that assume nothing about a measure's spread. */
import { dot, sum } from "../../../numerics/summaries.js";
import { type Basis, combine } from "./regression.js";
import { type Survey, unitsOf, varianceOfTotal } from "./survey.js";

/** For coefficient j, from each person's influence on it. NaN where it cannot be known. */
export type ErrorRule = (
  j: number,
  influence: Float64Array,
) => { se: number; df: number };

/**
 * As R's survey::svyglm: the degrees of freedom are PSUs - strata + 1 - coefficients.
 * If that leaves none, they are PSUs - strata, as SUDAAN and Stata take them.
 */
export function surveyErrors(
  survey: Survey,
  rows: number[],
  size: number,
  warn: (message: string) => void,
): ErrorRule {
  const { psus, strata } = unitsOf(survey, rows);
  const spare = psus - strata + 1 - size;
  if (spare < 1 && psus > strata)
    warn(
      `The model has ${size} coefficients, and the design only ${psus - strata} degrees of freedom. Limits and p-values use those, with none taken off for the model.`,
    );
  const df = spare >= 1 ? spare : psus - strata;
  return (_, influence) => {
    const variance = varianceOfTotal(survey, rows, influence);
    // A term that only tells PSUs apart makes their totals cancel, leaving rounding error.
    const isKnown = df > 0 && variance > 1e-12 * dot(influence, influence);
    return { se: isKnown ? Math.sqrt(variance) : NaN, df };
  };
}

/** A leverage this near 1 is somebody's own parameter, whose error nothing measures. */
const WHOLE_LEVERAGE = 1e-9;

/**
 * For independent people: se^2 = sum of influence_i^2 / (1 - h_i), with leverages h,
 * and the degrees of freedom of Bell and McCaffrey (2002),
 *
 *   df = tr(G)^2 / tr(G^2),  G = A (I - H) A,  A_ii = c_i / sqrt(1 - h_i),
 *
 * where the estimate is c'y. For two groups the error is Welch's. The plain sandwich
 * is too small in small or unbalanced groups.
 */
export function independentErrors({ columns, inverseR }: Basis): ErrorRule {
  const leverages = columns[0].map((_, i) =>
    sum(columns.map((column) => column[i] ** 2)),
  );
  const inflations = leverages.map((h) =>
    1 - h > WHOLE_LEVERAGE ? 1 / (1 - h) : 0,
  );
  const dfs = inverseR.map((row) => {
    const c = combine(columns, row);
    const length = dot(c, c);
    if (
      c.some(
        (share, i) =>
          inflations[i] === 0 && share ** 2 > WHOLE_LEVERAGE * length,
      )
    )
      return NaN;
    const a2 = c.map((share, i) => share ** 2 * inflations[i]);
    let squares = sum(
      a2.map((value, i) => value ** 2 * (1 - 2 * leverages[i])),
    );
    for (const column of columns) {
      const scaled = column.map((z, i) => z * a2[i]);
      for (const other of columns) squares += dot(scaled, other) ** 2;
    }
    return length ** 2 / squares;
  });
  return (j, influence) => ({
    se:
      dfs[j] > 0
        ? Math.sqrt(sum(influence.map((part, i) => part ** 2 * inflations[i])))
        : NaN,
    df: dfs[j],
  });
}
