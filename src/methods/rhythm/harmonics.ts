/** Chooses the number of harmonics by BIC, allowing for autocorrelation. */
import { dot, indexOfLeast, range, sum } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { residualsOf, type Series } from "./block-covariance.js";
import { type CosinorFit, cosinorCurve, fitCosinors } from "./cosinor.js";
import type { Folded } from "./fold.js";

const MOST_HARMONICS = 6;

/** The independent rows that would give block sums as variable as these. */
function effectiveRows(day: Folded, series: Series, fit: CosinorFit): number {
  const residuals = residualsOf(
    series,
    cosinorCurve(day.phases, fit.coefficients),
  );
  const { blockLength } = series;
  const sums = range(Math.ceil(day.n / blockLength)).map((k) =>
    sum(residuals.subarray(k * blockLength, (k + 1) * blockLength)),
  );
  // The fit has used up some of the blocks' freedom.
  const kept = Math.max(0.25, 1 - fit.coefficients.length / sums.length);
  return (
    day.n / Math.max(1, dot(sums, sums) / dot(residuals, residuals) / kept || 1)
  );
}

export async function fitBestCosinors(
  run: Run,
  subjects: { day: Folded; series?: Series }[],
): Promise<(CosinorFit | undefined)[]> {
  const days = subjects.map(({ day }) => day);
  const byHarmonics = await Promise.all(
    range(MOST_HARMONICS).map((h) => fitCosinors(run, days, h + 1)),
  );
  return subjects.map(({ day, series }, i) => {
    const fits = byHarmonics
      .flatMap((all) => all[i] ?? [])
      .filter(({ coefficients }) => coefficients.length < day.n);
    if (fits.length === 0) return undefined;
    const n = effectiveRows(day, series!, fits.at(-1)!);
    // Below this the residuals are rounding error.
    const floor = 1e-12 * day.total;
    const bic = fits.map(
      ({ rss, coefficients }) =>
        n * Math.log(Math.max(rss, floor)) + coefficients.length * Math.log(n),
    );
    return fits[indexOfLeast(bic)];
  });
}
