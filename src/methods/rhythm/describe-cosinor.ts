/** A linear cosinor in the user's units and clock (Cornelissen, 2014). */
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { quadraticForm } from "../../numerics/cholesky.js";
import { fTail } from "../../numerics/distributions.js";
import { finiteOrNull, indexOfLeast, range } from "../../numerics/summaries.js";
import type { CosinorFit } from "./cosinor.js";
import type { Folded } from "./fold.js";
import { around, criticalValue, setTextbook } from "./textbook.js";
import type { Harmonic, SubjectRhythm } from "./types.js";

/** The sum of harmonics at a phase, or its derivative of the given order. */
function harmonicSum(coefficients: number[], angle: number, order = 0): number {
  let total = order === 0 ? coefficients[0] : 0;
  for (let h = 1; 2 * h < coefficients.length; h++) {
    const turned = h * angle + (order * Math.PI) / 2;
    total +=
      h ** order *
      (coefficients[2 * h - 1] * Math.cos(turned) +
        coefficients[2 * h] * Math.sin(turned));
  }
  return total;
}

/** The phase of the highest (sign 1) or lowest (-1) point: a scan, then Newton. */
function extremePhase(coefficients: number[], sign: number): number {
  const step = TWO_PI / (16 * coefficients.length);
  const scan = range(16 * coefficients.length).map(
    (k) => -sign * harmonicSum(coefficients, k * step),
  );
  let angle = step * indexOfLeast(scan);
  for (let i = 0; i < 6; i++) {
    const move =
      harmonicSum(coefficients, angle, 1) / harmonicSum(coefficients, angle, 2);
    if (Math.abs(move) < step) angle -= move;
  }
  return angle;
}

function describeHarmonic(
  day: Folded,
  fit: CosinorFit,
  h: number,
  level: number,
): Harmonic {
  const size = fit.coefficients.length;
  const df = day.n - size;
  const pair = [2 * h - 1, 2 * h];
  const [c, s] = pair.map((j) => day.scale * fit.coefficients[j]);
  const v = pair.flatMap((i) =>
    pair.map((j) => (fit.unscaledCovariance[i * size + j] * fit.rss) / df),
  );
  const frequency = (h * TWO_PI) / day.period;
  const amplitude = Math.hypot(c, s);
  const clock = (hours: number): number => wrap(hours, day.period / h);
  const acrophase = clock(day.origin + Math.atan2(s, c) / frequency);

  // Delta method, with gradients (c, s) / A and (-s, c) / (A^2 h w).
  const amplitudeSe = Math.sqrt(quadraticForm(v, [c, s])) / amplitude;
  const acrophaseSe =
    Math.sqrt(quadraticForm(v, [-s, c])) / (amplitude ** 2 * frequency);
  const f = quadraticForm(v, [-s, c]) / (v[0] * v[3] - v[1] * v[2]) / 2;
  const p = fTail(f, 2, df);
  const critical = criticalValue(level, df);
  // If the confidence ellipse of (c, s) covers the origin, any phase is possible.
  const phaseLimits =
    p < 1 - level ? around(acrophase, critical * acrophaseSe).map(clock) : [];
  const harmonic = {
    harmonic: h,
    cos: amplitude * Math.cos(frequency * acrophase),
    sin: amplitude * Math.sin(frequency * acrophase),
    amplitude,
    acrophase,
    textbookF: finiteOrNull(f),
    textbookP: finiteOrNull(p),
  };
  setTextbook(
    harmonic,
    "amplitude",
    amplitudeSe,
    around(amplitude, critical * amplitudeSe),
  );
  setTextbook(harmonic, "acrophase", acrophaseSe, phaseLimits);
  return harmonic;
}

/** Fills in a subject's row. */
export function describeCosinor(
  row: SubjectRhythm,
  day: Folded,
  fit: CosinorFit,
  level: number,
): void {
  const { coefficients, rss } = fit;
  const size = coefficients.length;
  const df = day.n - size;
  const harmonics = range((size - 1) / 2).map((h) =>
    describeHarmonic(day, fit, h + 1, level),
  );
  const { harmonic, cos, sin, textbookF, textbookP, ...first } = harmonics[0];
  const mesor = day.centre + day.scale * coefficients[0];
  const mesorSe = Math.sqrt((fit.unscaledCovariance[0] * rss) / df);
  const [peak, trough] = [1, -1].map((sign) =>
    extremePhase(coefficients, sign),
  );
  const levelAt = (angle: number): number =>
    day.centre + day.scale * harmonicSum(coefficients, angle);
  const clockAt = (angle: number): number =>
    wrap(day.origin + (angle * day.period) / TWO_PI, day.period);
  setTextbook(
    row,
    "mesor",
    mesorSe,
    around(mesor, criticalValue(level, df) * mesorSe),
  );
  Object.assign(row, first, goodnessOfFit(day, rss, day.total - rss, size), {
    mesor,
    minimum: levelAt(trough),
    lowest: levelAt(trough),
    highest: levelAt(peak),
    troughTime: clockAt(trough),
    peakTime: clockAt(peak),
    harmonics,
  });
}

/** `explained` is the sum of squares of the fitted values about the mean. */
export function goodnessOfFit(
  day: Folded,
  rss: number,
  explained: number,
  size: number,
): Partial<SubjectRhythm> {
  const f = explained / (size - 1) / (rss / (day.n - size));
  return {
    rss,
    rSquared: 1 - rss / day.total,
    modelF: finiteOrNull(f),
    textbookP: finiteOrNull(fTail(f, size - 1, day.n - size)),
  };
}
