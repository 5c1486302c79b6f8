/** Frames and location estimators on the sphere, Scealy and Wood (2019), Section 4.1. */
import { checkVector } from "../../data/angles.js";
import { InputError } from "../../data/errors.js";
import {
  columnMeans,
  eigenOf,
  normalised,
  product,
  type Rows,
  scatterOf,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { dot, range, sum } from "../../numerics/summaries.js";

/** H(mu) y. H is symmetric and orthogonal, with mu as its first column. */
export function reflect(mu: number[], y: number[]): number[] {
  // 1 + mu_1, which would cancel near the far pole. At that pole H is a plain mirror.
  const rest = mu.slice(1);
  const near = mu[0] > 0 ? 1 + mu[0] : dot(rest, rest) / (1 - mu[0]);
  const c = near > 0 ? y[0] + dot(rest, y.slice(1)) / near : 0;
  return y.map((x, j) => (j === 0 ? dot(mu, y) : mu[j] * c - x));
}

/** H*(mu)': the tangent axes at mu, as rows. */
export function tangentAxes(mu: number[]): Rows {
  return range(mu.length - 1).map((j) =>
    reflect(
      mu,
      mu.map((_, k) => Number(k === j + 1)),
    ),
  );
}

export function meanDirection(rows: Rows): number[] {
  const mean = columnMeans(rows);
  if (Math.hypot(...mean) > 1e-8) return normalised(mean);
  throw new InputError(
    "The directions cancel: they are too near uniform, or too evenly opposed, to have a mean.",
  );
}

/**
 * Equation (10), as rows: the mean direction, then the tangent axes by falling variance.
 * Each points to the side of positive skew, so that the frame turns with the data.
 */
export function momentAxes(rows: Rows): Rows {
  const mean = meanDirection(rows);
  const tangent = tangentAxes(mean);
  const { vectors } = eigenOf(scatterOf(rows.map((y) => times(tangent, y))));
  const axes = product(vectors, tangent).map((axis) =>
    sum(rows.map((y) => dot(axis, y) ** 3)) < 0 ? axis.map((x) => -x) : axis,
  );
  return [mean, ...axes];
}

/** The axes, as rows, of a frame that a caller gave as columns; or else the moment axes. */
export function axesFor(rows: Rows, frame: Rows | undefined): Rows {
  if (!frame) return momentAxes(rows);
  const p = rows[0].length;
  if (frame.length !== p)
    throw new InputError(`Option frame must have ${p} rows.`);
  const axes: Rows = [];
  for (const column of transpose(
    frame.map((row) => checkVector("A row of option frame", row, p)),
  )) {
    // Gram-Schmidt takes out the rounding of printed numbers.
    const axis = normalised(
      axes.reduce(
        (rest, other) => rest.map((x, j) => x - dot(other, column) * other[j]),
        column,
      ),
    );
    if (!(Math.hypot(...axis.map((x, j) => x - column[j])) < 0.01))
      throw new InputError("Option frame must have orthonormal columns.");
    axes.push(axis);
  }
  if (dot(axes[0], meanDirection(rows)) <= 0)
    throw new InputError(
      "The first column of option frame must point towards the data.",
    );
  return axes;
}

/** Weiszfeld's iteration. The floor keeps it finite on a data point. */
function weiszfeld(
  rows: Rows,
  distance: (y: number[], centre: number[]) => number,
  finish: (x: number[]) => number[],
): number[] {
  let centre = finish(columnMeans(rows));
  for (let step = 0, move = 1; step < 2000 && move > 1e-11; step++) {
    const total = centre.map(() => 0);
    let weights = 0;
    for (const y of rows) {
      const weight = 1 / Math.max(distance(y, centre), 1e-12);
      weights += weight;
      y.forEach((x, j) => (total[j] += weight * x));
    }
    const next = finish(total.map((x) => x / weights));
    move = chord(next, centre);
    centre = next;
  }
  return normalised(centre);
}

function chord(a: number[], b: number[]): number {
  return Math.sqrt(a.reduce((total, x, j) => total + (x - b[j]) ** 2, 0));
}

/** The point of space with the least total distance, scaled to length 1. */
export function spatialMedian(rows: Rows): number[] {
  return weiszfeld(rows, chord, (x) => x);
}

/** The direction with the least total arc. Its weights are 1 / sin(arc). */
export function sphericalMedian(rows: Rows): number[] {
  const sine = (y: number[], centre: number[]): number => {
    const length = chord(y, centre);
    return length > 2 - 1e-12 ? 1 : length * Math.sqrt(1 - length ** 2 / 4);
  };
  return weiszfeld(rows, sine, normalised);
}
