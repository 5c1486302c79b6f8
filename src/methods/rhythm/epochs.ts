/** Finds the epoch of a recording whose printed times are rounded. */
import { median } from "../../numerics/summaries.js";

export interface EpochGrid {
  /** Hours. */
  epoch: number;
  /** The first row's time, snapped to a whole second if it is that close. */
  origin: number;
  stretches: Stretch[];
}

/** Consecutive rows in consecutive epochs. */
export interface Stretch {
  row: number;
  /** The first row's time, in epochs since the origin. */
  start: number;
  length: number;
}

const SECOND = 1 / 3600;
/** Times printed to three decimals of an hour are this far out. */
const ROUNDING = 5.1e-4;
const STEPS_SAMPLED = 101;

/** The usual step between rising times, or 0 if they never rise. */
export function typicalStep(t: Float64Array): number {
  const stride = Math.ceil(t.length / STEPS_SAMPLED);
  const steps: number[] = [];
  for (let i = 1; i < t.length; i += stride) {
    while (i < t.length - 1 && t[i] === t[i - 1]) i++;
    if (t[i] > t[i - 1]) steps.push(t[i] - t[i - 1]);
  }
  return steps.length > 0 ? median(steps) : 0;
}

/** The mean of the steps near `rough`; their rounding errors cancel. */
function refineStep(t: Float64Array, rough: number): number {
  let total = 0;
  let count = 0;
  for (let i = 1; i < t.length; i++) {
    const step = t[i] - t[i - 1];
    if (step < 0.6 * rough || step > 1.6 * rough) continue;
    total += step;
    count++;
  }
  return total / count;
}

function snapTo(t: Float64Array, epoch: number): EpochGrid | undefined {
  const tolerance = Math.min(epoch / 4, ROUNDING);
  const origin =
    [epoch, SECOND]
      .map((unit) => unit * Math.round(t[0] / unit))
      .find((candidate) => Math.abs(candidate - t[0]) <= tolerance) ?? t[0];
  const stretches: Stretch[] = [];
  for (let row = 0; row < t.length;) {
    const start = Math.round((t[row] - origin) / epoch);
    const length = lengthOnGrid(
      t,
      row,
      origin + start * epoch,
      epoch,
      tolerance,
    );
    if (length === 0) return undefined;
    stretches.push({ row, start, length });
    row += length;
  }
  return { epoch, origin, stretches };
}

function lengthOnGrid(
  t: Float64Array,
  row: number,
  time: number,
  epoch: number,
  tolerance: number,
): number {
  const most = t.length - row;
  let length = 0;
  while (
    length < most &&
    Math.abs(t[row + length] - (time + length * epoch)) <= tolerance
  )
    length++;
  return length;
}

/** The grid on which sorted times lie, or undefined if they are irregular. */
export function findGrid(t: Float64Array): EpochGrid | undefined {
  const rough = typicalStep(t);
  const attempt = (epoch: number): EpochGrid | undefined =>
    epoch > 0 ? snapTo(t, epoch) : undefined;
  const inSeconds = (step: number): number => Math.round(step / SECOND) / 3600;
  // Whole minutes are the usual case, and rounding cannot hide them.
  const grid = attempt(Math.round(60 * rough) / 60);
  if (grid || rough === 0) return grid;
  const step = refineStep(t, rough);
  return (
    attempt(inSeconds(step)) ??
    attempt(step) ??
    // With many gaps the usual step can be two or three epochs.
    attempt(inSeconds(step / 2)) ??
    attempt(inSeconds(step / 3))
  );
}

/** The epoch in seconds, without the error of its trip through hours. */
export function secondsOf(grid: EpochGrid | undefined): number | null {
  return grid ? +(3600 * grid.epoch).toPrecision(9) : null;
}

/** Each row's time in epochs since the origin. */
export function epochIndices(
  { stretches }: EpochGrid,
  rows: number,
): Int32Array {
  const indices = new Int32Array(rows);
  for (const { row, start, length } of stretches) {
    for (let i = 0; i < length; i++) indices[row + i] = start + i;
  }
  return indices;
}

/** Calls `visit` for each piece of a stretch that lies within one cycle of bins. */
export function eachPiece(
  { stretches }: EpochGrid,
  bins: number,
  visit: (row: number, bin: number, length: number, cycle: number) => void,
  firstBin = 0,
): void {
  for (const { row, start, length } of stretches) {
    for (let done = 0; done < length;) {
      const position = firstBin + start + done;
      const piece = Math.min(length - done, bins - (position % bins));
      visit(row + done, position % bins, piece, Math.floor(position / bins));
      done += piece;
    }
  }
}
