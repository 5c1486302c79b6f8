/** Reports of shape distances, Bookstein coordinates, single Procrustes fits and arc lengths. */
import * as Plot from "@observablehq/plot";
import type { Configuration } from "../../data/landmarks.js";
import type { ShapeDistances } from "../../methods/shape/pairs.js";
import { range } from "../../numerics/summaries.js";
import type { Result } from "../../runtime/run.js";
import { COLOURS, type Report, thin } from "../report.js";
import { labelled, planeFigure } from "./figures.js";
import { PAPERS as DYNAMICS } from "./dynamics.js";
import { PAPERS as SIZE_AND_SHAPE } from "./size-and-shape.js";

export function shapeDistanceReport(result: ShapeDistances): Report {
  const { ids, distances, metric } = result;
  const shown = thin(range(ids.length), 40);
  const cells = shown.flatMap((i) =>
    shown.map((j) => ({ x: ids[i], y: ids[j], distance: distances[i][j] })),
  );
  const axis = { domain: shown.map((i) => ids[i]), label: null };
  const plot = {
    x: { ...axis, axis: null },
    y: axis,
    color: { legend: true },
    marks: [Plot.cell(cells, { x: "x", y: "y", fill: "distance" })],
  };
  return {
    title: "Shape distances",
    result,
    settings: { metric },
    sections: [
      {
        heading: "Distances",
        figures: [
          { caption: `${shown.length} of ${ids.length} specimens.`, plot },
        ],
      },
    ],
    papers: SIZE_AND_SHAPE,
  };
}

export function booksteinReport(
  result: Result & { labels: string[]; configurations: Configuration[] },
): Report {
  const { labels, configurations } = result;
  const points = thin(configurations, 150).flatMap((c) => c.points);
  const marks = [
    Plot.dot(points, { fill: COLOURS.main, r: 1.5 }),
    labelled(configurations[0].points, labels),
  ];
  return {
    title: "Bookstein coordinates",
    result,
    settings: { configurations: configurations.length },
    sections: [
      {
        heading: "Landmarks",
        figures: [
          planeFigure("The first configuration is labelled.", points, marks),
        ],
      },
    ],
    papers: DYNAMICS,
  };
}

export function superimposedReport(
  result: Result & { labels: string[]; specimens: { aligned: number[][] }[] },
): Report {
  const { labels, specimens } = result;
  const points = thin(specimens, 150).flatMap(({ aligned }) => aligned);
  const marks = [
    Plot.dot(points, { fill: COLOURS.main, r: 1.5 }),
    labelled(specimens[0].aligned, labels),
  ];
  return {
    title: "Procrustes fits",
    result,
    settings: { specimens: specimens.length },
    sections: [
      {
        heading: "Landmarks",
        figures: [
          planeFigure(
            "In x and y. The first specimen is labelled.",
            points,
            marks,
          ),
        ],
      },
    ],
    papers: SIZE_AND_SHAPE,
  };
}

export function arcLengthReport(
  result: Result & {
    outlines: { id: string; perimeter: number; points: number[][] }[];
  },
  polygons: number[][][],
): Report {
  const figures = thin(range(polygons.length), 8).map((j) => {
    const { id, perimeter, points } = result.outlines[j];
    return planeFigure(
      `Subject ${id}, of perimeter ${perimeter.toPrecision(4)}, and its points.`,
      polygons[j],
      [
        Plot.line([...polygons[j], polygons[j][0]], { stroke: COLOURS.muted }),
        Plot.dot(points, { fill: COLOURS.main }),
      ],
    );
  });
  return {
    title: "Arc lengths",
    result,
    settings: { outlines: polygons.length },
    sections: [{ heading: "Outlines", figures }],
    papers: [],
  };
}
