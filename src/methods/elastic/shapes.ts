/** Curves made ready for comparison, in a form and order that do not depend on the input's. */
import type { CurveInput } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import type { Problem, Srv } from "../../kernels/elastic/srv.js";
import { dot, indexOfLeast, range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { matchPairs } from "./match.js";
import { fromFirstStart, transposed } from "./paths.js";
import {
  centred,
  checkDimensions,
  edgeLengths,
  type Polygon,
  toPolygons,
} from "./polygon.js";
import { atUnitLength, startingAt } from "./poses.js";
import type { PosedMatch } from "./search.js";
import type { ElasticSettings } from "./settings.js";

export interface Shape {
  polygon: Polygon;
  /** At unit length if scale is removed, and from vertex `start` if closed. */
  srv: Srv;
  start: number;
  /** The lower rank is the first curve of a pair. Equal curves share theirs. */
  rank: number;
}

const MOST_DIMENSIONS = 32;

/** The vertex farthest from the centre, wherever the curve started and however it lies. */
function outermostVertex({ value, dimension, srv }: Polygon): number {
  const points = centred(value, dimension);
  return indexOfLeast(
    range(srv.count).map((i) => {
      const point = points.subarray(i * dimension, (i + 1) * dimension);
      return -dot(point, point);
    }),
  );
}

function firstDifference(a: Float64Array, b: Float64Array): number {
  const at = a.findIndex((x, k) => x !== b[k]);
  return at < 0 ? 0 : a[at] - b[at];
}

/** Ranks by edges, then by a number that no similarity changes, then by content. */
function assignRanks(shapes: Shape[]): void {
  const keyed = shapes.map((shape) => {
    const lengths = edgeLengths(shape.srv);
    return {
      shape,
      key: Math.fround(dot(lengths, lengths) / shape.srv.length ** 2 || 0),
    };
  });
  const compare = (a: (typeof keyed)[0], b: (typeof keyed)[0]): number =>
    b.shape.srv.count - a.shape.srv.count ||
    a.key - b.key ||
    firstDifference(a.shape.srv.u, b.shape.srv.u) ||
    firstDifference(a.shape.srv.dt, b.shape.srv.dt);
  keyed.sort(compare).forEach((entry, k) => {
    const twin =
      k > 0 && compare(keyed[k - 1], entry) === 0
        ? keyed[k - 1].shape
        : undefined;
    entry.shape.rank = twin?.rank ?? k;
    entry.shape.srv = twin?.srv ?? entry.shape.srv;
  });
}

/** The curves of all the sets, one set after another. Ids need differ only within a set. */
export function prepareShapes(
  run: Run,
  sets: (readonly CurveInput[])[],
  settings: ElasticSettings,
): Shape[] {
  const polygons = sets.flatMap((curves) =>
    toPolygons(run, curves, settings, settings.solver === "exact"),
  );
  checkDimensions(polygons);
  const [{ id, dimension }] = polygons;
  if (settings.rotation && dimension === 1)
    throw new InputError(
      `Option rotation needs 2 or more coordinates, and curve ${id} has 1.`,
    );
  if (dimension > MOST_DIMENSIONS && settings.solver !== "exact")
    throw new InputError(
      `Curve ${id} has ${dimension} coordinates, and the lattice takes ${MOST_DIMENSIONS}. Use solver exact.`,
    );
  const shapes = polygons.map((polygon) => {
    if (settings.scale && polygon.srv.length === 0)
      throw new InputError(
        `Curve ${polygon.id} is constant, so it cannot be scaled. Leave it out, or drop option scale.`,
      );
    const start = settings.closed ? outermostVertex(polygon) : 0;
    const srv = startingAt(polygon.srv, start);
    return {
      polygon,
      start,
      rank: 0,
      srv: settings.scale ? atUnitLength(srv) : srv,
    };
  });
  assignRanks(shapes);
  return shapes;
}

/** Solving each pair one way round makes every result exactly symmetric. */
export function inRankOrder(a: Shape, b: Shape): Problem {
  return a.rank <= b.rank
    ? { first: a.srv, second: b.srv }
    : { first: b.srv, second: a.srv };
}

/** Aligns b to a. The path is in their polygons' positions, from a's first point. */
export async function alignShapes(
  run: Run,
  pairs: [a: Shape, b: Shape][],
  settings: ElasticSettings,
): Promise<PosedMatch[]> {
  const matches = await matchPairs(
    run,
    pairs.map(([a, b]) => inRankOrder(a, b)),
    settings,
    true,
  );
  return matches.map((match, k) => {
    const [a, b] = pairs[k];
    let { path, rotation } = match;
    if (a.rank > b.rank) {
      path = transposed(path!);
      rotation = rotation?.map((row, r, rows) => row.map((_, c) => rows[c][r]));
    }
    if (settings.closed)
      path = fromFirstStart(
        a.srv,
        b.srv,
        path!.map((at, side) => at + (side % 2 ? b : a).start),
      );
    return { ...match, path, rotation };
  });
}
