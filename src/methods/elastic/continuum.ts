/** Alignment with no limit on the slope. Kernels choose the warp; its cost is f64. */
import { type Effort, placeVertices } from "../../kernels/elastic/placement.js";
import {
  matchRuns,
  riseAndFall,
  turningPoints,
} from "../../kernels/elastic/runs.js";
import {
  type Match,
  onceEach,
  type Path,
  type Problem,
  type Srv,
  withTime,
} from "../../kernels/elastic/srv.js";
import type { Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { measurePath } from "./paths.js";

/** The exact recursion costs the square of this. Beyond it, vertices are placed instead. */
const MOST_RUN_PAIRS = 10_000;

/** A stretch of positions on which <p, v_j> runs evenly from a to b and is positive. */
type Visit = (from: number, to: number, a: number, b: number) => void;

/** The stretches between two positions on the first curve in which an edge gains. */
export function eachGain(
  { first, second }: Problem,
  edge: number,
  low: number,
  high: number,
  visit: Visit,
): void {
  const { dimension, count, u, end } = first;
  for (let from = low; from < high;) {
    const piece = Math.floor(from);
    const to = Math.min(high, piece + 1);
    let start = 0;
    let slope = 0;
    for (
      let c = 0, at = (piece % count) * dimension;
      c < dimension;
      c++, at++
    ) {
      start += u[at] * second.u[edge * dimension + c];
      slope += (end[at] - u[at]) * second.u[edge * dimension + c];
    }
    const a = start + slope * (from - piece);
    const b = start + slope * (to - piece);
    if (a > 0 && b > 0) visit(from, to, a, b);
    else if (a > 0)
      visit(from, Math.min(to, from + ((to - from) * a) / (a - b)), a, 0);
    else if (b > 0)
      visit(Math.min(to, from + ((to - from) * a) / (a - b)), to, 0, b);
    from = to;
  }
}

const massOf = (width: number, a: number, b: number): number =>
  (width * (a * a + a * b + b * b)) / 3;

/** C_j(t_(j+1)) - C_j(t_j) for each edge: the terms under the roots of equation 4. */
export function edgeTerms(
  problem: Problem,
  positions: Float64Array,
): Float64Array {
  const terms = new Float64Array(problem.second.count);
  let j = 0;
  const add: Visit = (from, to, a, b) => (terms[j] += massOf(to - from, a, b));
  for (; j < terms.length; j++)
    eachGain(problem, j, positions[j], positions[j + 1], add);
  return terms;
}

/** d^2 = L1 + L2 - 2 Phi. */
export function squaredDistanceAt(
  problem: Problem,
  positions: Float64Array,
): number {
  let [phi, term] = [0, 0];
  const add: Visit = (from, to, a, b) => (term += massOf(to - from, a, b));
  for (let j = 0; j < problem.second.count; j++, term = 0) {
    eachGain(problem, j, positions[j], positions[j + 1], add);
    phi += Math.sqrt(term);
  }
  return Math.max(0, problem.first.length + problem.second.length - 2 * phi);
}

/**
 * Inside an edge, gamma' is proportional to max(<p, v_j>, 0)^2 (equation 10).
 * On a smooth target the path follows it with `cuts` nodes for each stretch.
 */
export function pathThrough(
  problem: Problem,
  positions: Float64Array,
  cuts = 1,
): Path {
  const nodes = [positions[0], 0];
  const add = (x: number, y: number): void => {
    // With a node at every knot, cutting a closed curve bends no segment.
    for (let knot = Math.floor(nodes.at(-2)!) + 1; knot < x; knot++)
      nodes.push(knot, y);
    if (x > nodes.at(-2)! || y > nodes.at(-1)!)
      nodes.push(Math.max(x, nodes.at(-2)!), y);
  };
  edgeTerms(problem, positions).forEach((term, j) => {
    let mass = 0;
    if (term === 0) add(positions[j], j + 1);
    else
      eachGain(problem, j, positions[j], positions[j + 1], (from, to, a, b) => {
        for (let k = 0; k <= cuts; k++) {
          const part = massOf(
            ((to - from) * k) / cuts,
            a,
            k === cuts ? b : a + ((b - a) * k) / cuts,
          );
          const x = k === cuts ? to : from + ((to - from) * k) / cuts;
          add(x, j + Math.min(1, (mass + part) / term));
        }
        mass += massOf(to - from, a, b);
      });
    add(positions[j + 1], j + 1);
  });
  return Float64Array.from(nodes);
}

/** In each block the rises, or the falls, keep pace; other edges pass while the partner waits. */
function pathThroughRuns(
  { first, second }: Problem,
  corners: number[][],
): Path {
  const nodes = [0, 0];
  for (let k = 1; k < corners.length; k++) {
    let [x, y] = corners[k - 1];
    const [endX, endY] = corners[k];
    const [one, other] = [
      riseAndFall(first, x, endX),
      riseAndFall(second, y, endY),
    ];
    const kind = one[0] * other[0] >= one[1] * other[1] ? 0 : 1;
    const shareOf = ({ u }: Srv, position: number, total: number): number => {
      const root = u[Math.floor(position)];
      return (kind === 0 ? root > 0 : root < 0) ? (root * root) / total : 0;
    };
    while (x < endX || y < endY) {
      const rateX = x < endX ? shareOf(first, x, one[kind]) : 0;
      const rateY = y < endY ? shareOf(second, y, other[kind]) : 0;
      const [nextX, nextY] = [Math.floor(x) + 1, Math.floor(y) + 1];
      const [leftX, leftY] = [rateX * (nextX - x), rateY * (nextY - y)];
      const bothFlat =
        x < endX &&
        y < endY &&
        first.u[nextX - 1] === 0 &&
        second.u[nextY - 1] === 0;
      if (
        bothFlat ||
        (leftX > 0 && leftY > 0 && Math.abs(leftX - leftY) < 1e-14)
      )
        [x, y] = [nextX, nextY];
      else if (x < endX && (rateX === 0 || y === endY)) x = nextX;
      else if (rateY === 0 || x === endX) y = nextY;
      else if (leftX < leftY)
        [x, y] = [nextX, Math.min(nextY, y + leftX / rateY)];
      else [x, y] = [Math.min(nextX, x + leftY / rateX), nextY];
      nodes.push(x, y);
    }
  }
  return Float64Array.from(nodes);
}

export async function solveContinuum(
  run: Run,
  problems: Problem[],
  penalty: number,
  effort: Effort,
  precision: Precision,
): Promise<Match[]> {
  const runsIn = onceEach((srv) => turningPoints(srv).length - 1);
  const byRuns = problems.map(({ first, second }) => {
    if (first.dimension > 1 || penalty > 0) return false;
    if (runsIn(first) * runsIn(second) <= MOST_RUN_PAIRS) return true;
    run.warn(
      "Some functions turn too often for the exact recursion; their distances come from a grid search, and may be slightly high.",
    );
    return false;
  });
  const penalised = onceEach((srv) =>
    penalty > 0 ? withTime(srv, Math.sqrt(penalty)) : srv,
  );
  const others = problems
    .filter((_, i) => !byRuns[i])
    .map(({ first, second }) => ({
      first: penalised(first),
      second: penalised(second),
    }));
  const corners = await matchRuns(
    run,
    problems.filter((_, i) => byRuns[i]),
    precision,
  );
  const positions = await placeVertices(run, others, effort, precision);
  let placed = 0;
  return problems.map((problem, i) =>
    measurePath(
      problem,
      byRuns[i]
        ? pathThroughRuns(problem, corners[i - placed])
        : pathThrough(others[placed], positions[placed++]),
    ),
  );
}
