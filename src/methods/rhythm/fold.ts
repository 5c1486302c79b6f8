/**
 * Folds a recording onto one period. For any periodic curve f,
 * RSS = within + sum of count (mean - f)^2 over the bins, exactly.
 */
import { TWO_PI } from "../../numerics/angles.js";
import { Recent } from "../../runtime/recent.js";
import { eachPiece, type EpochGrid, epochIndices } from "./epochs.js";
import type { Recording } from "./recording.js";

/** The bins' phases. Subjects with the same epoch share one. */
export interface Phases {
  /** Radians since the origin. */
  angle: Float64Array;
  /** Their cosines and sines, from f64: a device never sees a multi-day time. */
  columns: [cos: Float64Array, sin: Float64Array];
}

export interface Folded {
  /** The time of phase 0: the first row's. So a shift in time changes no fit. */
  origin: number;
  period: number;
  phases: Phases;
  /** Whether rows share bins. If not, bin i is row i. */
  isBinned: boolean;
  n: number;
  count: Float64Array;
  /** Each bin's mean of (y - centre) / scale, or 0 if it is empty. */
  mean: Float64Array;
  centre: number;
  scale: number;
  /** Sums of squares within bins and in all, in the units of y. */
  within: number;
  total: number;
}

interface Piece {
  row: number;
  bin: number;
  length: number;
}

function phasesAt(angle: Float64Array): Phases {
  return { angle, columns: [angle.map(Math.cos), angle.map(Math.sin)] };
}

const known = new Recent<number, Phases>(128);

export function evenPhases(bins: number): Phases {
  return known.obtain(bins, () =>
    phasesAt(new Float64Array(bins).map((_, b) => (TWO_PI * b) / bins)),
  );
}

/** The epochs in a period, if that is a whole number and folding pays. */
function binsFor({ grid, y }: Recording, period: number): number | undefined {
  if (!grid) return undefined;
  const bins = Math.round(period / grid.epoch);
  const isWhole = Math.abs(period / grid.epoch - bins) < 1e-9 * bins;
  return isWhole && bins <= 4 * y.length ? bins : undefined;
}

export function fold(recording: Recording, period: number): Folded {
  const { t, y, grid } = recording;
  const n = y.length;
  const bins = binsFor(recording, period);
  const origin = grid?.origin ?? t[0];
  const both = new Float64Array(2 * (bins ?? n));
  const [count, mean] = [both.subarray(0, bins ?? n), both.subarray(bins ?? n)];
  let within = 0;
  let phases: Phases;
  if (bins) {
    within = accumulate(y, grid!, count, mean);
    phases = evenPhases(bins);
  } else {
    count.fill(1);
    mean.set(y);
    const indices = grid && epochIndices(grid, n);
    const hours = (i: number): number =>
      indices ? indices[i] * grid.epoch : t[i] - origin;
    phases = phasesAt(t.map((_, i) => TWO_PI * ((hours(i) / period) % 1)));
  }
  const { centre, between } = spread(count, mean, n);
  const total = within + between;
  const scale = Math.sqrt(total / n);
  standardise(count, mean, centre, scale);
  return {
    origin,
    period,
    phases,
    isBinned: Boolean(bins),
    n,
    count,
    mean,
    centre,
    scale,
    within,
    total,
  };
}

/** Fills the counts and means, and returns the sum of squares within bins. */
function accumulate(
  y: Float64Array,
  grid: EpochGrid,
  count: Float64Array,
  mean: Float64Array,
): number {
  const pieces: Piece[] = [];
  eachPiece(grid, count.length, (row, bin, length) => {
    pieces.push({ row, bin, length });
    // A count is the running sum of these steps.
    count[bin]++;
    if (bin + length < count.length) count[bin + length]--;
  });
  // Two passes, so that no digits are lost: the means, then the deviations.
  for (const piece of pieces) addRows(y, mean, piece);
  for (let b = 0, rows = 0; b < count.length; b++) {
    count[b] = rows += count[b];
    if (rows > 0) mean[b] /= rows;
  }
  let within = 0;
  for (const piece of pieces) within += squaresAbout(y, mean, piece);
  return within;
}

/** These two loops take rows in fours, which halves their time in V8. */
function addRows(
  y: Float64Array,
  sums: Float64Array,
  { row, bin, length }: Piece,
): void {
  let i = row | 0;
  let b = bin | 0;
  for (const last = row + length - 3; i < last; i += 4, b += 4) {
    sums[b] += y[i];
    sums[b + 1] += y[i + 1];
    sums[b + 2] += y[i + 2];
    sums[b + 3] += y[i + 3];
  }
  while (i < row + length) sums[b++] += y[i++];
}

function squaresAbout(
  y: Float64Array,
  mean: Float64Array,
  { row, bin, length }: Piece,
): number {
  let squares = 0;
  let i = row | 0;
  let b = bin | 0;
  for (const last = row + length - 3; i < last; i += 4, b += 4) {
    squares +=
      (y[i] - mean[b]) ** 2 +
      (y[i + 1] - mean[b + 1]) ** 2 +
      (y[i + 2] - mean[b + 2]) ** 2 +
      (y[i + 3] - mean[b + 3]) ** 2;
  }
  while (i < row + length) squares += (y[i++] - mean[b++]) ** 2;
  return squares;
}

function standardise(
  count: Float64Array,
  mean: Float64Array,
  centre: number,
  scale: number,
): void {
  for (let b = 0; b < mean.length; b++)
    mean[b] = count[b] > 0 ? (mean[b] - centre) / scale : 0;
}

function spread(
  count: Float64Array,
  mean: Float64Array,
  n: number,
): { centre: number; between: number } {
  let sum = 0;
  for (let b = 0; b < mean.length; b++) sum += count[b] * mean[b];
  const centre = sum / n;
  let between = 0;
  for (let b = 0; b < mean.length; b++)
    between += count[b] * (mean[b] - centre) ** 2;
  return { centre, between };
}

/** The residual sum of squares in f64, of a standardised curve given by bin. */
export function rssOf(
  { count, mean, scale, within }: Folded,
  curve: Float64Array,
): number {
  let between = 0;
  for (let b = 0; b < mean.length; b++)
    between += count[b] * (mean[b] - curve[b]) ** 2;
  return within + scale * scale * between;
}

/** The sum of squares of a standardised curve about the mean of y. */
export function explainedBy(
  { count, scale }: Folded,
  curve: Float64Array,
): number {
  let squares = 0;
  for (let b = 0; b < curve.length; b++) squares += count[b] * curve[b] ** 2;
  return scale * scale * squares;
}

export function occupiedBins({ count }: Folded): number {
  let occupied = 0;
  for (let b = 0; b < count.length; b++) if (count[b] > 0) occupied++;
  return occupied;
}
