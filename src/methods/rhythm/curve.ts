/** Fitted curves from the reported parameters. */
import { TWO_PI } from "../../numerics/angles.js";
import { type CurveInput, toCurve } from "../../data/curves.js";
import { recleaner } from "./clean/again.js";
import { epochIndices } from "./epochs.js";
import { toRecording } from "./recording.js";
import type { RhythmFits, SubjectRhythm } from "./types.js";

/** A subject's fitted value, on the transformed scale, at each time in hours. */
export function predictRhythm(
  subject: SubjectRhythm,
  t: ArrayLike<number>,
  period = 24,
): (number | null)[] {
  const { minimum, amplitude, alpha, beta, acrophase, mesor, harmonics } =
    subject;
  const frequency = TWO_PI / period;
  return Array.from(t, (hours) => {
    if (subject.status !== "ok") return null;
    if (harmonics) {
      return harmonics.reduce((total, { harmonic, cos, sin }) => {
        const angle = harmonic * frequency * hours;
        return total + cos * Math.cos(angle) + sin * Math.sin(angle);
      }, mesor!);
    }
    const cosine = Math.cos(frequency * (hours - acrophase!));
    return minimum! + amplitude! / (1 + Math.exp(beta! * (alpha! - cosine)));
  });
}

export interface FittedEpoch {
  id: string;
  t: number;
  /** On the transformed scale. */
  observed: number;
  fitted: number;
  residual: number;
}

/** The epochs that each fit used, with their fitted values and residuals. */
export function* rhythmResiduals(
  cohort: readonly CurveInput[],
  fits: RhythmFits,
): Iterable<FittedEpoch> {
  const reclean = recleaner(fits);
  function* visits(): Iterable<ReturnType<typeof reclean>[number]> {
    for (const [position, input] of cohort.entries())
      yield* reclean(toCurve(input, position));
  }
  for (const { subject, curve } of visits()) {
    if (subject.status !== "ok") continue;
    const { id, t, y, grid } = toRecording(curve, fits.transform);
    const snapped = grid
      ? Array.from(
          epochIndices(grid, t.length),
          (k) => grid.origin + k * grid.epoch,
        )
      : t;
    const fitted = predictRhythm(subject, snapped, fits.period) as number[];
    for (let i = 0; i < t.length; i++) {
      yield {
        id,
        t: t[i],
        observed: y[i],
        fitted: fitted[i],
        residual: y[i] - fitted[i],
      };
    }
  }
}
