/** The report of Gaussian processes for outlines. */
import * as Plot from "@observablehq/plot";
import { rotated } from "../../methods/shape/outlines/prepare.js";
import type {
  OutlineFit,
  OutlinePoint,
} from "../../methods/shape/outlines/types.js";
import { TWO_PI } from "../../numerics/angles.js";
import { evenGrid } from "../../numerics/interpolation.js";
import {
  COLOURS,
  type Figure,
  type Report,
  type Section,
  thin,
} from "../report.js";
import { lines, planeFigure } from "./figures.js";

function ellipseOf({ x, y, major, minor, angle }: OutlinePoint): number[][] {
  return evenGrid(0, TWO_PI, 17).map((u) => {
    const [dx, dy] = rotated([major * Math.cos(u), minor * Math.sin(u)], angle);
    return [x + dx, y + dy];
  });
}

export function outlineReport(result: OutlineFit): Report {
  const { model, kernel, level, curves, averages, simultaneous } = result;
  const closed = (points: number[][]): number[][] =>
    kernel === "arccosine" ? points : [...points, points[0]];
  const figureOf = ({
    id,
    predictions,
    observed,
    landmarks = [],
    draws = [],
  }: OutlineFit["curves"][number]): Figure => {
    const ellipses = thin(predictions, 100).map(ellipseOf);
    return planeFigure(
      `Subject ${id}: points, mean and ${100 * level}% ellipses.`,
      [...ellipses.flat(), ...observed],
      [
        lines(ellipses, {
          stroke: COLOURS.main,
          strokeOpacity: 0.35,
          strokeWidth: 0.8,
        }),
        lines(thin(draws, 5).map(closed), {
          stroke: COLOURS.muted,
          strokeWidth: 0.5,
        }),
        lines([closed(predictions.map(({ x, y }) => [x, y]))], {
          stroke: COLOURS.main,
        }),
        Plot.dot(observed, { fill: "currentColor", r: 2 }),
        Plot.dot(landmarks, { x: "x", y: "y", fill: COLOURS.contrast, r: 4 }),
      ],
    );
  };
  const sections: Section[] = [
    {
      heading: "Outlines",
      figures: thin(curves, 8).map(figureOf),
      table: curves.map(
        ({ id, iuea, imspe, elasticDistance, squaredWasserstein }) => ({
          id,
          iuea,
          ...(imspe !== undefined && {
            imspe,
            elasticDistance,
            squaredWasserstein,
          }),
        }),
      ),
    },
    {
      heading: "Average shape",
      figures: thin(averages, 8).map(({ group: label, points }) =>
        planeFigure(
          label === null ? "All outlines." : `Group ${label}.`,
          points,
          [lines([closed(points)], { stroke: COLOURS.main })],
        ),
      ),
    },
    {
      heading: "Parameters",
      table: result.fits.map(
        ({
          ids,
          coordinates,
          variance,
          lengthscale,
          noise,
          logLik,
          atBound,
        }) => ({
          curves: ids.length > 1 ? "all" : ids[0],
          coordinates: coordinates.join(", "),
          variance,
          lengthscale,
          noise,
          logLik,
          atBound: atBound.join(", "),
        }),
      ),
    },
  ];
  if (simultaneous)
    sections.push({
      heading: "Shared landmarks",
      text: `${simultaneous.suggested} landmarks achieve 95% of the fall in the score, with the parameters held.`,
      figures: [
        {
          caption:
            "The best set's score for each number of landmarks: refitted, and with the parameters held (grey).",
          plot: {
            y: { type: "log", label: simultaneous.criterion },
            marks: [
              Plot.line(simultaneous.sets, {
                x: "p",
                y: "heldScore",
                stroke: COLOURS.muted,
              }),
              Plot.line(simultaneous.sets, {
                x: "p",
                y: "score",
                stroke: COLOURS.main,
                marker: true,
              }),
            ],
          },
        },
      ],
    });
  return {
    title: "Outlines with uncertainty",
    result,
    settings: { model, kernel, level },
    sections,
    papers: [
      "Luo, H. and Strait, J. D. (2022). Nonparametric multi-shape modeling with uncertainty quantification. arXiv:2206.09127.",
    ],
  };
}
