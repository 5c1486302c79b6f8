/** Model curves on [0, 1], in the form to which polygons are aligned. */
import { makeSrv, type Srv } from "../../kernels/elastic/srv.js";
import { evenGrid } from "../../numerics/interpolation.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import type { SplineBasis } from "../../numerics/splines.js";
import { firstAtLeast } from "../../numerics/summaries.js";
import { SMOOTH_NODES } from "./closure.js";
import { centroidOf, differences, rootScale } from "./polygon.js";

export interface Target {
  srv: Srv;
  /** The times between its pieces. */
  breaks: ArrayLike<number>;
}

const RULE = gaussLegendre(SMOOTH_NODES);
const [NEAR, FAR] = gaussLegendre(2).nodes;
/** An SRV that is no spline is followed by so many linear pieces in each knot interval. */
const CUTS = 4;

export function splineTarget(
  { knots, degree, size }: SplineBasis,
  coefficients: ArrayLike<number>,
): Target {
  const dimension = coefficients.length / size;
  const dt = differences(knots);
  const side = (shift: number): Float64Array => {
    const values = new Float64Array(dt.length * dimension);
    for (let i = 0; i < dt.length; i++) {
      const root = Math.sqrt(dt[i]);
      const from = ((i + shift) % size) * dimension;
      for (let c = 0; c < dimension; c++)
        values[i * dimension + c] = root * coefficients[from + c];
    }
    return values;
  };
  return {
    breaks: knots,
    srv: makeSrv(dimension, side(0), dt, degree === 0 ? undefined : side(1)),
  };
}

/** From a velocity that is constant, or else smooth, between the knots. */
export function velocityTarget(
  knots: number[],
  isSmooth: boolean,
  velocityAt: (times: Float64Array) => Float64Array,
): Target {
  const breaks = isSmooth
    ? [
        0,
        ...knots
          .slice(1)
          .flatMap((to, i) => evenGrid(knots[i], to, CUTS + 1).slice(1)),
      ]
    : knots;
  const dt = differences(breaks);
  const [near, far] = [NEAR, FAR].map((share) =>
    velocityAt(dt.map((width, i) => breaks[i] + share * width)),
  );
  const dimension = near.length / dt.length;
  [near, far].forEach((velocity) => rootScale(velocity, dimension));
  // The line through the two Gauss points has the SRV's mean and trend.
  const side = (share: number): Float64Array =>
    near.map(
      (p, k) =>
        Math.sqrt(dt[Math.floor(k / dimension)]) *
        (p + ((share - NEAR) / (FAR - NEAR)) * (far[k] - p)),
    );
  return {
    breaks,
    srv: makeSrv(dimension, side(0), dt, isSmooth ? side(1) : undefined),
  };
}

/** Adds the integral of p |p| over the first `share` of a piece to the point at `to`. */
function advance(
  { u, end, dimension }: Srv,
  piece: number,
  share: number,
  points: Float64Array,
  to: number,
): void {
  const at = piece * dimension;
  for (let k = 0; k < RULE.nodes.length; k++) {
    const x = share * RULE.nodes[k];
    let square = 0;
    for (let c = at; c < at + dimension; c++)
      square += (u[c] + x * (end[c] - u[c])) ** 2;
    const weight = share * RULE.weights[k] * Math.sqrt(square);
    for (let c = 0; c < dimension; c++)
      points[to + c] += weight * (u[at + c] + x * (end[at + c] - u[at + c]));
  }
}

/** The curve from the origin, at some times. */
export function integrate(
  { srv, breaks }: Target,
  times: ArrayLike<number>,
): Float64Array {
  const { dimension: d, count } = srv;
  const corners = new Float64Array((count + 1) * d);
  for (let i = 0; i < count; i++) {
    corners.copyWithin((i + 1) * d, i * d, (i + 1) * d);
    advance(srv, i, 1, corners, (i + 1) * d);
  }
  const points = new Float64Array(times.length * d);
  for (let k = 0; k < times.length; k++) {
    const i = Math.max(0, firstAtLeast(breaks, times[k]) - 1);
    for (let c = 0; c < d; c++) points[k * d + c] = corners[i * d + c];
    advance(
      srv,
      i,
      (times[k] - breaks[i]) / (breaks[i + 1] - breaks[i]),
      points,
      k * d,
    );
  }
  return points;
}

/** The curve of a spline SRV. A closed one has t times its gap taken off. */
export function splineCurve(
  basis: SplineBasis,
  coefficients: ArrayLike<number>,
  times: ArrayLike<number>,
): Float64Array {
  const target = splineTarget(basis, coefficients);
  const points = integrate(target, times);
  if (!basis.periodic) return points;
  const gap = integrate(target, [1]);
  return points.map(
    (x, k) => x - times[Math.floor(k / gap.length)] * gap[k % gap.length],
  );
}

/** The SRV of that closed curve, whose velocity is p |p| less the gap. */
export function closedTarget(
  basis: SplineBasis,
  coefficients: ArrayLike<number>,
): Target {
  const gap = integrate(splineTarget(basis, coefficients), [1]);
  const d = gap.length;
  return velocityTarget(basis.knots, basis.degree > 0, (times) => {
    const p = basis.evaluate(coefficients, times, 0, d);
    for (let at = 0; at < p.length; at += d) {
      let square = 0;
      for (let c = 0; c < d; c++) square += p[at + c] ** 2;
      for (let c = 0; c < d; c++)
        p[at + c] = p[at + c] * Math.sqrt(square) - gap[c];
    }
    return p;
  });
}

/** A curve on [0, 1] at some times, with the centre of its wire at the origin. */
export function centredCurve(
  curveAt: (times: number[]) => Float64Array,
  knots: number[],
  times: number[],
): Float64Array {
  const fine = [...knots, ...evenGrid(0, 1, 201)].sort((a, b) => a - b);
  const points = curveAt([...fine, ...times]);
  const d = points.length / (fine.length + times.length);
  const centre = centroidOf(points.subarray(0, fine.length * d), d);
  return points.subarray(fine.length * d).map((x, k) => x - centre[k % d]);
}
