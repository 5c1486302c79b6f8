/** Decimals of 16 to 21 digits, as R and Python write them, without making a string. */

export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) =>
  Number(`1e${k}`),
);

/** a b - fl(a b), exactly (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * A whole number over 10^places, rounded as Number() would, or NaN if that is
 * too close to call. The number is about `rough`, and exactly `low` modulo 2^32.
 */
export function longDecimal(
  rough: number,
  low: number,
  places: number,
): number {
  if (rough > 1e21 || places > 22) return NaN;
  const error = (low - (rough | 0)) | 0;
  const scale = POWERS_OF_TEN[places];
  const quotient = rough / scale;
  const remainder = rough - quotient * scale - productError(quotient, scale);
  const rest = (remainder + error) / scale;
  const doubt = 1e-24 * quotient;
  const value = quotient + (rest + doubt);
  return value === quotient + (rest - doubt) ? value : NaN;
}
