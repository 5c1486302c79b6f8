/**
 * Whether subjects differ by more than their covariates allow. Each subject's own
 * first harmonic is set against the fitted curve's, in block-bootstrap errors.
 */
import { quadraticForm } from "../../../numerics/cholesky.js";
import { chiSquareTail } from "../../../numerics/distributions.js";
import { dot, mean } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { hatColumns } from "../block-covariance.js";
import { heightAt, type Rhythm } from "./predict.js";
import { OMEGA, type Subject } from "./subjects.js";
import type { Misfit } from "./types.js";

/** More would add time and no power that matters. */
export const MOST_SUBJECTS_TO_CHECK = 500;
/** Block errors are rough, so a small excess is no evidence in any cohort. */
const LEAST_EXCESS = 1.5;
const SIGNIFICANCE = 0.001;

/** Squared z-scores along the harmonic (amplitude) and across it (acrophase). */
function discrepancies(
  { day, cosinor, covariance }: Subject,
  rhythm: Rhythm,
): number[] {
  const residuals = day.mean.map((y, b) => {
    const fitted = heightAt(rhythm, day.origin + day.phases.angle[b] / OMEGA);
    return day.count[b] * (y - (fitted - day.centre) / day.scale);
  });
  const difference = hatColumns(day, cosinor).map((column) =>
    dot(column, residuals),
  );
  const [, c, s] = cosinor.coefficients.map((own, j) => own - difference[j]);
  return [
    [0, c, s],
    [0, -s, c],
  ].map(
    (direction) =>
      dot(direction, difference) ** 2 / quadraticForm(covariance!, direction),
  );
}

export function checkMisfit(
  run: Run,
  subjects: Subject[],
  fitted: Rhythm[],
): Misfit {
  const squares = subjects
    .flatMap((subject, i) =>
      subject.covariance ? [discrepancies(subject, fitted[i])] : [],
    )
    .filter((pair) => pair.every(Number.isFinite));
  const n = squares.length;
  const [amplitude, acrophase] = [0, 1].map((k) =>
    n > 0 ? mean(squares.map((pair) => pair[k])) : 0,
  );
  const worst = Math.max(amplitude, acrophase);
  // Twice the smaller of two p-values.
  const pValue = n > 0 ? Math.min(1, 2 * chiSquareTail(n * worst, n)) : 1;
  const flagged = worst > LEAST_EXCESS && pValue < SIGNIFICANCE;
  if (flagged)
    run.warn(
      `Between-subject misfit: subjects scatter about the model's ${worst === amplitude ? "amplitude" : "acrophase"} with ${worst.toFixed(1)} times the variance that their own errors allow. Without subject effects the intervals and inclusion probabilities are far too confident. Use --subject-effects random.`,
    );
  return { amplitude, acrophase, pValue, flagged };
}
