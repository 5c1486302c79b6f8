/** From columns that flag rows to spans of marked time. */
import { isRising } from "../../data/curves.js";
import {
  type Mark,
  type MarkedSpan,
  MARKS,
  type RecordingNotes,
} from "../../data/recording-notes.js";
import type { Batch, Rows, Runs } from "../rows.js";
import { usualStep } from "../time/days.js";
import { type CodeColumn, eachRun } from "./codes.js";

/** Its code is 1 for a row that is marked for `reason`, and `ASLEEP` for one that is scored so. */
export interface MarkColumn extends CodeColumn {
  reason?: Mark;
  scoresSleep?: boolean;
}

export const ASLEEP = 2;
const STATES = [...MARKS, "asleep"] as const;
type Span = Omit<MarkedSpan, "reason"> & { reason: (typeof STATES)[number] };

/** For each row, bit k is set if it has `STATES[k]`. `texts` start with the columns'. */
export function marksIn(
  rows: Rows,
  batch: Batch,
  texts: Runs[],
  columns: MarkColumn[],
): Float64Array {
  const marks = new Float64Array(batch.count);
  columns.forEach((column, k) => {
    eachRun(rows, batch, texts[k], column, (code, from, to) => {
      if (code !== 1 && code !== ASLEEP) return;
      const bit = 1 << STATES.indexOf(code === 1 ? column.reason! : "asleep");
      for (let row = from; row < to; row++) marks[row] |= bit;
    });
  });
  return marks;
}

/** A step this many times the usual one leaves out at least one epoch. */
const GAP = 1.5;

/** The times in order, each once, with the marks of all rows at that time. */
function byTime(t: Float64Array, marks: Float64Array): Float64Array[] {
  if (isRising(t)) return [t, marks];
  const marksAt = new Map<number, number>();
  t.forEach((time, i) => marksAt.set(time, marksAt.get(time)! | marks[i]));
  const times = Float64Array.from(marksAt.keys()).sort();
  return [times, times.map((time) => marksAt.get(time)!)];
}

/** Spans do not overlap: a row with several marks has the first of `STATES`. */
function spansOf(t: Float64Array, marks: Float64Array): Span[] {
  const spans: Span[] = [];
  // A lone row is given a minute.
  const step = usualStep(t) || 1 / 60;
  for (let i = 0; i < t.length; i++) {
    if (marks[i] === 0) continue;
    let first = 0;
    while (!(marks[i] & (1 << first))) first++;
    const reason = STATES[first];
    const to = t[i + 1] - t[i] < GAP * step ? t[i + 1] : t[i] + step;
    const last = spans[spans.length - 1];
    if (last?.to === t[i] && last.reason === reason) last.to = to;
    else spans.push({ from: t[i], to, reason });
  }
  return spans;
}

/** Flags of quality alone say nothing of wear, so they give no empty list. */
export function markedSpans(
  t: Float64Array,
  marks: Float64Array,
  columns: MarkColumn[],
): Pick<RecordingNotes, "marked" | "asleep"> {
  const [times, merged] = byTime(t, marks);
  const spans = spansOf(times, merged);
  const marked = spans.filter(
    (span): span is MarkedSpan => span.reason !== "asleep",
  );
  const asleep = spans
    .filter(({ reason }) => reason === "asleep")
    .map(({ from, to }) => ({ from, to }));
  const recordsWear = columns.some(
    ({ reason }) => reason && reason !== "poor-quality",
  );
  return {
    marked: marked.length > 0 || recordsWear ? marked : undefined,
    asleep: columns.some(({ scoresSleep }) => scoresSleep) ? asleep : undefined,
  };
}
