/** The figures that only a whole study has. */
import * as Plot from "@observablehq/plot";
import { predictRhythm } from "../../methods/rhythm/curve.js";
import { type Actogram, DAY_BINS } from "../../methods/rhythm/study/days.js";
import type { DayClusters } from "../../methods/rhythm/study/groups.js";
import type { StudySubject } from "../../methods/rhythm/study/types.js";
import type { SubjectRhythm } from "../../methods/rhythm/types.js";
import { TWO_PI } from "../../numerics/angles.js";
import { range } from "../../numerics/summaries.js";
import { COLOURS, type Figure, thin } from "../report.js";

export const CLOCK = {
  domain: [0, 24],
  ticks: [0, 6, 12, 18, 24],
  label: "clock hour",
};
const HOURS = range(DAY_BINS).map((b) => (24 * (b + 0.5)) / DAY_BINS);
const MOST_CELLS = 60;

/** A row for each day, with the fitted curve over it. */
export function actogramFigure(
  { id, days }: Actogram,
  subject: Omit<SubjectRhythm, "flags">,
): Figure {
  const fitted = predictRhythm({ ...subject, flags: [] }, HOURS);
  const values = [...days.flat(), ...fitted].filter((y) => y !== null);
  const [low, high] = [Math.min(0, ...values), Math.max(...values)];
  const points = days.flatMap((means, d) => {
    const height = (y: number | null): number =>
      y === null ? NaN : d + 1 - (0.9 * (y - low)) / (high - low);
    return HOURS.map((t, b) => ({
      t,
      day: d + 1,
      observed: height(means[b]),
      fitted: height(fitted[b]),
    }));
  });
  return {
    caption: `Subject ${id}: activity in quarters of an hour, and the fitted curve in orange.`,
    plot: {
      height: 70 + 32 * days.length,
      x: CLOCK,
      y: {
        domain: [days.length, 0],
        ticks: days.map((_, d) => d + 1),
        tickFormat: "d",
        label: "day",
        labelArrow: "none",
      },
      marks: [
        Plot.areaY(points, {
          x: "t",
          y1: "day",
          y2: "observed",
          z: "day",
          curve: "step",
          fill: COLOURS.main,
          fillOpacity: 0.55,
        }),
        Plot.line(points, {
          x: "t",
          y: "fitted",
          z: "day",
          stroke: COLOURS.contrast,
          strokeWidth: 1.2,
        }),
      ],
    },
  };
}

/** Midnight is at the top. */
export function clockFigure(fitted: StudySubject[]): Figure {
  const place = (hour: number, radius: number): [number, number] => [
    radius * Math.sin((TWO_PI * hour) / 24),
    radius * Math.cos((TWO_PI * hour) / 24),
  ];
  const shown = thin(fitted, 2000);
  const ranges = shown.map(({ highest, lowest }) => highest! - lowest!);
  const widest = Math.max(...ranges);
  const hours = range(8).map((k) => 3 * k);
  const ring = (radius: number): Plot.Line =>
    Plot.line(
      range(97).map((k) => place(k / 4, radius)),
      { stroke: COLOURS.muted, strokeWidth: 0.6 },
    );
  const axis = { domain: [-1.2, 1.2], axis: null };
  return {
    caption: `Acrophases on the clock. The distance from the centre is the fitted curve's range, ${widest.toPrecision(3)} at the rim.`,
    plot: {
      width: 360,
      height: 360,
      margin: 0,
      x: axis,
      y: axis,
      marks: [
        ring(1),
        ring(0.5),
        Plot.text(
          hours.map((hour) => place(hour, 1.1)),
          { text: hours.map((hour) => `${hour}:00`) },
        ),
        Plot.dot(
          shown.map(({ acrophase }, i) =>
            place(acrophase!, ranges[i] / widest),
          ),
          { r: 2.5, fill: COLOURS.main, fillOpacity: 0.55 },
        ),
      ],
    },
  };
}

export function distanceMap({
  labels,
  distances,
  isSampled,
}: DayClusters): Figure {
  const rows = thin(
    range(labels.length).sort((a, b) => labels[a] - labels[b]),
    MOST_CELLS,
  );
  const columns = isSampled ? range(distances[0].length) : rows;
  const cells = rows.flatMap((i, y) =>
    columns.map((j, x) => ({ x, y, distance: distances[i][j] })),
  );
  const others = cells.map(({ distance }) => distance).filter(Boolean);
  const domain = [Math.min(...others), Math.max(...others)];
  return {
    caption: `Elastic distances of ${rows.length} subjects, in order of cluster, to ${isSampled ? "each medoid" : "one another"}: from ${domain[0].toPrecision(3)} (light) to ${domain[1].toPrecision(3)} (dark).`,
    plot: {
      width: 360,
      height: 360,
      padding: 0,
      x: { axis: null },
      y: { axis: null },
      color: { scheme: "blues", domain, clamp: true },
      marks: [Plot.cell(cells, { x: "x", y: "y", fill: "distance" })],
    },
  };
}

export function clusterMeans({ clusters }: DayClusters, label: string): Figure {
  const points = clusters.flatMap(({ cluster, size, mean }) =>
    mean.t.map((t, i) => ({
      t,
      y: mean.value[i],
      cluster: `${cluster} (n = ${size})`,
    })),
  );
  return {
    caption: "The elastic mean of each cluster's average days.",
    plot: {
      x: CLOCK,
      y: { label, grid: true },
      color: { legend: true },
      marks: [Plot.line(points, { x: "t", y: "y", stroke: "cluster" })],
    },
  };
}
