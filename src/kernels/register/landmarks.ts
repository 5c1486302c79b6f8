/** Landmarks and smooth values of resampled curves: shaders/register/landmarks.wesl. */
import shader from "../../../shaders/register/landmarks.wesl";
import { evenGrid } from "../../numerics/interpolation.js";
import type { Words } from "../../numerics/threefry.js";
import type { Run } from "../../runtime/run.js";
import { replicateNumbers, type Replicates } from "../bootstrap/replicate.js";
import { quadsIn } from "../packing.js";

/** The times in a table. */
const ROWS = 401;

/** A linear smoother at one time: weights for the values from `first` on. */
export interface Weights {
  first: number;
  weights: Float64Array;
}

export interface Window {
  from: number;
  to: number;
  weightsAt(time: number): Weights;
  /** 1 for a maximum or -1 for a minimum, then 1 if the ends count; or 0, a share and two earlier landmarks. */
  rule: number[];
}

/** For the curves of one grid. Times on the device run from 0 to 1 over `span`. */
export interface Tables {
  span: number[];
  columns: Float64Array[];
  descriptions: number[];
}

export interface Resampled {
  key: Words;
  tables: Tables;
  fitted: Float64Array;
  residuals: Float64Array;
}

export function tabulate(
  points: number,
  span: number[],
  windows: Window[],
): Tables {
  const length = span[1] - span[0];
  const descriptions: number[] = [];
  let quads = 0;
  const parts = windows.map(({ from, to, weightsAt, rule }) => {
    const rows = evenGrid(from, to, ROWS).map(weightsAt);
    const width = Math.max(
      ...rows.map(({ first, weights }) =>
        quadsIn((first % 4) + weights.length),
      ),
    );
    const [sign = 0, share = 0, left = 0, right = 0] = rule;
    descriptions.push(
      quads,
      width,
      (from - span[0]) / length,
      (to - from) / length / (ROWS - 1),
      sign,
      share,
      left,
      right,
    );
    quads += ROWS * (width + 1);
    return { rows, width };
  });
  const column = new Float64Array(4 * quads);
  let at = 0;
  for (const { rows, width } of parts) {
    for (const { first, weights } of rows) {
      column[at] = Math.min(first >> 2, quadsIn(points) - width);
      column.set(weights, at + 4 + first - 4 * column[at]);
      at += 4 * (width + 1);
    }
  }
  return { span, columns: [column], descriptions };
}

function launch(
  run: Run,
  curves: Resampled[],
  replicates: number,
  width: number,
  times?: Float64Array[],
): Promise<Replicates> {
  const samples = curves.map(({ key, tables, fitted, residuals }, i) => ({
    key,
    columns: tables.columns,
    response: fitted,
    residuals,
    start: tables.descriptions,
    penalty: times?.[i],
  }));
  return replicateNumbers(
    run,
    samples,
    { scheme: { kind: "residual" }, replicates },
    {
      program: {
        shader,
        constants: { ROWS: `${ROWS}u` },
        conditions: { LOCATE: !times },
      },
      width,
      spareQuads: () => ROWS,
      cost: ({ columns }) =>
        2 * columns[0].length * (times ? (2 * width) / ROWS : 1),
    },
  );
}

/** By curve, landmark and replicate. NaN where a landmark is missing. */
export async function locateLandmarks(
  run: Run,
  curves: Resampled[],
  replicates: number,
): Promise<Replicates> {
  const found = await launch(
    run,
    curves,
    replicates,
    curves[0].tables.descriptions.length / 8,
  );
  return found.map((marks, i) => {
    const [from, to] = curves[i].tables.span;
    return marks.map((times) =>
      times.map((x) => (x < 0 ? NaN : from + x * (to - from))),
    );
  });
}

/** The first table's smoother at `times`, which has each curve's, replicate after replicate. */
export function readSmooth(
  run: Run,
  curves: Resampled[],
  replicates: number,
  times: Float64Array[],
): Promise<Replicates> {
  const scaled = curves.map(({ tables: { span } }, i) =>
    times[i].map((x) => (x - span[0]) / (span[1] - span[0]) || 0),
  );
  return launch(run, curves, replicates, times[0].length / replicates, scaled);
}
