/** Reports of landmark registration and of kernel smoothing. */
import * as Plot from "@observablehq/plot";
import type { SmoothCurves } from "../../methods/register/landmarks/smooth.js";
import type {
  Ellipse,
  LandmarkRegistration,
} from "../../methods/register/landmarks/types.js";
import { evenGrid } from "../../numerics/interpolation.js";
import { curvesFigure, registrationSections } from "../registration.js";
import { COLOURS, type Report } from "../report.js";
import { bandFigure, line } from "./common.js";

const papers = [
  "Wang and Gasser (1998). Asymptotic and bootstrap confidence bounds for the structural average of curves. Annals of Statistics 26, 972.",
];

function outline({
  center,
  covariance: [[a, b], [, c]],
  radius,
}: Ellipse): Plot.Markish {
  const lean = a > 0 ? b / Math.sqrt(a) : 0;
  const rest = Math.sqrt(Math.max(0, c - lean ** 2));
  const points = evenGrid(0, 2 * Math.PI, 61).map((angle) => [
    center[0] + radius * Math.sqrt(a) * Math.cos(angle),
    center[1] + radius * (lean * Math.cos(angle) + rest * Math.sin(angle)),
  ]);
  return Plot.line(points, { stroke: COLOURS.contrast });
}

export function landmarkReport(result: LandmarkRegistration): Report {
  const {
    grid,
    template,
    bars,
    structuralPoints,
    kernel,
    derivative,
    confidence,
    level,
  } = result;
  const edge = (sign: number): number[] | null =>
    bars && bars.estimate.map((y, k) => y + sign * bars.simultaneous[k]);
  const figure = bandFigure(
    "The structural average with any simultaneous band, the confidence ellipses in orange, and the plain mean in grey.",
    bars?.at ?? grid,
    bars?.estimate ?? template,
    { low: edge(-1), high: edge(1) },
    [
      line(grid, result.plainMean, COLOURS.muted),
      ...structuralPoints.map(({ region }) => region && outline(region)),
    ],
  );
  const points = structuralPoints.map(({ landmark, time, amplitude }) => ({
    landmark,
    time,
    amplitude,
  }));
  const subjects = result.subjects.map(({ id, status, noiseVariance }, i) => ({
    id,
    status,
    noiseVariance,
    ...Object.fromEntries(
      points.map(({ landmark }, r) => [landmark, result.landmarks[i][r]]),
    ),
  }));
  return {
    title: "Landmark registration",
    result,
    settings: {
      kernel,
      derivative,
      confidence,
      level,
      bandwidth: result.bandwidths.landmark,
      averageBandwidth: result.bandwidths.average,
    },
    sections: [
      { heading: "Structural average", figures: [figure], table: points },
      ...registrationSections(result),
      { heading: "Landmarks", table: subjects },
    ],
    papers,
  };
}

export function smoothReport(result: SmoothCurves): Report {
  const { kernel, derivative, bandwidth, curves } = result;
  const table = curves.map(({ id, noiseVariance }) => ({ id, noiseVariance }));
  const sections = [
    {
      heading: "Estimates",
      figures: [curvesFigure("The smoothed curves.", 1, curves)],
      table,
    },
  ];
  return {
    title: "Kernel smoothing",
    result,
    settings: { kernel, derivative, bandwidth },
    sections,
    papers,
  };
}
