/** Closes a spline SRV p: its gap, the integral of p |p|, becomes zero. */
import { cholesky, solveCholesky } from "../../numerics/cholesky.js";
import { compositeGauss, type Rule } from "../../numerics/quadrature.js";
import type { SplineBasis } from "../../numerics/splines.js";
import { dot, range } from "../../numerics/summaries.js";

/** Nodes for each knot interval. |p| has a near kink where the curve almost stops. */
export const SMOOTH_NODES = 12;

interface Gap {
  gap: number[];
  length: number;
  /** For each coordinate of the gap: the integrals of B_b (|p| I + p p' / |p|). */
  slopes: Float64Array[];
}

function gapOf(
  basis: SplineBasis,
  { nodes, weights }: Rule,
  coefficients: Float64Array,
): Gap {
  const d = coefficients.length / basis.size;
  const values = basis.evaluate(coefficients, nodes, 0, d);
  const local = new Float64Array(basis.degree + 1);
  const gap = Array<number>(d).fill(0);
  const slopes = range(d).map(() => new Float64Array(coefficients.length));
  let length = 0;
  nodes.forEach((t, i) => {
    const p = values.subarray(i * d, (i + 1) * d);
    const norm = Math.sqrt(dot(p, p));
    if (norm === 0) return;
    const first = basis.nonzero(t, local);
    length += weights[i] * norm * norm;
    for (let r = 0; r < d; r++) {
      gap[r] += weights[i] * p[r] * norm;
      for (let c = 0; c < d; c++) {
        const slope =
          weights[i] * ((r === c ? norm : 0) + (p[r] * p[c]) / norm);
        local.forEach(
          (b, k) =>
            (slopes[r][((first + k) % basis.size) * d + c] += b * slope),
        );
      }
    }
  });
  return { gap, length, slopes };
}

/**
 * The closed spline nearest to `free`, by Newton steps on the constraint. It is the
 * limit of a growing penalty on the gap. `solve` applies the inverse of the metric.
 */
export function closeSpline(
  basis: SplineBasis,
  free: Float64Array,
  solve: (right: Float64Array) => Float64Array = (right) => right,
): Float64Array {
  const rule = compositeGauss(
    basis.knots,
    basis.degree === 0 ? 1 : SMOOTH_NODES,
  );
  let current = free;
  for (let step = 0; step < 60; step++) {
    const { gap, length, slopes } = gapOf(basis, rule, current);
    // The first steps also move along the constraint, towards the free fit.
    const anchor = step < 8 ? free : current;
    if (step >= 8 && Math.hypot(...gap) <= 1e-13 * length) break;
    const directions = slopes.map(solve);
    const lower = cholesky(
      slopes.flatMap((row) => directions.map((column) => dot(row, column))),
      gap.length,
    );
    if (!lower) break;
    const moved = anchor.map((x, k) => x - current[k]);
    const multipliers = solveCholesky(
      lower,
      gap.map((g, r) => g + dot(slopes[r], moved)),
    );
    current = anchor.map((x, k) =>
      directions.reduce(
        (rest, column, r) => rest - multipliers[r] * column[k],
        x,
      ),
    );
  }
  return current;
}
