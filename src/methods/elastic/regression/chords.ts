/** The fit of a spline to a polygon's chords, which a bootstrap does millions of times. */
import type { SplineBasis } from "../../../numerics/splines.js";
import type { Timing } from "../placing.js";
import type { Polygon } from "../polygon.js";
import { addMoments, chordDesign, pointsOnGrid, type Solve } from "../rules.js";

/** All curves share the grid, so their coefficients are one matrix times their chords' SRVs. */
export function chordProjector(
  basis: SplineBasis,
  grid: number[],
  solve: Solve,
): (polygon: Polygon, timing: Timing) => Float64Array {
  const { size, periodic } = basis;
  const { times, weights } = chordDesign(grid);
  const influence = new Float64Array(times.length * size);
  times.forEach((time, k) => {
    // A chord e of width w has the SRV e / sqrt(w |e|).
    const one = {
      times: [time],
      weights: [weights[k]],
      values: [weights[k] ** -0.5],
    };
    influence.set(
      solve(addMoments(basis, one, new Float64Array(size))),
      k * size,
    );
  });
  return (polygon, timing) => {
    const d = polygon.dimension;
    const points = pointsOnGrid(polygon, timing, grid, periodic);
    const coefficients = new Float64Array(size * d);
    for (let k = 0; k < times.length; k++) {
      let squares = 0;
      for (let at = k * d; at < (k + 1) * d; at++) {
        points[at] = points[at + d] - points[at];
        squares += points[at] * points[at];
      }
      if (squares === 0) continue;
      const factor = 1 / Math.sqrt(Math.sqrt(squares));
      for (let c = 0; c < d; c++) {
        const root = factor * points[k * d + c];
        for (let b = 0; b < size; b++)
          coefficients[b * d + c] += influence[k * size + b] * root;
      }
    }
    return coefficients;
  };
}
