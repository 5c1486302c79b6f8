/** Thin-plate spline grids between two planar configurations. */
import { solve } from "ml-matrix";
import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { evenGrid } from "../../numerics/interpolation.js";
import {
  columnMeans,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { centroidSize, checkLandmarks, distance } from "./configurations.js";

/** Interpolates with the kernel r^2 log r and an affine part. */
export function thinPlateSpline(
  from: Rows,
  to: Rows,
): (point: number[]) => number[] {
  if (checkLandmarks([from, to]).dimension !== 2)
    throw new InputError("A thin-plate spline needs planar landmarks.");
  const [centre, size] = [columnMeans(from), centroidSize(from)];
  const features = (point: number[]): number[] => [
    ...from.map((knot) => {
      const r = distance(point, knot) / size;
      return r > 0 ? r * r * Math.log(r) : 0;
    }),
    1,
    ...point.map((x, d) => (x - centre[d]) / size),
  ];
  const rows = from.map(features);
  const sides = transpose(rows)
    .slice(-3)
    .map((row) => [...row, 0, 0, 0]);
  const weights = transpose(
    solve(
      [...rows, ...sides],
      [...to, [0, 0], [0, 0], [0, 0]],
      true,
    ).to2DArray(),
  );
  return (point) => times(weights, features(point));
}

/** The lines of a grid round `from`, bent so that `from` lands on `to`. */
export function thinPlateGrid(
  from: number[][],
  to: number[][],
  lines = 15,
): number[][][] {
  checkInteger("lines", lines, { min: 2 });
  const bend = thinPlateSpline(from, to);
  const ticks = (d: number, count: number): number[] => {
    const [low, high] = [Math.min, Math.max].map((end) =>
      end(...from.map((p) => p[d])),
    );
    return evenGrid(low - 0.1 * (high - low), high + 0.1 * (high - low), count);
  };
  return [
    ...ticks(0, lines).map((x) => ticks(1, 40).map((y) => bend([x, y]))),
    ...ticks(1, lines).map((y) => ticks(0, 40).map((x) => bend([x, y]))),
  ];
}
