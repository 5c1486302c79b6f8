/** Frames as Givens angles, in the order 12, 13, ..., 1n, 23, ... (Pourzanjani et al., 2021). */
import { InputError } from "../../data/errors.js";
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";
import { dot, range, sum } from "../../numerics/summaries.js";
import { checkFrame, checkMatrix } from "./geometry.js";

export function planesOf(n: number, p: number): [i: number, j: number][] {
  return range(p).flatMap((i) =>
    range(n - 1 - i).map((k): [number, number] => [i, i + 1 + k]),
  );
}

function rotate(a: Rows, i: number, j: number, angle: number): void {
  const [c, s, u, v] = [Math.cos(angle), Math.sin(angle), a[i], a[j]];
  a[i] = u.map((x, k) => c * x - s * v[k]);
  a[j] = u.map((x, k) => s * x + c * v[k]);
}

function planesFor(angles: number[], n: number, p: number): [number, number][] {
  const planes = planesOf(n, p);
  if (p > n || angles.length !== planes.length)
    throw new InputError(
      `A ${n} by ${p} frame has ${planes.length} angles, not ${angles.length}.`,
    );
  return planes;
}

/** (3.6). */
export function frameFromAngles(angles: number[], n: number, p: number): Rows {
  const frame = matrixOf(n, p, (i, j) => Number(i === j));
  const planes = planesFor(angles, n, p);
  for (let k = planes.length - 1; k >= 0; k--)
    rotate(frame, ...planes[k], angles[k]);
  return frame;
}

/** Algorithm 1: A = Q R, with Q = frameFromAngles(angles). */
export function givensQr(a: Rows): { angles: number[]; triangle: Rows } {
  const rest = checkMatrix("The matrix", a).slice();
  if (a[0].length > a.length)
    throw new InputError(
      `The matrix has ${a[0].length} columns, and at most its ${a.length} rows are allowed.`,
    );
  const angles = planesOf(a.length, a[0].length).map(([i, j]) => {
    const angle = Math.atan2(rest[j][i], rest[i][i]);
    rotate(rest, i, j, -angle);
    return angle;
  });
  return { angles, triangle: rest.slice(0, a[0].length) };
}

export function anglesFromFrame(frame: Rows): number[] {
  const { angles, triangle } = givensQr(checkFrame("The frame", frame));
  if (triangle.at(-1)!.at(-1)! < 0)
    throw new InputError(
      "The frame has determinant -1, and angles reach only +1. Change the sign of its last column.",
    );
  return angles;
}

/** (4.7): the log density of the angles of a uniform frame, up to a constant. */
export function givensLogMeasure(
  angles: number[],
  n: number,
  p: number,
): number {
  return sum(
    planesFor(angles, n, p).map(([i, j], k) =>
      j > i + 1 ? (j - i - 1) * Math.log(Math.cos(angles[k])) : 0,
    ),
  );
}

/** In the angles: of the log measure, and of a function with this `gradient` in the frame's entries. */
export function givensGradients(
  angles: number[],
  n: number,
  p: number,
  gradient?: Rows,
): { logMeasure: number[]; carried?: number[] } {
  const planes = planesFor(angles, n, p);
  const logMeasure = planes.map(([i, j], k) =>
    j > i + 1 ? (i + 1 - j) * Math.tan(angles[k]) : 0,
  );
  if (!gradient) return { logMeasure };
  const y = frameFromAngles(angles, n, p);
  const g = checkMatrix("The gradient", gradient, n, p).slice();
  const carried = planes.map(([i, j], k) => {
    const slope = dot(g[j], y[i]) - dot(g[i], y[j]);
    for (const each of [y, g]) rotate(each, i, j, -angles[k]);
    return slope;
  });
  return { logMeasure, carried };
}
