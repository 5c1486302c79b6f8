/** The report of a separable fit to sparse surfaces. */
import * as Plot from "@observablehq/plot";
import type { SurfaceEvaluation } from "../../methods/sparse/surfaces/evaluate.js";
import { componentsOf } from "../../methods/sparse/surfaces/factors.js";
import type { SurfacePredictions } from "../../methods/sparse/surfaces/predict.js";
import type {
  BandwidthChoice,
  GridAxis,
  SavedSurfaceFit,
  SurfaceGrid,
} from "../../methods/sparse/surfaces/types.js";
import type { Result } from "../../runtime/run.js";
import { COLOURS, type Figure, type Report, type Section } from "../report.js";

export const PAPERS = [
  "Masak, T., Rubin, T. and Panaretos, V. M. (2022). Inference and computation for sparsely sampled random surfaces. Journal of Computational and Graphical Statistics.",
];

type Axis = GridAxis & { label: string };

export function axesOf({ t, s }: SurfaceGrid): Axis[] {
  return [
    { ...t, label: "t" },
    { ...s, label: "s" },
  ];
}

export function heatMap(
  caption: string,
  matrix: number[][],
  x: Axis,
  y: Axis,
): Figure {
  const edge = ({ from, to, centres }: Axis, i: number): number =>
    from + (i * (to - from)) / centres.length;
  const cells = matrix.flatMap((row, i) =>
    row.map((value, j) => ({
      x1: edge(x, i),
      x2: edge(x, i + 1),
      y1: edge(y, j),
      y2: edge(y, j + 1),
      value,
    })),
  );
  const marks = [
    Plot.rect(cells, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", fill: "value" }),
  ];
  const color = { legend: true, scheme: "viridis" } as const;
  return {
    caption,
    plot: { x: { label: x.label }, y: { label: y.label }, color, marks },
  };
}

export function factorSection(factor: number[][], axis: Axis): Section {
  const { values, shares, functions } = componentsOf(factor);
  const points = functions
    .slice(0, 3)
    .flatMap((row, k) =>
      row.map((y, i) => ({ x: axis.centres[i], y, component: String(k + 1) })),
    );
  const plot = {
    x: { label: axis.label },
    y: { label: null },
    color: { legend: true, range: Object.values(COLOURS) },
    marks: [Plot.line(points, { x: "x", y: "y", stroke: "component" })],
  };
  return {
    heading: `Covariance in ${axis.label}`,
    figures: [
      heatMap("The factor.", factor, axis, axis),
      { caption: "Its leading eigenfunctions.", plot },
    ],
    table: values.slice(0, 5).map((eigenvalue, k) => ({
      component: k + 1,
      eigenvalue,
      share: shares[k],
    })),
  };
}

function predictionSections(
  { predictions, zPointwise, band, level }: SurfacePredictions,
  t: Axis,
  s: Axis,
): Section[] {
  const i = t.centres.length >> 1;
  return predictions
    .slice(0, 3)
    .map(({ id, points, fit, sd, zSimultaneous }) => {
      const ribbon = (z: number): Plot.Markish =>
        Plot.areaY(s.centres, {
          x: s.centres,
          y1: fit[i].map((y, j) => y - z * sd[i][j]),
          y2: fit[i].map((y, j) => y + z * sd[i][j]),
          fill: COLOURS.main,
          fillOpacity: 0.2,
        });
      const line = Plot.line(s.centres, {
        x: s.centres,
        y: fit[i],
        stroke: COLOURS.main,
      });
      return {
        heading: `Surface ${id}`,
        figures: [
          heatMap(`Predicted from ${points} cells.`, fit, t, s),
          heatMap("The standard deviation of the error.", sd, t, s),
          {
            caption: `At t = ${t.centres[i].toPrecision(3)}, with pointwise and simultaneous ${band} bands at level ${level}.`,
            plot: {
              x: { label: "s" },
              marks: [ribbon(zSimultaneous), ribbon(zPointwise), line],
            },
          },
        ],
      };
    });
}

export function sparseSurfacesReport(
  fit: SavedSurfaceFit & Result & { choices?: BandwidthChoice[] },
  predicted?: SurfacePredictions,
  evaluated?: SurfaceEvaluation,
): Report {
  const [t, s] = axesOf(fit.grid);
  const searches = (fit.choices ?? []).map(
    ({ target, step, bandwidths, table }) => ({
      heading: `Bandwidths of ${target}${step ? `, step ${step}` : ""}`,
      text: `${table.length ? "Cross-validation chose" : "Given as"} ${bandwidths.map((h) => h.toFixed(2)).join(" and ")} grid steps.`,
      table: table.length ? table : undefined,
    }),
  );
  return {
    title: "Sparse surfaces",
    result: fit,
    settings: {
      grid: `${t.centres.length} x ${s.centres.length}`,
      noiseVariance: fit.noiseVariance,
      replicates: fit.replicates?.length ?? 0,
    },
    sections: [
      {
        heading: "Mean",
        figures: [heatMap("The mean surface.", fit.mean, t, s)],
      },
      factorSection(fit.covarianceT, t),
      factorSection(fit.covarianceS, s),
      ...(predicted ? predictionSections(predicted, t, s) : []),
      ...(evaluated
        ? [{ heading: "Held-out error", table: evaluated.evaluation }]
        : []),
      ...searches,
    ],
    papers: PAPERS,
  };
}
