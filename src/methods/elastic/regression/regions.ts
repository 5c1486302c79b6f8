/** Bootstrap regions for a predicted curve (sections 4.2 and 6.3). */
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { range } from "../../../numerics/summaries.js";
import { splineMean } from "../mean.js";
import { placeAll } from "../placing.js";
import { centred, type Polygon, toPolygon } from "../polygon.js";
import { asRows } from "../spline-options.js";
import type { Study } from "./fit.js";
import type { Curves, Prediction } from "./types.js";

/** The replicates' predictions that are nearest to the fit's, or to their own mean. */
export async function regionOf(
  { run, settings: { closed } }: Study,
  t: number[],
  fitted: Curves,
  draws: Curves[],
  level: number,
  around: "fit" | "mean",
): Promise<Prediction["region"]> {
  const dimension = fitted[0][0].length;
  const polygonOf = (points: number[][]): Polygon => {
    const value = Float64Array.from(
      (closed ? points.with(-1, points[0]) : points).flat(),
    );
    return toPolygon(
      { id: "prediction", t: Float64Array.from(t), value, dimension },
      {},
      true,
    );
  };
  const squares = draws.map(() => 0);
  const centre: Curves = [];
  for (const [part, points] of fitted.entries()) {
    const polygons = draws.map((curves) => polygonOf(curves[part]));
    if (around === "fit") centre.push(points);
    else {
      const { mean } = await splineMean(run, polygons, {
        spline: "polygon",
        knots: t,
        closed,
        fit: "exact",
        tolerance: 0.02,
      });
      centre.push(
        asRows(centred(Float64Array.from(mean.value), dimension), dimension),
      );
    }
    const target = { srv: polygonOf(centre[part]).srv, breaks: t };
    const placed = await placeAll(
      run,
      polygons.map((polygon) => ({ target, polygon })),
      closed,
      EFFORTS.working,
      true,
    );
    placed.forEach(({ squared }, b) => (squares[b] += squared));
  }
  const nearest = range(draws.length)
    .sort((a, b) => squares[a] - squares[b])
    .slice(0, Math.max(1, Math.ceil(level * draws.length - 1e-9)));
  return {
    radius: Math.sqrt(squares[nearest.at(-1)!]),
    centre,
    members: nearest.map((b) => draws[b]),
  };
}
