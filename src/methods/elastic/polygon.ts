/** Curves as polygons, and polygons as square-root velocities. */
import {
  type Curve,
  type CurveInput,
  inTimeOrder,
  pointCount,
  toCurves,
} from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { completeCurves } from "../../data/missing.js";
import { checkNumber } from "../../data/options.js";
import { makeSrv, type Srv } from "../../kernels/elastic/srv.js";
import { cumulative } from "../../numerics/interpolation.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";

/** It always has times. If it is closed, its last vertex repeats its first. */
export interface Polygon extends Curve {
  srv: Srv;
}

export interface PolygonOptions {
  /** Add the edge back to the first point, and search for the best starting point. */
  closed?: boolean;
  /** Drop points nearer than this to the last one kept, since noise inflates the SRV. */
  minSpacing?: number;
}

const MOST_POINTS = 10_001;
/** Beyond this, products of lengths leave the range of f32. */
const MOST_LENGTH = 1e24;

/** Replaces each vector e by e / sqrt|e|. */
export function rootScale(
  vectors: Float64Array,
  dimension: number,
): Float64Array {
  for (let at = 0; at < vectors.length; at += dimension) {
    let square = 0;
    for (let c = 0; c < dimension; c++) square += vectors[at + c] ** 2;
    const scale = square > 0 ? 1 / Math.sqrt(Math.sqrt(square)) : 0;
    for (let c = 0; c < dimension; c++) vectors[at + c] *= scale;
  }
  return vectors;
}

export function differences(
  values: ArrayLike<number>,
  dimension = 1,
): Float64Array {
  const steps = new Float64Array(values.length - dimension);
  for (let k = 0; k < steps.length; k++)
    steps[k] = values[k + dimension] - values[k];
  return steps;
}

export function edgeLengths({ u, dimension, dt }: Srv): Float64Array {
  const lengths = new Float64Array(dt.length);
  u.forEach((x, k) => (lengths[Math.floor(k / dimension)] += x * x));
  return lengths;
}

/** The vertices of a polygon that starts at the origin: e = u |u|. */
export function verticesOf(srv: Srv): Float64Array {
  const { u, dimension } = srv;
  const lengths = edgeLengths(srv);
  const vertices = new Float64Array(u.length + dimension);
  u.forEach(
    (x, k) =>
      (vertices[k + dimension] =
        vertices[k] + x * Math.sqrt(lengths[Math.floor(k / dimension)])),
  );
  return vertices;
}

/** The centre of a polygon's wire, which does not depend on how it was sampled. */
export function centroidOf(
  vertices: ArrayLike<number>,
  dimension: number,
): number[] {
  const moments = Array<number>(dimension).fill(0);
  let length = 0;
  for (let at = dimension; at < vertices.length; at += dimension) {
    let square = 0;
    for (let c = 0; c < dimension; c++)
      square += (vertices[at + c] - vertices[at + c - dimension]) ** 2;
    length += Math.sqrt(square);
    for (let c = 0; c < dimension; c++)
      moments[c] +=
        Math.sqrt(square) *
        ((vertices[at + c] + vertices[at + c - dimension]) / 2 - vertices[c]);
  }
  return moments.map((moment, c) => vertices[c] + moment / (length || 1));
}

export function centred(
  vertices: Float64Array,
  dimension: number,
): Float64Array {
  const centre = centroidOf(vertices, dimension);
  return vertices.map((x, k) => x - centre[k % dimension]);
}

/** A curve without times gets relative arc length, or else even steps. */
export function toPolygon(
  curve: Curve,
  { closed, minSpacing = 0 }: PolygonOptions,
  byArcLength: boolean,
): Polygon {
  const { id, t, value, dimension } = curve;
  const count = pointCount(curve);
  const apart = (i: number, j: number): number => {
    let square = 0;
    for (let c = 0; c < dimension; c++)
      square += (value[i * dimension + c] - value[j * dimension + c]) ** 2;
    return Math.sqrt(square);
  };
  if (count < 2)
    throw new InputError(
      `Curve ${id} has fewer than 2 complete points. Leave it out.`,
    );
  const kept = [0];
  for (let i = 1; i < count; i++) {
    const gap = apart(i, kept.at(-1)!);
    if (t.length > 0 && t[i] === t[i - 1]) {
      if (apart(i, i - 1) === 0) continue;
      throw new InputError(
        `Curve ${id} has two different values at time ${t[i]}. Keep one, or average them.`,
      );
    }
    const repeats = gap === 0 && t.length === 0 && byArcLength;
    if (!repeats && (gap >= minSpacing || i === count - 1)) kept.push(i);
  }
  if (kept.length === 1) kept.push(count - 1);
  let times = Float64Array.from(t.length > 0 ? kept : [], (i) => t[i]);
  if (closed && apart(0, kept.at(-1)!) > 0) {
    // The closing edge takes the average time of an edge.
    if (t.length > 0)
      times = Float64Array.of(
        ...times,
        times.at(-1)! + (times.at(-1)! - t[0]) / (kept.length - 1),
      );
    kept.push(0);
  }
  if (kept.length > MOST_POINTS)
    throw new InputError(
      `Curve ${id} has ${kept.length} points, and the limit is ${MOST_POINTS - 1}. Use option minSpacing.`,
    );
  if (times.length > 0 && times[0] === times.at(-1))
    throw new InputError(
      `Curve ${id} has all its points at one time. Leave it out.`,
    );

  const vertices = new Float64Array(kept.length * dimension).map(
    (_, k) =>
      value[kept[Math.floor(k / dimension)] * dimension + (k % dimension)],
  );
  const edges = differences(vertices, dimension);
  const size = edges.reduce((total, x) => total + Math.abs(x), 0);
  if (!(size < MOST_LENGTH) || (size > 0 && size < 1 / MOST_LENGTH))
    throw new InputError(
      `Curve ${id} has a length outside 1e-24 to 1e24. Change its units.`,
    );
  const srv = makeSrv(
    dimension,
    rootScale(edges, dimension),
    new Float64Array(kept.length - 1),
  );
  if (times.length === 0) {
    const sums =
      byArcLength && srv.length > 0
        ? cumulative(edgeLengths(srv))
        : range(kept.length);
    times = Float64Array.from(sums, (total) => total / sums.at(-1)!);
  }
  const span = times.at(-1)! - times[0];
  srv.dt = differences(times).map((step) => step / span);
  return { id, t: times, value: vertices, dimension, srv };
}

export function checkDimensions(curves: Curve[]): void {
  const odd = curves.find(({ dimension }) => dimension !== curves[0].dimension);
  if (!odd) return;
  throw new InputError(
    `Curve ${odd.id} has dimension ${odd.dimension}, but curve ${curves[0].id} has dimension ${curves[0].dimension}.`,
  );
}

export function toPolygons(
  run: Run,
  inputs: readonly CurveInput[],
  options: PolygonOptions,
  byArcLength: boolean,
): Polygon[] {
  checkNumber("minSpacing", options.minSpacing ?? 0, { min: 0 });
  const curves = toCurves(inputs);
  if (curves.length === 0) throw new InputError("There are no curves.");
  checkDimensions(curves);
  return completeCurves(run, curves).map((curve) =>
    toPolygon(inTimeOrder(curve), options, byArcLength),
  );
}
