/** Curvature and moment matching, for the convex log constant of an exponential family. */
import { hessianOf } from "../../numerics/bfgs.js";
import { inverseOf, type Rows, times } from "../../numerics/row-matrices.js";
import { type LogValue } from "./series.js";

/** By differences of the gradient, in steps that grow with x. */
export function curvatureOf(f: (x: number[]) => LogValue, x: number[]): Rows {
  const scale = x.map((each) => 1 + each);
  const rescaled = (z: number[]): LogValue => {
    const point = z.map((each, j) => x[j] + each * scale[j]);
    const { value, gradient } = f(point);
    return { value, gradient: gradient.map((g, j) => g * scale[j]) };
  };
  return hessianOf(
    rescaled,
    x.map(() => 0),
    1e-4,
  ).map((row, i) => row.map((h, j) => h / (scale[i] * scale[j])));
}

/** Newton's method for gradient f(x) = moments, with f convex. A step at most halves or trebles an x. */
export function matchMoments(
  f: (x: number[]) => LogValue,
  moments: number[],
  start: number[],
): number[] {
  let x = start;
  for (let steps = 0; steps < 60; steps++) {
    const inverse = inverseOf(curvatureOf(f, x));
    if (!inverse) break;
    const step = times(
      inverse,
      f(x).gradient.map((g, j) => moments[j] - g),
    );
    x = x.map((each, j) =>
      Math.min(Math.max(each + step[j], each / 2), 3 * each + 1),
    );
    if (step.every((each, j) => Math.abs(each) < 1e-7 * (1 + x[j]))) break;
  }
  return x;
}
