/** The same curve rescaled, rotated, cut finer, or from another starting point. */
import { determinant, Matrix, SingularValueDecomposition } from "ml-matrix";
import {
  makeSrv,
  type Path,
  type Problem,
  type Srv,
} from "../../kernels/elastic/srv.js";
import { range } from "../../numerics/summaries.js";
import { projectAlong } from "./paths.js";

/** Rows of a matrix in SO(d). */
export type Rotation = number[][];

export function atUnitLength({ dimension, u, dt, length }: Srv): Srv {
  return makeSrv(
    dimension,
    u.map((x) => x / Math.sqrt(length)),
    dt,
  );
}

export function rotatePoints(
  points: Float64Array,
  rotation: Rotation,
): Float64Array {
  const d = rotation.length;
  const turned = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += d) {
    for (let r = 0; r < d; r++)
      for (let c = 0; c < d; c++)
        turned[at + r] += rotation[r][c] * points[at + c];
  }
  return turned;
}

export function rotated(srv: Srv, rotation?: Rotation): Srv {
  return rotation
    ? makeSrv(srv.dimension, rotatePoints(srv.u, rotation), srv.dt)
    : srv;
}

/** Parts [piece, from, to] of a curve's pieces, as a new curve. */
function fromParts(srv: Srv, parts: number[][]): Srv {
  const { dimension } = srv;
  const side = (which: number): Float64Array => {
    const values = new Float64Array(parts.length * dimension);
    parts.forEach((part, k) => {
      const root = Math.sqrt(part[2] - part[1]);
      for (let c = 0, at = part[0] * dimension; c < dimension; c++, at++)
        values[k * dimension + c] =
          root * (srv.u[at] + part[which] * (srv.end[at] - srv.u[at]));
    });
    return values;
  };
  const dt = new Float64Array(
    parts.map(([i, from, to]) => srv.dt[i] * (to - from)),
  );
  return makeSrv(
    dimension,
    side(1),
    dt,
    srv.end === srv.u ? undefined : side(2),
  );
}

export function subdivided(srv: Srv, cuts: number): Srv {
  if (cuts === 1) return srv;
  return fromParts(
    srv,
    range(srv.count).flatMap((i) =>
      range(cuts).map((k) => [i, k / cuts, (k + 1) / cuts]),
    ),
  );
}

/** A closed curve from another position. One inside a piece splits that piece. */
export function startingAt(srv: Srv, start: number): Srv {
  if (start === 0) return srv;
  const piece = Math.floor(start);
  const parts = [[piece, start - piece, 1]];
  for (let k = 1; k < srv.count; k++)
    parts.push([(piece + k) % srv.count, 0, 1]);
  if (start > piece) parts.push([piece, 0, start - piece]);
  return fromParts(srv, parts);
}

/** A position on `startingAt(srv, start)` as one on srv, counted on past its end. */
export function positionBefore(
  { count }: Srv,
  start: number,
  position: number,
): number {
  const piece = Math.floor(start);
  if (position < 1) return start + position * (piece + 1 - start);
  if (position <= count) return piece + position;
  return piece + count + (position - count) * (start - piece);
}

/** The turn by an angle in the plane of two axes. */
function turn(dimension: number, angle: number, p = 0, q = 1): Rotation {
  const rows = range(dimension).map((r) =>
    range(dimension).map((c) => Number(r === c)),
  );
  rows[p][p] = rows[q][q] = Math.cos(angle);
  rows[q][p] = Math.sin(angle);
  rows[p][q] = -rows[q][p];
  return rows;
}

/**
 * The best rotation of the second curve for a fixed path (Procrustes). With
 * `spread`, further rotations follow it that are placed relative to it, so that
 * a search from them does not depend on how the curves were posed.
 */
export function bestRotations(
  problem: Problem,
  path: Path,
  spread = false,
): Rotation[] {
  const { u, dimension: d } = problem.first;
  const v = projectAlong(problem, path);
  const cross = range(d).map(() => Array<number>(d).fill(0));
  for (let at = 0; at < u.length; at += d) {
    for (let r = 0; r < d; r++)
      for (let c = 0; c < d; c++) cross[r][c] += u[at + r] * v[at + c];
  }
  if (d === 2) {
    const angle = Math.atan2(
      cross[1][0] - cross[0][1],
      cross[0][0] + cross[1][1],
    );
    return range(spread ? 12 : 1).map((k) =>
      turn(2, angle + (k * Math.PI) / 6),
    );
  }
  const { leftSingularVectors: left, rightSingularVectors: right } =
    new SingularValueDecomposition(new Matrix(cross));
  if (determinant(left) * determinant(right) < 0) left.mulColumn(d - 1, -1);
  const planes = spread
    ? [
        [0, 1],
        [0, 2],
        [1, 2],
      ]
    : [];
  const turns = planes.flatMap(([p, q]) =>
    range(5).map((k) => turn(d, ((k + 1) * Math.PI) / 3, p, q)),
  );
  return [turn(d, 0), ...turns].map((rows) =>
    left.mmul(new Matrix(rows)).mmul(right.transpose()).to2DArray(),
  );
}
