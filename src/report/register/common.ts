/** Figures that the registration reports share. */
import * as Plot from "@observablehq/plot";
import { COLOURS, type Figure } from "../report.js";

export function line(
  t: number[],
  values: number[],
  stroke: string,
): Plot.Markish {
  return Plot.line(
    t.map((x, j) => [x, values[j]]),
    { stroke },
  );
}

export function bandFigure(
  caption: string,
  t: number[],
  centre: number[],
  { low, high }: { low: number[] | null; high: number[] | null },
  more: Plot.Markish[] = [],
): Figure {
  const band =
    low && high ? t.map((x, j) => ({ x, y1: low[j], y2: high[j] })) : [];
  const marks = [
    Plot.areaY(band, {
      x: "x",
      y1: "y1",
      y2: "y2",
      fill: COLOURS.main,
      fillOpacity: 0.2,
    }),
    line(t, centre, COLOURS.main),
    ...more,
  ];
  return {
    caption,
    plot: { x: { label: "time" }, y: { label: "value", grid: true }, marks },
  };
}

export const scoreColumns = (scores: number[] | null): object =>
  Object.fromEntries(
    (scores ?? []).map((score, k) => [`score${k + 1}`, score]),
  );
