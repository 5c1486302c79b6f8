/** A recording in longer epochs, which start on the clock. */
import type { Recording } from "../recording.js";

/** The bins that hold a row. Bin b has the rows from `firstRow[b]` up to `firstRow[b + 1]`. */
export interface Bins {
  /** Hours: the length of a bin, and each one's start. */
  width: number;
  t: Float64Array;
  mean: Float64Array;
  firstRow: (bin: number) => number;
}

export const MINUTE = 1 / 60;

/** Rows that are no shorter than `width` are their own bins. */
export function inBins(
  { t, y, step }: Pick<Recording, "t" | "y" | "step">,
  width: number,
): Bins {
  if (step >= width * (1 - 1e-6))
    return { width: step, t, mean: y, firstRow: (bin) => bin };
  const starts = new Float64Array(t.length);
  const mean = new Float64Array(t.length);
  const firstRows = new Int32Array(t.length + 1);
  // A row's middle decides, so that a rounded time cannot fall in the bin before.
  const middle = step / 2;
  let count = 0;
  for (let row = 0; row < t.length; count++) {
    const bin = Math.floor((t[row] + middle) / width);
    const end = (bin + 1) * width - middle;
    const first = row;
    let total = 0;
    do total += y[row++];
    while (row < t.length && t[row] < end);
    starts[count] = bin * width;
    mean[count] = total / (row - first);
    firstRows[count + 1] = row;
  }
  return {
    width,
    t: starts.slice(0, count),
    mean: mean.slice(0, count),
    firstRow: (bin) => firstRows[bin],
  };
}

/** The bins from `from` up to `to`. */
export interface Span {
  from: number;
  to: number;
}

/** The longest spans over which `holds` is true, from `from` up to `to`. */
export function spansWhere(
  { from, to }: Span,
  holds: (index: number) => boolean,
): Span[] {
  const spans: Span[] = [];
  for (let i = from; i < to; i++) {
    if (!holds(i)) continue;
    const first = i;
    while (i < to && holds(i)) i++;
    spans.push({ from: first, to: i });
  }
  return spans;
}

export const lengthOf = ({ from, to }: Span): number => to - from;

/** Cuts rising times wherever one follows the last by more than `hours`. */
export function unbrokenSpans(t: Float64Array, hours: number): Span[] {
  const spans: Span[] = [];
  let from = 0;
  for (let i = 1, n = t.length; i < n; i++) {
    if (t[i] - t[i - 1] <= hours) continue;
    spans.push({ from, to: i });
    from = i;
  }
  return t.length > 0 ? [...spans, { from, to: t.length }] : [];
}
