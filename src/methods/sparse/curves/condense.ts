/** Rotates a subject's many points into at most one row for each basis function. */
import type { Sample } from "./basis.js";

/** Rows with the likelihood of the subject's points, but for `leftOver`. */
export interface Condensed {
  firsts: Uint32Array;
  /** `width` values a row, of the functions from its first on. */
  rows: Float64Array;
  values: Float64Array;
  /** The sum of squares that no curve in the basis can fit. */
  leftOver: number;
}

/** By Givens rotations. Points are in time order, so the triangle keeps the band. */
export function condense(
  { design, values }: Sample,
  subject: number,
): Condensed {
  const { size, width, starts } = design;
  const [from, to] = [starts[subject], starts[subject + 1]];
  if (to - from <= size)
    return {
      firsts: design.firsts.subarray(from, to),
      rows: design.values.subarray(from * width, to * width),
      values: values.subarray(from, to),
      leftOver: 0,
    };
  // Each row has its value after the functions.
  const triangle = Array.from(
    { length: size },
    () => new Float64Array(size + 1),
  );
  const row = new Float64Array(size + 1);
  let leftOver = 0;
  for (let point = from; point < to; point++) {
    const first = design.firsts[point];
    row.fill(0);
    row.set(design.values.subarray(point * width, (point + 1) * width), first);
    row[size] = values[point];
    for (let k = first; k < first + width; k++) {
      if (row[k] === 0) continue;
      const upper = triangle[k];
      const length = Math.hypot(upper[k], row[k]);
      const [cos, sin] = [upper[k] / length, row[k] / length];
      for (let l = k; l <= size; l++) {
        const above = upper[l];
        upper[l] = cos * above + sin * row[l];
        row[l] = cos * row[l] - sin * above;
      }
    }
    leftOver += row[size] ** 2;
  }
  const firsts = triangle.map((_, k) => Math.min(k, size - width));
  return {
    firsts: Uint32Array.from(firsts),
    rows: Float64Array.from(
      triangle.flatMap((own, k) => [
        ...own.subarray(firsts[k], firsts[k] + width),
      ]),
    ),
    values: Float64Array.from(triangle, (own) => own[size]),
    leftOver,
  };
}
