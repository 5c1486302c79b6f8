/** The spline space in which a mean or a prediction has its SRV. */
import { badOption, checkChoice, checkInteger } from "../../data/options.js";
import { evenGrid } from "../../numerics/interpolation.js";
import { SplineBasis } from "../../numerics/splines.js";
import { median } from "../../numerics/summaries.js";
import type { Polygon, PolygonOptions } from "./polygon.js";

export interface SplineOptions extends PolygonOptions {
  /** The SRV is piecewise linear ("smooth", default) or piecewise constant ("polygon"). */
  spline?: "smooth" | "polygon";
  /**
   * A number of evenly spaced knots, ends included, or the knots from 0 to 1.
   * Default: one for each vertex of the median curve, or every other if smooth.
   */
  knots?: number | readonly number[];
}

export interface SplineSettings {
  spline: "smooth" | "polygon";
  knots: number[];
  closed: boolean;
}

const MOST_KNOTS = 1001;

export function checkSpline(
  options: SplineOptions,
  polygons: Polygon[],
): SplineSettings {
  const spline = checkChoice("spline", options.spline, ["smooth", "polygon"]);
  const closed = Boolean(options.closed);
  const edges = Math.min(100, median(polygons.map(({ srv }) => srv.count)));
  const limits = { min: closed ? 4 : 2, max: MOST_KNOTS };
  // More hats than edges would leave the midpoint rule free to swing between them.
  const fewest =
    spline === "smooth"
      ? Math.max(limits.min, Math.min(5, Math.floor(edges)))
      : 5;
  const given =
    options.knots ??
    Math.max(fewest, 1 + Math.round(spline === "smooth" ? edges / 2 : edges));
  if (!Array.isArray(given))
    return {
      spline,
      closed,
      knots: evenGrid(0, 1, checkInteger("knots", given, limits)),
    };
  const rises = given.every((knot, k) => k === 0 || knot > given[k - 1]);
  if (
    !rises ||
    given[0] !== 0 ||
    given.at(-1) !== 1 ||
    given.length < limits.min ||
    given.length > limits.max
  )
    throw badOption(
      "knots",
      given,
      `a count, or ${limits.min} to ${limits.max} numbers that rise from 0 to 1`,
    );
  return { spline, closed, knots: [...given] };
}

/** The basis of the SRV, or with `level` 1 that of the curve itself. */
export function basisOf(
  { spline, knots, closed }: SplineSettings,
  level = 0,
): SplineBasis {
  return new SplineBasis({
    degree: Number(spline === "smooth") + level,
    knots,
    periodic: closed,
  });
}

/** Flat coefficients as a row for each basis function. */
export function asRows(flat: ArrayLike<number>, dimension: number): number[][] {
  return Array.from({ length: flat.length / dimension }, (_, b) =>
    Array.from({ length: dimension }, (_, c) => flat[b * dimension + c]),
  );
}

export function checkTimes(times: ArrayLike<number>): number[] {
  return Array.from(times, (t) => {
    if (typeof t === "number" && t >= 0 && t <= 1) return t;
    throw badOption("times", t, "numbers from 0 to 1");
  });
}

/** Enough times to draw a model curve. */
export function drawingTimes({ spline, knots }: SplineSettings): number[] {
  return spline === "polygon"
    ? knots
    : evenGrid(0, 1, Math.max(101, 4 * knots.length - 3));
}
