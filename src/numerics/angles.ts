/** Arithmetic on a circle of any period: radians, degrees or hours. */

export const TWO_PI = 2 * Math.PI;

/** Into [0, period). */
export function wrap(angle: number, period = TWO_PI): number {
  const wrapped = angle - period * Math.floor(angle / period);
  // A tiny negative angle rounds up to the period itself.
  return wrapped <= 0 || wrapped >= period ? 0 : wrapped;
}

/** The same direction, within half a period of `centre`. */
export function unwrapNear(
  angle: number,
  centre: number,
  period = TWO_PI,
): number {
  return angle - period * Math.round((angle - centre) / period);
}

/** The mean direction, and the length of the mean unit vector. */
export function circularMean(
  angles: ArrayLike<number>,
  period = TWO_PI,
): { direction: number; resultant: number } {
  let [cos, sin] = [0, 0];
  for (let i = 0; i < angles.length; i++) {
    cos += Math.cos((TWO_PI * angles[i]) / period);
    sin += Math.sin((TWO_PI * angles[i]) / period);
  }
  return {
    direction: wrap((Math.atan2(sin, cos) * period) / TWO_PI, period),
    resultant: Math.hypot(cos, sin) / angles.length,
  };
}
