/** Two curves, part of the way from unaligned to aligned. */
import type { Curve } from "warpstat";
import type { ElasticPairs } from "warpstat/elastic";
import { CONTRAST, MAIN, MUTED, type Point, Sheet } from "./canvas.js";

/** A function is its graph. A curve in space is seen along its third axis. */
export function pointsOf({ t, value, dimension }: Curve): Point[] {
  return Array.from({ length: value.length / dimension }, (_, i) =>
    dimension === 1
      ? [t[i], value[i]]
      : [value[i * dimension], value[i * dimension + 1]],
  );
}

export function drawPair(
  [first, second]: Curve[],
  { vertexTimes, aligned }: ElasticPairs["pairs"][number],
  amount: number,
): void {
  const [fixed, moving] = [first, second].map(pointsOf);
  const sheet = new Sheet("pair", [...fixed, ...moving], first.dimension > 1);
  const between = (from: number, to: number): number =>
    from + amount * (to - from);
  if (first.dimension === 1) {
    sheet.line(
      moving.map(([t, y], i) => [between(t, vertexTimes[i]), y]),
      CONTRAST,
      3,
    );
  } else {
    // Each link slides from the point as far along the second curve to the matched one.
    const matched = pointsOf({ ...first, value: Float64Array.from(aligned) });
    for (let i = 0; i < fixed.length; i += Math.ceil(fixed.length / 40)) {
      const [x, y] =
        moving[Math.round((i * (moving.length - 1)) / (fixed.length - 1))];
      sheet.line(
        [fixed[i], [between(x, matched[i][0]), between(y, matched[i][1])]],
        MUTED,
        1,
      );
    }
    sheet.line(moving, CONTRAST, 3);
  }
  sheet.line(fixed, MAIN, 3);
}
