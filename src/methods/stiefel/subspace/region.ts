/** Views of a subspace in two dimensions, and credible regions in them. */
import { eigenOf, type Rows } from "../../../numerics/row-matrices.js";
import { range, sum } from "../../../numerics/summaries.js";

/** The two directions in which a symmetric matrix is largest in absolute value. */
export function viewOf(matrix: Rows): Rows {
  const { values, vectors } = eigenOf(matrix);
  return range(values.length)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .slice(0, 2)
    .map((j) => vectors[j]);
}

/** Andrew's monotone chain, on points in order of x. */
function hullOf(points: Rows): Rows {
  const half = (ordered: Rows): Rows => {
    const chain: Rows = [];
    for (const c of ordered) {
      while (chain.length >= 2) {
        const [a, b] = [chain[chain.length - 2], chain[chain.length - 1]];
        if ((b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]))
          break;
        chain.pop();
      }
      chain.push(c);
    }
    return chain.slice(0, -1);
  };
  return [...half(points), ...half([...points].reverse())];
}

/** A polygon of (axis angle, log eigenvalue ratio or first eigenvalue), by peeling convex hulls. */
export function regionOf(
  entries: number[][],
  axis: "ratio" | "first",
  level: number,
): Rows {
  const doubled = entries.map(([a, b, c]) => Math.atan2(2 * c, a - b));
  const centre = Math.atan2(
    sum(doubled.map(Math.sin)),
    sum(doubled.map(Math.cos)),
  );
  let points = entries
    .map(([a, b, c], i) => {
      const first = (a + b + Math.hypot(a - b, 2 * c)) / 2;
      const angle =
        (doubled[i] -
          2 * Math.PI * Math.round((doubled[i] - centre) / (2 * Math.PI))) /
        2;
      return [
        angle,
        axis === "first"
          ? first
          : Math.log(first / Math.max(a + b - first, 1e-12 * first)),
      ];
    })
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  for (;;) {
    const hull = new Set(hullOf(points));
    if (hull.size === 0 || points.length - hull.size < level * entries.length)
      return [...hull];
    points = points.filter((point) => !hull.has(point));
  }
}
