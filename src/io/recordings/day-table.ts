/** Recognises a table with a row for each subject-day, and a column for each epoch. */
import { warn } from "../options.js";
import type { CurveOptions } from "../curve-layouts.js";
import { isUnnamed, type Rows } from "../rows.js";
import { AN_HOUR, timeColumns } from "../time/column.js";
import { acrossDays, usualStep } from "../time/days.js";
import { timedColumns, timeIn } from "../wide-curves.js";
import { firstColumn, hasUsualValues, idByName } from "./names.js";
import { DAY_NAMES, WEEKDAY_NAMES } from "./day-columns.js";
import { formatMarks } from "./mark-columns.js";

/** Columns are -1 where the table has none. */
export interface DayTable {
  id: number;
  epochs: number[];
  /** The epochs' hours. */
  t: Float64Array;
  /** Dates or the days' numbers. */
  day: number;
  weekday: number;
}

const MINUTES_A_DAY = 1440;
/** Fewer columns than hours are more likely samples than a monitor's day. */
const LEAST_EPOCHS = 24;
/** Part of a day, such as the waking hours, has at least this many minutes. */
const LEAST_MINUTES = 480;
const MINUTE_NAME = /^min(ute)?s?[ _.]?\d/i;

/** MIN1 is 00:00. A few columns such as min0 and min30 are a curve in its own unit. */
function fromMinutes(
  name: string,
  numbers: Float64Array,
  hasDays: boolean,
): Float64Array | undefined {
  const { length } = numbers;
  const [first] = numbers.toSorted();
  const isCount =
    Number.isInteger(first) &&
    numbers.toSorted().every((number, k) => number === first + k);
  const areMinutes = MINUTE_NAME.test(name)
    ? length >= (hasDays ? LEAST_MINUTES : MINUTES_A_DAY)
    : hasDays && length === MINUTES_A_DAY && first <= 1;
  return isCount && areMinutes
    ? numbers.map((number) => (number - Math.min(first, 1)) / 60)
    : undefined;
}

/** Times of day, or numbers in option timeUnit, if they make up most of one day. */
function fromTimes(
  name: string,
  times: Float64Array,
  { timeUnit = "hours" }: CurveOptions,
): Float64Array | undefined {
  const perHour = AN_HOUR[timeUnit as keyof typeof AN_HOUR];
  // A row may run from noon to noon.
  const t = name.includes(":")
    ? acrossDays(times, { areCalendarDays: false, hasReplicates: false })
    : times.map((time) => time / perHour);
  const isDay = t.every((hour) => hour >= 0) && t.some((hour) => hour > 12);
  return isDay && fitsADay(t) ? t : undefined;
}

export function fitsADay(t: Float64Array): boolean {
  const times = t.toSorted();
  return times.at(-1)! - times[0] + usualStep(times) / 2 < 24;
}

/** The first column that serves nothing else. A folder's file needs none. */
function guessedId(rows: Rows, known: number[], options: CurveOptions): number {
  if (rows.subject) return -1;
  const used = new Set([...known, ...formatMarks(rows).map((m) => m.column)]);
  const first = rows.names.findIndex(
    (name, c) => !used.has(c) && !isUnnamed(name),
  );
  if (first >= 0)
    warn(
      options,
      `Column ${rows.names[first]} was read as the subjects' ids. Settle it with --id.`,
    );
  return first;
}

export function findDayTable(
  rows: Rows,
  givenId: number,
  options: CurveOptions,
): DayTable | undefined {
  if (options.wide === false || rows.names.length < LEAST_EPOCHS) return;
  if (options.value || hasUsualValues(rows)) return;
  const epochs = timedColumns(rows, givenId);
  if (epochs.length < LEAST_EPOCHS) return;
  const name = rows.names[epochs[0]];
  const id = givenId < 0 ? idByName(rows) : givenId;
  const date = firstColumn(rows, options.time ?? "date");
  const [time] = date < 0 ? timeColumns(rows, options.time) : [date];
  // Beside a column of times, columns with numbers for names may be subjects.
  const areEpochs = MINUTE_NAME.test(name) || name.includes(":");
  if (time !== undefined && !areEpochs && (id < 0 || date < 0)) return;
  const day = time ?? firstColumn(rows, "calendar_date", ...DAY_NAMES);
  const weekday = firstColumn(rows, ...WEEKDAY_NAMES);
  const hasDays = Math.max(day, weekday) >= 0;

  const times = Float64Array.from(epochs, (c) => timeIn(rows.names[c], rows));
  const mayBeMinutes = (options.timeUnit ?? "minutes") === "minutes";
  // Without ids or dates, each day of hours is a curve of its own.
  const mayBeTimes = hasDays && (id >= 0 || time !== undefined);
  const t =
    (mayBeMinutes ? fromMinutes(name, times, hasDays) : undefined) ??
    (mayBeTimes ? fromTimes(name, times, options) : undefined);
  if (!t) return;
  const known = [...epochs, day, weekday];
  return {
    id: id < 0 && hasDays ? guessedId(rows, known, options) : id,
    epochs,
    t,
    day,
    weekday: weekday === day ? -1 : weekday,
  };
}
