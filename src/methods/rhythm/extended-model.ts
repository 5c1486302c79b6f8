/**
 * The extended cosinor of Marler and others (2006):
 * f(t) = m + a expit(beta (cos(w (t - phi)) - alpha)).
 */
import type { Method } from "../../kernels/lsq/layout.js";
import { expitInPlace } from "../../numerics/logistic.js";
import { traceModel } from "../../trace/model.js";
import type { Folded, Phases } from "./fold.js";

export const BETA_RANGE = [0.1, 1000];

/** The peak is w phi, in radians since the recording's origin. */
export const EXTENDED: Method = {
  model: traceModel({
    parameters: ["minimum", "amplitude", "alpha", "logBeta", "peak"],
    columns: ["cos", "sin"],
    mean({ minimum, amplitude, alpha, logBeta, peak }, { cos, sin }) {
      const cosine = cos.mul(peak.cos()).add(sin.mul(peak.sin()));
      return minimum.add(
        amplitude.mul(logBeta.exp().mul(cosine.sub(alpha)).expit()),
      );
    },
  }),
};

/** The model once more, in f64 on the host. */
export function extendedCurve(
  { columns: [cos, sin] }: Phases,
  parameters: number[],
  curve: Float64Array = new Float64Array(cos.length),
): Float64Array {
  const [minimum, amplitude, alpha, logBeta, peak] = parameters;
  const [beta, cosPeak, sinPeak] = [
    Math.exp(logBeta),
    Math.cos(peak),
    Math.sin(peak),
  ];
  const bins = curve.length;
  for (let b = 0; b < bins; b++)
    curve[b] = beta * (cos[b] * cosPeak + sin[b] * sinPeak - alpha);
  expitInPlace(curve);
  for (let b = 0; b < bins; b++) curve[b] = minimum + amplitude * curve[b];
  return curve;
}

/** m >= 0 unless the data are signed, a >= 0, |alpha| <= 1, beta in its range. */
export function boundsFor(
  day: Folded,
  signed: boolean,
): { lower: number[]; upper: number[] } {
  const [least, most] = BETA_RANGE.map(Math.log);
  return {
    lower: [
      signed ? -Infinity : -day.centre / day.scale,
      0,
      -1,
      least,
      -Infinity,
    ],
    upper: [Infinity, Infinity, 1, most, Infinity],
  };
}
