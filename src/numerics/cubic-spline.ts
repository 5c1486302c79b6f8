/** Cubic interpolation with not-a-knot ends, on at least four rising times. */
import { firstAtLeast } from "./summaries.js";

/** The interpolant's second derivative at each time. */
export function curvatures(
  t: ArrayLike<number>,
  y: ArrayLike<number>,
): Float64Array {
  const last = t.length - 1;
  const gap = (j: number): number => t[j + 1] - t[j];
  const [upper, m] = [new Float64Array(t.length), new Float64Array(t.length)];
  // The third derivative is continuous at the second and the last but one time.
  const [head, tail] = [gap(0) / gap(1), gap(last - 1) / gap(last - 2)];
  for (let j = 1; j < last; j++) {
    let [left, right] = [gap(j - 1), gap(j)];
    let pivot = 2 * (left + right);
    const bend = 6 * ((y[j + 1] - y[j]) / right - (y[j] - y[j - 1]) / left);
    if (j === 1)
      [pivot, right, left] = [
        pivot + left * (1 + head),
        right - left * head,
        0,
      ];
    if (j === last - 1)
      [pivot, left, right] = [
        pivot + right * (1 + tail),
        left - right * tail,
        0,
      ];
    pivot -= left * upper[j - 1];
    upper[j] = right / pivot;
    m[j] = (bend - left * m[j - 1]) / pivot;
  }
  for (let j = last - 2; j > 0; j--) m[j] -= upper[j] * m[j + 1];
  m[0] = m[1] + head * (m[1] - m[2]);
  m[last] = m[last - 1] + tail * (m[last - 1] - m[last - 2]);
  return m;
}

export function interpolateCubic(
  t: ArrayLike<number>,
  y: ArrayLike<number>,
  at: ArrayLike<number>,
  m = curvatures(t, y),
): number[] {
  const values: number[] = [];
  for (let k = 0; k < at.length; k++) {
    const j = Math.max(0, Math.min(t.length - 1, firstAtLeast(t, at[k])) - 1);
    const gap = t[j + 1] - t[j];
    const b = (at[k] - t[j]) / gap;
    const a = 1 - b;
    const bend = a * (a * a - 1) * m[j] + b * (b * b - 1) * m[j + 1];
    values.push(a * y[j] + b * y[j + 1] + (bend * gap * gap) / 6);
  }
  return values;
}
