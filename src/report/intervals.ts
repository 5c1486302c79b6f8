/** Estimates with their intervals, one to a line. */
import * as Plot from "@observablehq/plot";
import { COLOURS, type Figure } from "./report.js";

interface Row {
  name: string;
  mean: number | null;
  low: number | null;
  high: number | null;
}

export function intervalFigure(
  caption: string,
  rows: Row[],
  { label, marksZero = true }: { label?: string; marksZero?: boolean } = {},
): Figure {
  // The interval of an angle that crosses the seam has no single line.
  const plain = rows.filter(
    ({ low, high }) => low !== null && high !== null && low <= high,
  );
  return {
    caption,
    plot: {
      height: 60 + 15 * rows.length,
      marginLeft: 90,
      x: { label: label ?? null, grid: true },
      y: { label: null, type: "point", domain: rows.map(({ name }) => name) },
      marks: [
        Plot.ruleX(marksZero ? [0] : [], { stroke: COLOURS.muted }),
        Plot.ruleY(plain, {
          y: "name",
          x1: "low",
          x2: "high",
          stroke: COLOURS.main,
        }),
        Plot.dot(rows, { y: "name", x: "mean", fill: COLOURS.main }),
      ],
    },
  };
}
