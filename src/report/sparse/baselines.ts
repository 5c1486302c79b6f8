/** The reports of the baselines for sparse surfaces. */
import type {
  bestSeparableCovariance,
  presmoothSurfaces,
} from "../../methods/sparse/surfaces/baselines.js";
import type { smoothFullCovariance } from "../../methods/sparse/surfaces/smoother-4d.js";
import { matrixOf } from "../../numerics/row-matrices.js";
import { type Report, thin } from "../report.js";
import { axesOf, factorSection, heatMap, PAPERS } from "./surfaces.js";

export function presmoothedReport(
  result: Awaited<ReturnType<typeof presmoothSurfaces>>,
): Report {
  const [t, s] = axesOf(result.grid);
  const figures = thin(result.surfaces, 4).map(({ id, fit }) =>
    heatMap(`Surface ${id}, from its own points alone.`, fit, t, s),
  );
  return {
    title: "Pre-smoothed surfaces",
    result,
    settings: { bandwidths: result.bandwidths.join(", ") },
    sections: [{ heading: "Surfaces", figures }],
    papers: PAPERS,
  };
}

export function fullCovarianceReport(
  result: Awaited<ReturnType<typeof smoothFullCovariance>>,
): Report {
  const [t, s] = axesOf(result.grid);
  const [rows, columns] = [t.centres.length, s.centres.length];
  const [midT, midS] = [rows >> 1, columns >> 1];
  const between = (i: number, j: number, k: number, l: number): number =>
    result.covariance[i * columns + j][k * columns + l];
  const figures = [
    heatMap(
      "The variance of each cell.",
      matrixOf(rows, columns, (i, j) => between(i, j, i, j)),
      t,
      s,
    ),
    heatMap(
      "Each cell's covariance with the middle one.",
      matrixOf(rows, columns, (i, j) => between(i, j, midT, midS)),
      t,
      s,
    ),
    heatMap(
      `The covariance in t at s = ${s.centres[midS].toPrecision(3)}.`,
      matrixOf(rows, rows, (i, k) => between(i, midS, k, midS)),
      t,
      t,
    ),
    heatMap(
      `The covariance in s at t = ${t.centres[midT].toPrecision(3)}.`,
      matrixOf(columns, columns, (j, l) => between(midT, j, midT, l)),
      s,
      s,
    ),
  ];
  return {
    title: "Covariance by the 4D smoother",
    result,
    settings: { bandwidths: result.bandwidths.join(", ") },
    sections: [{ heading: "Slices of the covariance", figures }],
    papers: PAPERS,
  };
}

export function separableReport(
  result: Awaited<ReturnType<typeof bestSeparableCovariance>>,
): Report {
  const [t, s] = axesOf(result.grid);
  return {
    title: "Best separable covariance",
    result,
    settings: { grid: `${t.centres.length} x ${s.centres.length}` },
    sections: [
      factorSection(result.covarianceT, t),
      factorSection(result.covarianceS, s),
    ],
    papers: PAPERS,
  };
}
