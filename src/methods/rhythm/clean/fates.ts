/** Decides, row by row, what is dropped and why. */
import { InputError } from "../../../data/errors.js";
import { type MarkedSpan, MARKS } from "../../../data/recording-notes.js";
import { firstAtLeast } from "../../../numerics/summaries.js";
import type { Recording } from "../recording.js";
import {
  inBins,
  lengthOf,
  MINUTE,
  type Span,
  spansWhere,
  unbrokenSpans,
} from "./bins.js";
import { choiPeriods, troianoPeriods } from "./count-rules.js";
import type { CleanSettings } from "./settings.js";
import { stillPeriods } from "./stillness.js";
import { type Reason, REASONS } from "./types.js";
import type { Signal } from "./units.js";

/** Each row's fate: 0 if it is kept, or else 1 + its reason's place in `REASONS`. */
export class Fates {
  /** Allocated when the first row is dropped. */
  codes?: Uint8Array;
  readonly dropped = REASONS.map(() => 0);

  constructor(readonly recording: Recording) {}

  /** The first reason for which a row is dropped stands. */
  drop({ from, to }: Span, reason: Reason): void {
    const codes = (this.codes ??= new Uint8Array(this.recording.t.length));
    const place = REASONS.indexOf(reason);
    for (let row = from; row < to; row++) {
      if (codes[row] !== 0) continue;
      codes[row] = place + 1;
      this.dropped[place]++;
    }
  }

  keptIn({ from, to }: Span): number {
    const { codes } = this;
    if (!codes) return to - from;
    let kept = 0;
    for (let row = from; row < to; row++) kept += Number(codes[row] === 0);
    return kept;
  }

  /** The rows whose times are at least `from` and below `to`, however they were rounded. */
  rowsBetween(from: number, to: number): Span {
    const { t, step, grid } = this.recording;
    const margin = grid ? Math.min(step / 4, 1e-3) : 0;
    return {
      from: firstAtLeast(t, from - margin),
      to: firstAtLeast(t, to - margin),
    };
  }

  /** The rows of each clock day that has any. Day 0 starts at t = 0. */
  *days(): Iterable<Span & { day: number }> {
    const { t } = this.recording;
    for (let from = 0; from < t.length;) {
      let day = Math.floor(t[from] / 24);
      if (this.rowsBetween(0, 24 * (day + 1)).to <= from) day++;
      const to = Math.max(from + 1, this.rowsBetween(0, 24 * (day + 1)).to);
      yield { from, to, day };
      from = to;
    }
  }
}

export function dropMarked(fates: Fates, marked: MarkedSpan[]): void {
  const isSpan = (span: MarkedSpan): boolean =>
    span?.from <= span?.to && MARKS.includes(span.reason);
  if (!Array.isArray(marked) || !marked.every(isSpan))
    throw new InputError(
      `Subject ${fates.recording.id}: marked must be a list of { from, to, reason }, with a reason among ${MARKS.join(", ")}.`,
    );
  for (const mark of MARKS) {
    for (const { from, to, reason } of marked)
      if (reason === mark) fates.drop(fates.rowsBetween(from, to), reason);
  }
}

/** Runs of zeros of at least `minutes`. A gap ends a run. */
function zeroRuns({ t, y, step }: Recording, minutes: number): Span[] {
  return unbrokenSpans(t, 1.5 * step)
    .flatMap((rows) => spansWhere(rows, (row) => y[row] === 0))
    .filter(
      // The last epoch's own length, and half a step for rounded times.
      ({ from, to }) => t[to - 1] - t[from] + 1.5 * step >= minutes / 60,
    );
}

function checkSuitsCountRule(
  { id, step }: Recording,
  { unit }: Signal,
  rule: string,
): void {
  const way = "Use clean auto, or give option unit if they are counts.";
  if (unit !== "counts" && unit !== null)
    throw new InputError(
      `Option clean ${rule} is a rule for activity counts, but the unit of subject ${id} is "${unit}". ${way}`,
    );
  if (step > 1.01 * MINUTE)
    throw new InputError(
      `Option clean ${rule} needs epochs of at most 60 seconds, but subject ${id} has ${Math.round(3600 * step)}. Use clean auto.`,
    );
}

/** Hours. With longer epochs, a day's stillness is a handful of rows. */
const LONGEST_STILL_EPOCH = 1.01;

/** The rows in which, by the chosen rule, the device was not worn. */
export function unwornRows(
  recording: Recording,
  signal: Signal,
  settings: CleanSettings,
): Span[] | "never-worn" {
  const { clean, nonWear, isDaily } = settings;
  const { step, y } = recording;
  if (!(step > 0) || y.every((value) => value === y[0]))
    return nonWear > 0 ? zeroRuns(recording, nonWear) : [];
  const isCountRule = clean === "choi" || clean === "troiano";
  if (!isCountRule && nonWear > 0) return zeroRuns(recording, nonWear);
  const seeksStillness =
    clean === "auto" &&
    isDaily &&
    signal.isMovement &&
    step <= LONGEST_STILL_EPOCH;
  if (!isCountRule && !seeksStillness) return [];
  const bins = inBins(recording, MINUTE);
  const rowsOf = ({ from, to }: Span): Span => ({
    from: bins.firstRow(from),
    to: bins.firstRow(to),
  });
  if (!isCountRule)
    return stillPeriods(bins, signal.unit)?.map(rowsOf) ?? "never-worn";
  checkSuitsCountRule(recording, signal, clean);
  const counts = bins.mean.map(
    (mean, b) => mean * lengthOf(rowsOf({ from: b, to: b + 1 })),
  );
  const rule = clean === "choi" ? choiPeriods : troianoPeriods;
  return unbrokenSpans(bins.t, 1.5 * MINUTE)
    .flatMap((minutes) => rule(counts, minutes, settings))
    .map(rowsOf);
}

/** `weekday` is that of day 0, from 1 (Monday). */
export function dropOtherDays(
  fates: Fates,
  kind: "weekdays" | "weekends",
  weekday: number | undefined,
): void {
  if (![1, 2, 3, 4, 5, 6, 7].includes(weekday!))
    throw new InputError(
      `Option days needs the day of the week, but subject ${fates.recording.id} has no dates. Give the day on which the times start with option startDay.`,
    );
  for (const rows of fates.days()) {
    const isWeekend = (((weekday! - 1 + rows.day) % 7) + 7) % 7 >= 5;
    if (isWeekend !== (kind === "weekends")) fates.drop(rows, "other-days");
  }
}
