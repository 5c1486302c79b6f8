/** What follows from a path between two polygons. Positions on closed curves wrap round. */
import type { Warp } from "../../data/registration.js";
import type { Match, Path, Problem, Srv } from "../../kernels/elastic/srv.js";
import { cumulative } from "../../numerics/interpolation.js";

/** A part of a path that covers shares dx of edge i and dy of edge j, and ends at (x, y). */
type Visit = (
  i: number,
  j: number,
  dx: number,
  dy: number,
  x: number,
  y: number,
) => void;

export function eachPiece(
  { first, second }: Problem,
  path: Path,
  visit: Visit,
): void {
  for (let k = 2; k < path.length; k += 2) {
    let x = path[k - 2];
    let y = path[k - 1];
    const spanX = path[k] - x;
    const spanY = path[k + 1] - y;
    while (x < path[k] || y < path[k + 1]) {
      const i = Math.floor(x);
      const j = Math.floor(y);
      let nextX = Math.min(i + 1, path[k]);
      let nextY = Math.min(j + 1, path[k + 1]);
      // Whichever vertex comes first ends the piece.
      const lead = (nextX - x) * spanY - (nextY - y) * spanX;
      if (nextX > x && nextY > y && Math.abs(lead) > 1e-12 * spanX * spanY) {
        if (lead < 0)
          nextY = Math.min(nextY, y + ((nextX - x) * spanY) / spanX);
        else nextX = Math.min(nextX, x + ((nextY - y) * spanX) / spanY);
      }
      visit(
        i % first.count,
        j % second.count,
        nextX - x,
        nextY - y,
        nextX,
        nextY,
      );
      x = nextX;
      y = nextY;
    }
  }
}

/** The path's exact cost, as sums of squares in f64. */
export function measurePath(problem: Problem, path: Path): Match {
  const { first, second } = problem;
  const { dimension } = first;
  let [squared, roughness] = [0, 0];
  eachPiece(problem, path, (i, j, dx, dy) => {
    const rootX = Math.sqrt(dx);
    const rootY = Math.sqrt(dy);
    for (let c = 0; c < dimension; c++)
      squared +=
        (rootX * first.u[i * dimension + c] -
          rootY * second.u[j * dimension + c]) **
        2;
    roughness +=
      (rootX * Math.sqrt(first.dt[i]) - rootY * Math.sqrt(second.dt[j])) ** 2;
  });
  return { squared, roughness, path };
}

/** The second curve's warped SRV, projected on the first curve's edges. */
export function projectAlong(problem: Problem, path: Path): Float64Array {
  const { u, dimension } = problem.second;
  const projected = new Float64Array(problem.first.u.length);
  eachPiece(problem, path, (i, j, dx, dy) => {
    const weight = Math.sqrt(dx * dy);
    for (let c = 0; c < dimension; c++)
      projected[i * dimension + c] += weight * u[j * dimension + c];
  });
  return projected;
}

/** The path of no warping: equal relative times are matched. */
export function unwarpedPath({ first, second }: Problem): Path {
  const [t, s] = [cumulative(first.dt), cumulative(second.dt)];
  const nodes = [0, 0];
  for (let i = 1, j = 1; i < first.count || j < second.count;) {
    if (j === second.count || (i < first.count && t[i] < s[j])) {
      nodes.push(
        i,
        j - 1 + Math.min(1, (t[i++] - s[j - 1]) / (s[j] - s[j - 1]) || 0),
      );
    } else {
      nodes.push(
        i - 1 + Math.min(1, (s[j] - t[i - 1]) / (t[i] - t[i - 1]) || 0),
        j++,
      );
    }
  }
  return Float64Array.from([...nodes, first.count, second.count]);
}

export function transposed(path: Path): Path {
  return path.map((_, k) => path[k ^ 1]);
}

/** The time at a position, which goes on past the last time on a second turn. */
export function timeAt(times: ArrayLike<number>, position: number): number {
  const count = times.length - 1;
  const turns = Math.max(0, Math.ceil(position / count) - 1);
  const within = position - turns * count;
  const i = Math.floor(within);
  const time =
    i === count
      ? times[i]
      : Math.min(
          times[i + 1],
          times[i] + (within - i) * (times[i + 1] - times[i]),
        );
  return time + turns * (times[count] - times[0]);
}

/** The same path round two closed curves, from the first curve's own start. */
export function fromFirstStart(first: Srv, second: Srv, path: Path): Path {
  const nodes = [...path];
  const wraps = (x: number, count: number): number =>
    count * Math.floor(x / count);
  const cut =
    wraps(path[0], first.count) + (path[0] % first.count > 0 ? first.count : 0);
  let k = 2;
  while (path[k] < cut) k += 2;
  const share = (cut - path[k - 2]) / (path[k] - path[k - 2]) || 0;
  const y = Math.min(
    path[k + 1],
    path[k - 1] + share * (path[k + 1] - path[k - 1]),
  );
  const again = [...nodes.slice(2, k), cut, y].map(
    (x, at) => x + (at % 2 ? second : first).count,
  );
  const shifts = [cut, wraps(y, second.count)];
  return Float64Array.from(
    [cut, y, ...nodes.slice(k), ...again],
    (x, at) => x - shifts[at % 2],
  );
}

export function warpAlong(
  problem: Problem,
  path: Path,
  firstTimes: ArrayLike<number>,
  secondTimes: ArrayLike<number>,
): Warp {
  const from = [timeAt(firstTimes, path[0])];
  const to = [timeAt(secondTimes, path[1])];
  eachPiece(problem, path, (_i, _j, _dx, _dy, x, y) => {
    from.push(Math.max(from.at(-1)!, timeAt(firstTimes, x)));
    to.push(Math.max(to.at(-1)!, timeAt(secondTimes, y)));
  });
  return { from, to };
}
