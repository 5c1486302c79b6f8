/** Lambert's equal-area plots, one for each hemisphere that has something in it. */
import * as Plot from "@observablehq/plot";
import { DEGREE, type Notation } from "../../methods/direction/notation.js";
import type { Ellipse } from "../../methods/direction/svmf/shared.js";
import { TWO_PI } from "../../numerics/angles.js";
import { normalised, type Rows } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import { COLOURS, type Figure, thin } from "../report.js";
import { inCircle } from "./rose.js";

export interface Layers {
  data: Rows;
  /** Fitted directions, and a closed curve. */
  fitted: Rows;
  outline?: Rows;
}

/** Where a unit vector falls in the disc of hemisphere `side` (1 or -1), or NaN if it is in the other. */
export function project(
  u: number[],
  kind: Notation["kind"],
  side: number,
): number[] {
  // Geologists look down, with north at the top.
  const [pole, x, y] =
    kind === "geological" ? [u[0], u[2], u[1]] : [u[2], u[0], u[1]];
  if (pole >= 0 !== side > 0) return [NaN, NaN];
  return [x, y].map((value) => value / Math.sqrt(1 + Math.abs(pole)));
}

export function outlineOf(centre: number[], { semiAxes, axes }: Ellipse): Rows {
  return range(181).map((k) => {
    const [a, b] = [Math.cos, Math.sin].map(
      (f, j) => semiAxes[j] * DEGREE * f((k * TWO_PI) / 180),
    );
    const arc = Math.hypot(a, b);
    return normalised(
      centre.map(
        (x, j) =>
          x * Math.cos(arc) +
          (Math.sin(arc) * (a * axes[0][j] + b * axes[1][j])) / arc,
      ),
    );
  });
}

export function equalAreaFigures(
  { kind, columns }: Notation,
  { data, fitted, outline = [] }: Layers,
  legend: string,
): Figure[] {
  const [x, y, z] = kind === "vector" ? columns : ["x", "y", "z"];
  const labels =
    kind === "geological"
      ? ["N", "E", "S", "W"]
      : [`+${y}`, `+${x}`, `-${y}`, `-${x}`];
  return [1, -1].flatMap((side) => {
    const [points, marks, line] = [
      thin(data, 2000),
      thin(fitted, 1000),
      outline,
    ].map((rows) => rows.map((u) => project(u, kind, side)));
    const inside = (rows: Rows): Rows =>
      rows.filter(([value]) => !Number.isNaN(value));
    if (inside([...points, ...marks, ...line]).length === 0) return [];
    const half =
      kind === "geological"
        ? side > 0
          ? "the lower hemisphere (positive inclinations)"
          : "the upper hemisphere (negative inclinations)"
        : `the hemisphere of ${side > 0 ? "positive" : "negative"} ${z}`;
    return {
      caption: `Equal-area plot of ${half}. In orange: ${legend}.`,
      plot: inCircle(labels, [
        Plot.dot(inside(points), {
          r: 1.6,
          fill: COLOURS.main,
          fillOpacity: 0.5,
        }),
        Plot.dot(inside(marks), { r: 2, fill: COLOURS.contrast }),
        Plot.line(line, { stroke: COLOURS.contrast }),
      ]),
    };
  });
}
