/** Arc length on a closed polygon. The parameter s is a share of the perimeter, from the first point. */
import { InputError } from "../../../data/errors.js";
import { checkNumber } from "../../../data/options.js";
import { wrap } from "../../../numerics/angles.js";
import { cumulative, interpolate } from "../../../numerics/interpolation.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { dot, indexOfLeast, sum } from "../../../numerics/summaries.js";

export function edgesOf(points: Rows): Rows {
  if (
    !(points?.length >= 3) ||
    !points.every((p) => p?.length === 2 && p.every(Number.isFinite))
  )
    throw new InputError("An outline needs at least 3 points [x, y].");
  return points.map((p, i) =>
    points[(i + 1) % points.length].map((x, d) => x - p[d]),
  );
}

/** With the closing edge. */
export function perimeter(points: number[][]): number {
  return sum(edgesOf(points).map((edge) => Math.hypot(...edge)));
}

export function chordParameters(points: Rows): number[] {
  const lengths = cumulative(
    edgesOf(points).map((edge) => Math.hypot(...edge)),
  );
  return points.map((_, i) => lengths[i] / lengths[points.length]);
}

/** Linear interpolation round a polygon whose vertices have the rising parameters s. */
export function resampled(points: Rows, s: number[], at: number[]): Rows {
  const values = interpolate(
    [...s, s[0] + 1],
    [...points, points[0]].flat(),
    at.map((u) => s[0] + wrap(u - s[0], 1)),
    2,
  );
  return at.map((_, i) => [values[2 * i], values[2 * i + 1]]);
}

/** Algorithm 2. */
export function pointAtParameter(points: number[][], s: number): number[] {
  return resampled(points, chordParameters(points), [checkNumber("s", s)])[0];
}

/** Algorithm 1, by exact projection on the nearest edge. */
export function parameterOfPoint(points: number[][], point: number[]): number {
  const s = [...chordParameters(points), 1];
  const feet = edgesOf(points).map((edge, i) => {
    const arm = points[i].map((x, d) => checkNumber("point", point[d]) - x);
    const share = Math.max(
      0,
      Math.min(1, dot(arm, edge) / dot(edge, edge) || 0),
    );
    return {
      s: s[i] + share * (s[i + 1] - s[i]),
      gap: Math.hypot(...arm.map((x, d) => x - share * edge[d])),
    };
  });
  return feet[indexOfLeast(feet.map(({ gap }) => gap))].s % 1;
}
