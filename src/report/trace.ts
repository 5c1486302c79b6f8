/** How an objective changed while a method iterated. */
import * as Plot from "@observablehq/plot";
import { COLOURS, type Figure } from "./report.js";

export function traceFigure(label: string, trace: number[]): Figure {
  const marks = [Plot.lineY(trace, { stroke: COLOURS.main })];
  return {
    caption: `The ${label}, step by step.`,
    plot: { x: { label: "step" }, y: { label, grid: true }, marks },
  };
}
