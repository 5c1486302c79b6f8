/** Figures of landmarks and outlines, on equal axes. */
import * as Plot from "@observablehq/plot";
import { thinPlateGrid } from "../../methods/shape/thin-plate.js";
import type { Rows } from "../../numerics/row-matrices.js";
import { equalAxes } from "../registration.js";
import { COLOURS, type Figure } from "../report.js";

export function planeFigure(
  caption: string,
  extent: Rows,
  marks: Plot.Markish[],
): Figure {
  return {
    caption,
    plot: { ...equalAxes(extent.map(([x, y]) => ({ x, y }))), marks },
  };
}

/** Several lines as one mark. */
export function lines(paths: Rows[], style: Plot.LineOptions): Plot.Markish {
  const points = paths.flatMap((path, z) =>
    path.map(([x, y]) => ({ x, y, z })),
  );
  return Plot.line(points, { x: "x", y: "y", z: "z", ...style });
}

export function labelled(points: Rows, labels: string[]): Plot.Markish[] {
  return [
    Plot.dot(points, { fill: COLOURS.contrast, r: 3.5 }),
    Plot.text(points, { text: (_, l: number) => labels[l], dx: 8, dy: -8 }),
  ];
}

/** One view of planar landmarks, and two of solid ones. */
export function views(
  caption: string,
  shapes: Rows[],
  draw: (caption: string, shapes: Rows[]) => Figure,
): Figure[] {
  if (shapes[0][0].length === 2) return [draw(caption, shapes)];
  return [1, 2].map((d) =>
    draw(
      `${caption} Axes x and ${"xyz"[d]}.`,
      shapes.map((points) => points.map((p) => [p[0], p[d]])),
    ),
  );
}

/** Each landmark's path through a sequence of configurations. */
export function pathFigures(
  caption: string,
  sequence: Rows[],
  labels: string[],
): Figure[] {
  return views(caption, sequence, (text, shapes) =>
    planeFigure(text, shapes.flat(), [
      lines(
        labels.map((_, l) => shapes.map((points) => points[l])),
        { stroke: COLOURS.main },
      ),
      Plot.dot(shapes[0], { stroke: COLOURS.main, r: 2.5 }),
      labelled(shapes.at(-1)!, labels),
    ]),
  );
}

/** None for solid landmarks. */
export function gridFigures(
  caption: string,
  from: Rows,
  to: Rows,
  labels: string[],
): Figure[] {
  if (from[0].length !== 2) return [];
  const grid = thinPlateGrid(from, to);
  return [
    planeFigure(caption, grid.flat(), [
      lines(grid, { stroke: COLOURS.muted, strokeWidth: 0.7 }),
      labelled(to, labels),
    ]),
  ];
}
