/** The sampler's axes and unit of length, and the way to and from Helmert rows. */
import { InputError } from "../../../data/errors.js";
import type { Landmarks } from "../../../data/landmarks.js";
import { badOption } from "../../../data/options.js";
import { type Points, sizeOf } from "../../../kernels/shape/points.js";
import {
  normalised,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { dot, indexOfLeast, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  centred,
  distance,
  helmertMatrix,
  rowsOf,
  scaled,
  turned,
} from "../configurations.js";
import { generalised } from "../superimpose.js";
import type { ShapeRegressionOptions } from "./types.js";

export interface Frame {
  dimension: number;
  anchors: number[];
  /** The unit of length inside the sampler. */
  size: number;
  /** The Procrustes mean on the anchors' axes, in the user's units. */
  mean: Points;
  shapes: Points[];
  toHelmert(points: Points): Points;
  toLandmarks(rows: ArrayLike<number>): Points;
}

export const minus = (a: number[], b: number[], share = 1): number[] =>
  a.map((x, d) => x - share * b[d]);

/** The two landmarks furthest apart, and the one furthest from their line. */
function wideTriangle(mean: Rows): number[] {
  const reach = mean.map((a) => Math.max(...mean.map((b) => distance(a, b))));
  const one = indexOfLeast(reach.map((x) => -x));
  const other = indexOfLeast(mean.map((b) => -distance(mean[one], b)));
  const ends = [one, other].sort(
    (a, b) => dot(mean[b], mean[b]) - dot(mean[a], mean[a]),
  );
  const line = normalised(minus(mean[one], mean[other]));
  const heights = mean.map((point, l) => {
    const arm = minus(point, mean[one]);
    return ends.includes(l) ? Infinity : dot(arm, line) ** 2 - dot(arm, arm);
  });
  return [...ends, indexOfLeast(heights)];
}

/** The rotation after which the first two Helmert rows are lower triangular. */
function axesOf([a, b, c]: Rows, planar: boolean): number[] {
  const x = normalised(minus(b, a));
  const arm = minus(c, a);
  const height = planar ? [-x[1], x[0], 0] : minus(arm, x, dot(arm, x));
  if (!planar && Math.hypot(...height) < 1e-4 * distance(a, b))
    throw new InputError(
      "The anchor landmarks lie on a line, so the rotations are not identified.",
    );
  const y = normalised(height);
  const z = range(3).map(
    (d) => x[(d + 1) % 3] * y[(d + 2) % 3] - x[(d + 2) % 3] * y[(d + 1) % 3],
  );
  return transpose([x, y, z]).flat();
}

export async function frameOf(
  run: Run,
  { labels, dimension, configurations }: Landmarks,
  named: ShapeRegressionOptions["anchors"],
): Promise<Frame> {
  const planar = dimension === 2;
  const specimens = configurations.map(({ points }) => centred(points));
  const { mean } = await generalised(run, specimens, { planar, scale: false });
  const rows = rowsOf(mean, 3);
  const anchors =
    named?.map((label) => labels.indexOf(String(label))) ?? wideTriangle(rows);
  if (anchors.length !== 3 || new Set(anchors).size < 3 || anchors.includes(-1))
    throw badOption("anchors", named, "three different landmarks");
  const order = [...new Set([...anchors, ...range(labels.length)])];
  const contrasts = helmertMatrix(labels.length).map((row) =>
    labels.map((_, l) => row[order.indexOf(l)]),
  );
  const size = sizeOf(mean);
  const apply =
    (matrix: Rows, factor: number) =>
    (x: ArrayLike<number>): Points => {
      const out = new Float64Array(3 * matrix.length);
      matrix.forEach((row, r) => {
        for (let l = 0; l < row.length; l++)
          for (let d = 0; d < 3; d++) out[3 * r + d] += row[l] * x[3 * l + d];
      });
      return scaled(out, factor);
    };
  const toHelmert = apply(contrasts, 1 / size);
  return {
    dimension,
    anchors,
    size,
    mean: turned(
      mean,
      axesOf(
        anchors.map((l) => rows[l]),
        planar,
      ),
    ),
    shapes: specimens.map(toHelmert),
    toHelmert,
    toLandmarks: apply(transpose(contrasts), size),
  };
}
