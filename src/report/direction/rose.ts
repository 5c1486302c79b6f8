/** Rose diagrams, in which area is proportional to frequency. */
import * as Plot from "@observablehq/plot";
import type { PlotOptions } from "@observablehq/plot";
import { TWO_PI, wrap } from "../../numerics/angles.js";
import { range } from "../../numerics/summaries.js";
import { COLOURS, type Figure } from "../report.js";

/** A unit circle with four labels, clockwise from the top, around these marks. */
export function inCircle(labels: string[], marks: Plot.Markish[]): PlotOptions {
  const rim = range(121).map((k) => polar((k * TWO_PI) / 120, 1));
  const axis = { domain: [-1.2, 1.2], axis: null };
  return {
    width: 420,
    height: 420,
    margin: 4,
    x: axis,
    y: axis,
    marks: [
      Plot.line(rim, { stroke: COLOURS.muted }),
      Plot.text(
        labels.map((_, k) => polar((k * TWO_PI) / 4, 1.1)),
        { text: labels },
      ),
      ...marks,
    ],
  };
}

export function polar(angle: number, radius: number): [number, number] {
  return [radius * Math.sin(angle), radius * Math.cos(angle)];
}

/** Angles are in radians, and `curve` has pairs of an angle and its density. */
export function roseFigure(
  name: string,
  angles: number[],
  period: number,
  curve: number[][],
): Figure {
  const bins = angles.length < 200 ? 18 : 36;
  const width = TWO_PI / bins;
  const heights = Array<number>(bins).fill(0);
  for (const angle of angles)
    heights[Math.min(bins - 1, Math.floor(wrap(angle) / width))] +=
      1 / (angles.length * width);
  const top = Math.max(...heights, ...curve.map(([, density]) => density));
  const at = (angle: number, density: number): [number, number] =>
    polar(angle, Math.sqrt(density / top));
  const petals = heights.flatMap((height, k) => [
    [0, 0],
    at(k * width, height),
    at((k + 1) * width, height),
    [0, 0],
  ]);
  return {
    caption: `Rose diagram of ${name}, clockwise from the top, with the fitted density. Area shows frequency.`,
    plot: inCircle(
      range(4).map((k) => String(Number(((k * period) / 4).toPrecision(4)))),
      [
        Plot.line(petals, {
          fill: COLOURS.main,
          fillOpacity: 0.4,
          stroke: COLOURS.main,
          strokeWidth: 0.5,
        }),
        Plot.line(
          [...curve, ...curve.slice(0, 1)].map(([angle, density]) =>
            at(angle, density),
          ),
          { stroke: COLOURS.contrast },
        ),
      ],
    ),
  };
}
