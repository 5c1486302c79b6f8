/** Recognises a table with a row for each subject-day, and a column for each epoch. */
import { warn } from "../options.js";
import type { CurveOptions } from "../read-curves.js";
import { isUnnamed, type Rows } from "../rows.js";
import { AN_HOUR, timeColumns } from "../time/column.js";
import { usualStep } from "../time/days.js";
import { timedColumns, timeIn } from "../wide-curves.js";
import { firstColumn } from "./codes.js";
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
const ID_NAME =
  /^(e|p|sub|subj|subject|participant|person|patient|animal)[ _.]?(id)?$/i;

/** Undefined unless the columns are minutes, or a day in another known unit. */
function epochHours(
  rows: Rows,
  epochs: number[],
  hasDays: boolean,
  { timeUnit }: CurveOptions,
): Float64Array | undefined {
  const name = rows.names[epochs[0]];
  const times = Float64Array.from(epochs, (c) => timeIn(rows.names[c], rows));
  const first = times.reduce((least, time) => Math.min(least, time));
  const last = times.reduce((most, time) => Math.max(most, time));
  const isCount =
    times.every(Number.isInteger) && last - first + 1 === times.length;
  // A few columns such as min0, min30 and min60 are a curve in its own unit.
  const areMinutes = /^min(ute)?s?[ _.]?\d/i.test(name)
    ? hasDays || times.length >= MINUTES_A_DAY
    : hasDays && times.length === MINUTES_A_DAY && first <= 1;
  if (isCount && areMinutes && (timeUnit ?? "minutes") === "minutes")
    return times.map((time) => (time - Math.min(first, 1)) / 60);
  const perHour = AN_HOUR[(timeUnit ?? "hours") as keyof typeof AN_HOUR];
  const t = name.includes(":") ? times : times.map((time) => time / perHour);
  return hasDays && first >= 0 && fitsADay(t) && t.some((hour) => hour > 12)
    ? t
    : undefined;
}

export function fitsADay(t: Float64Array): boolean {
  const times = t.toSorted();
  return times.at(-1)! - times[0] + usualStep(times) / 2 < 24;
}

/** A column of ids by another name. The rows of a folder's file need none. */
function otherId(rows: Rows, known: number[], options: CurveOptions): number {
  const named = rows.names.findIndex((name) => ID_NAME.test(name));
  if (named >= 0 || rows.subject) return named;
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
  id: number,
  options: CurveOptions,
): DayTable | undefined {
  if (options.wide === false || rows.names.length < LEAST_EPOCHS) return;
  if (options.value || firstColumn(rows, "value", "activity") >= 0) return;
  const epochs = timedColumns(rows, id);
  if (epochs.length < LEAST_EPOCHS) return;
  const [time] = timeColumns(rows, options.time);
  const day = time ?? firstColumn(rows, "calendar_date", ...DAY_NAMES);
  const weekday = firstColumn(rows, ...WEEKDAY_NAMES);
  // Beside a column of times, columns with numbers for names may be subjects.
  const areEpochs = /^min(ute)?s?[ _.]?\d|:/i.test(rows.names[epochs[0]]);
  if (time !== undefined && id < 0 && !areEpochs) return;
  const t = epochHours(rows, epochs, Math.max(day, weekday) >= 0, options);
  if (!t) return;
  if (id < 0 && Math.max(day, weekday) >= 0)
    id = otherId(rows, [...epochs, day, weekday], options);
  else if (id < 0) id = rows.names.findIndex((name) => ID_NAME.test(name));
  return { id, epochs, t, day, weekday: weekday === day ? -1 : weekday };
}
