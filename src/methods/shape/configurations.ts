/** Checked landmark configurations, and their geometry. */
import { InputError } from "../../data/errors.js";
import {
  type Landmarks,
  type LandmarksInput,
  requireComplete,
  toLandmarks,
} from "../../data/landmarks.js";
import { checkInteger } from "../../data/options.js";
import { type Points, sizeOf } from "../../kernels/shape/points.js";
import { matrixOf, type Rows } from "../../numerics/row-matrices.js";

export function nameOf({ id, t }: { id: string; t?: number }): string {
  return `Subject ${id}${t === undefined ? "" : ` at time ${t}`}`;
}

/** Complete configurations in 2 or 3 dimensions, with no two landmarks in one place. */
export function checkLandmarks(input: LandmarksInput): Landmarks {
  const landmarks = toLandmarks(input);
  const { labels, dimension, configurations } = landmarks;
  if (dimension !== 2 && dimension !== 3)
    throw new InputError(
      `Landmarks need 2 or 3 coordinates, not ${dimension}.`,
    );
  if (labels.length < 3)
    throw new InputError(
      `A shape needs at least 3 landmarks, not ${labels.length}.`,
    );
  requireComplete(landmarks);
  const xs = new Float64Array(labels.length);
  for (const configuration of configurations) {
    const pair = coincident(configuration.points, xs);
    if (pair)
      throw new InputError(
        `${nameOf(configuration)}: landmarks ${labels[pair[0]]} and ${labels[pair[1]]} coincide. Correct them, or leave out the subject or one of the two.`,
      );
  }
  return landmarks;
}

/** Two landmarks in one place, if there are any. `xs` is room for the first coordinates. */
function coincident(points: Rows, xs: Float64Array): number[] | undefined {
  let squares = 0;
  for (let a = 0; a < points.length; a++) {
    xs[a] = points[a][0];
    for (let d = 0; d < points[a].length; d++)
      squares += (points[a][d] - points[0][d]) ** 2;
  }
  const tiny = 1e-10 * Math.sqrt(squares);
  for (let a = 1; a < xs.length; a++)
    for (let b = 0, x = xs[a]; b < a; b++)
      if (Math.abs(x - xs[b]) <= tiny && distance(points[a], points[b]) <= tiny)
        return [b, a];
  return undefined;
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i] - b[i]) ** 2;
  return Math.sqrt(squares);
}

const SLAB = 2 ** 16;
let slab = new Float64Array(0);
let used = 0;

/** Zeros cut from a shared slab: thousands of small buffers cost more than the fits do. */
function zeros(length: number): Points {
  if (used + length > slab.length) {
    slab = new Float64Array(Math.max(SLAB, length));
    used = 0;
  }
  used += length;
  return slab.subarray(used - length, used);
}

export function centred(rows: Rows): Points {
  const points = zeros(3 * rows.length);
  for (let d = 0; d < rows[0].length; d++) {
    let total = 0;
    for (let l = 0; l < rows.length; l++) total += rows[l][d];
    for (let l = 0; l < rows.length; l++)
      points[3 * l + d] = rows[l][d] - total / rows.length;
  }
  return points;
}

export function rowsOf(points: ArrayLike<number>, dimension: number): Rows {
  const rows: Rows = Array(points.length / 3);
  for (let l = 0, e = 0; l < rows.length; l++, e += 3)
    rows[l] =
      dimension === 2
        ? [points[e], points[e + 1]]
        : [points[e], points[e + 1], points[e + 2]];
  return rows;
}

export function scaled(points: Points, factor: number): Points {
  const out = zeros(points.length);
  for (let e = 0; e < out.length; e++) out[e] = factor * points[e];
  return out;
}

export function unit(points: Points): Points {
  return scaled(points, 1 / sizeOf(points));
}

/** Points times a 3 x 3 matrix, given row after row, and a factor. `out` may be `points`. */
export function turned(
  points: Points,
  r: number[],
  factor = 1,
  out = zeros(points.length),
): Points {
  for (let e = 0; e < points.length; e += 3) {
    const x = factor * points[e];
    const y = factor * points[e + 1];
    const z = factor * points[e + 2];
    out[e] = x * r[0] + y * r[3] + z * r[6];
    out[e + 1] = x * r[1] + y * r[4] + z * r[7];
    out[e + 2] = x * r[2] + y * r[5] + z * r[8];
  }
  return out;
}

export function addTo(
  total: Points,
  weight: number,
  points: ArrayLike<number>,
): Points {
  for (let e = 0; e < total.length; e++) total[e] += weight * points[e];
  return total;
}

/** The sum of weight(i) times list[i]. */
export function combination(
  list: ArrayLike<number>[],
  weight: (i: number) => number,
): Points {
  const total = zeros(list[0].length);
  list.forEach((points, i) => addTo(total, weight(i), points));
  return total;
}

/** The root of the summed squared distances from the centroid. */
export function centroidSize(points: number[][]): number {
  return sizeOf(centred(checkLandmarks([points]).configurations[0].points));
}

/** The k - 1 orthonormal contrasts that remove position. */
export function helmertMatrix(landmarks: number): number[][] {
  checkInteger("landmarks", landmarks, { min: 2 });
  return matrixOf(landmarks - 1, landmarks, (row, column) => {
    const j = row + 1;
    return (column < j ? -1 : column === j ? j : 0) / Math.sqrt(j * (j + 1));
  });
}
