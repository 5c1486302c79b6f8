import * as Plot from "@observablehq/plot";
import type { Result } from "../../runtime/run.js";
import { COLOURS, type Report, thin } from "../report.js";
import { PAPERS } from "./common.js";

export function anglesReport(
  result: Result,
  angles: { row: number; col: number; value: number }[],
): Report {
  const points = angles.map(({ row, col, value }) => ({
    plane: `${row},${col}`,
    value,
  }));
  const planes = [...new Set(points.map(({ plane }) => plane))].slice(0, 30);
  const shown = points.filter(({ plane }) => planes.includes(plane));
  const plot = {
    x: { label: "radians", domain: [-Math.PI, Math.PI] },
    y: { label: "plane", type: "point" as const, domain: planes },
    marks: planes.map((own) =>
      Plot.dot(
        thin(
          shown.filter(({ plane }) => plane === own),
          200,
        ),
        { x: "value", y: "plane", stroke: COLOURS.main, strokeOpacity: 0.4 },
      ),
    ),
  };
  return {
    title: "Givens angles",
    result,
    settings: {},
    sections: [
      {
        heading: "Angles",
        figures: [{ caption: "The frames' angles in the first planes.", plot }],
      },
    ],
    papers: [PAPERS.givens],
  };
}
