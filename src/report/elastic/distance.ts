import * as Plot from "@observablehq/plot";
import type { Curve } from "../../data/curves.js";
import type { ElasticPairs } from "../../methods/elastic/align-pairs.js";
import type { ElasticDistances } from "../../methods/elastic/distance.js";
import { range } from "../../numerics/summaries.js";
import { curvesFigure } from "../registration.js";
import { type Figure, type Report, thin } from "../report.js";
import { comparable, papersFor, settingsOf } from "./common.js";

const MOST_SHOWN = 50;

function heatMap(
  result: ElasticDistances,
  name: "amplitude" | "phase",
): Figure {
  const { ids, referenceIds = ids } = result;
  const [rows, columns] = [ids, referenceIds].map((all) =>
    thin(range(all.length), MOST_SHOWN),
  );
  const cells = rows.flatMap((row) =>
    columns.map((column) => ({
      row,
      column,
      [name]: result[name][row][column],
    })),
  );
  const values = cells.map((cell) => cell[name]);
  return {
    caption: `The ${name} distances of ${rows.length} by ${columns.length} curves in input order, from 0 (light) to ${Math.max(...values).toPrecision(3)} (dark).`,
    plot: {
      padding: 0,
      x: { axis: null },
      y: { axis: null },
      color: { scheme: "blues", zero: true },
      marks: [Plot.cell(cells, { x: "column", y: "row", fill: name })],
    },
  };
}

export function distanceReport(
  result: ElasticDistances,
  curves: Curve[],
): Report {
  const shown = curvesFigure(
    "The curves.",
    curves[0].dimension,
    thin(curves, MOST_SHOWN).map(comparable),
  );
  return {
    title: "Elastic distances",
    result,
    settings: settingsOf(result),
    sections: [
      {
        heading: "Distances",
        text:
          result.solver === "lattice"
            ? "The lattice limits the slope of warps, so amplitudes are upper bounds."
            : undefined,
        figures: [
          shown,
          heatMap(result, "amplitude"),
          heatMap(result, "phase"),
        ],
      },
    ],
    papers: papersFor(result),
  };
}

export function pairsReport(result: ElasticPairs): Report {
  const warps = result.pairs.map(({ warp }) => ({
    t: warp.from,
    value: warp.to,
  }));
  return {
    title: "Elastic alignment of pairs",
    result,
    settings: settingsOf(result),
    sections: [
      {
        heading: "Pairs",
        figures: [
          curvesFigure(
            "The second curve's time against the first's.",
            1,
            warps,
          ),
        ],
        table: result.pairs.map(({ first, second, amplitude, phase }) => ({
          first,
          second,
          amplitude,
          phase,
        })),
      },
    ],
    papers: papersFor(result),
  };
}
