/** Whether the columns that are named like a date and a clock go together. */
import { findColumn } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import { firstColumn } from "../recordings/names.js";
import type { Rows } from "../rows.js";
import { readNumber } from "../text/numbers.js";
import { hasOwnClock, holdsDates } from "./day-reader.js";
import { cellsByDay, glance, GLANCED_ROWS } from "./glance.js";
import { DATE_NAMES, firstCell, timeColumns } from "./names.js";
import { looksLikeDate, parseDate, readStamp, splitStamp } from "./stamps.js";

export type TimeOptions = ReadOptions & {
  time?: string;
  value?: string | string[];
};

/** The days from which spreadsheets, Python, SAS and Unix count. */
const DAYS_ZERO = [
  "1899-12-30",
  "1899-12-31",
  "1900-01-01",
  "1904-01-01",
  "1960-01-01",
  "1970-01-01",
].map(Date.parse);

const GENE = /^clock$/i;

/** The column of dates that goes with times of day, or -1. */
export async function datesBeside(rows: Rows, column: number): Promise<number> {
  for (const name of [...DATE_NAMES, "day"]) {
    const date = firstColumn(rows, name);
    if (date < 0 || date === column) continue;
    if (name === "date" || (await holdsDates(rows, date))) return date;
  }
  return -1;
}

/** A stamp's midnight in either order of day and month. */
function midnightsOf(stamp: string): number[] {
  const { date } = splitStamp(stamp);
  return [parseDate(date, "dmy"), parseDate(date, "mdy")].filter(isFinite);
}

/** Whether stamps are times of day that a program put on a date of its own choosing. */
export async function hasDummyDate(
  rows: Rows,
  date: number,
  column: number,
): Promise<boolean> {
  if (!(await holdsDates(rows, date))) return false;
  const own = midnightsOf(await firstCell(rows, column));
  const given = midnightsOf(await firstCell(rows, date));
  if (given.some((midnight) => own.includes(midnight))) return false;
  const seen = await glance(rows, [date, column]);
  const dates = new Set(seen.map(([, stamp]) => splitStamp(stamp).date));
  if (own.some((midnight) => DAYS_ZERO.includes(midnight)))
    return dates.size === 1 || [...dates].every((x) => /1899|1900/.test(x));
  // R's strptime takes the day on which it runs. Then the other dates go on as the clock falls.
  const isMidnight = ([day, stamp]: string[], i: number): boolean =>
    i > 0 &&
    midnightsOf(day)[0] - midnightsOf(seen[i - 1][0])[0] > 0 &&
    splitStamp(stamp).time < splitStamp(seen[i - 1][1]).time;
  const isRecord = /^date$/i.test(rows.names[date]) && given.length > 0;
  return isRecord && dates.size === 1 && seen.some(isMidnight);
}

/** `days` are each day's cells. CLOCK is also a gene, whose numbers neither rise through a day nor are round. */
function isLikeAClock(rows: Rows, column: number, days: string[][]): boolean {
  const first = days[0]?.[0] ?? "";
  if (rows.stamps?.has(column)) return true;
  if (readNumber(first, rows.notation) === undefined)
    return Boolean(readStamp(first)) || looksLikeDate(first);
  const numbers = days.map((cells) =>
    cells.map((cell) => readNumber(cell, rows.notation) ?? NaN),
  );
  if (numbers.flat().some((x) => x < 0)) return false;
  if (!GENE.test(rows.names[column])) return true;
  const rises = (day: number[]): boolean =>
    day.every((x, i) => !(x < day[i - 1]));
  const isRound = (x: number): boolean => x <= 2400 && x % 0.25 === 0;
  return (
    (numbers.some((day) => day.length > 1) && numbers.every(rises)) ||
    numbers.flat().every(isRound)
  );
}

/** In a large table that is sorted by time, the first rows are all of one date and of different subjects. */
async function datesRepeat(
  rows: Rows,
  date: number,
  days: string[][],
): Promise<boolean> {
  if (days.some((cells) => cells.length > 1)) return true;
  if (days.length < GLANCED_ROWS) return false;
  return new Set((await glance(rows, [date])).flat()).size === 1;
}

/** Of the columns that their names suggest, those that are needed and serve nothing else. */
export async function chosenColumns(
  rows: Rows,
  options: TimeOptions,
): Promise<number[]> {
  const columns = timeColumns(rows, options.time);
  if (options.time !== undefined || columns.length < 2) return columns;
  const values = [options.value ?? []]
    .flat()
    .map((name) => findColumn(rows.names, name));
  const taken = columns.findIndex((column) => values.includes(column));
  if (await hasOwnClock(rows, columns[0])) return [columns[0]];
  const free = taken < 0 ? columns : columns.slice(0, taken);
  const [date, clock] = free;
  const isDated = date === firstColumn(rows, ...DATE_NAMES);
  const isInDoubt = isDated || GENE.test(rows.names[clock]);
  if (free.length < 2 || !isInDoubt) return free;
  const days = await cellsByDay(rows, date, clock, options);
  // Only dates can stand alone.
  if (!isLikeAClock(rows, clock, days)) return isDated ? [date] : [];
  if (!isDated || (await datesRepeat(rows, date, days))) return free;
  const names = free.map((column) => rows.names[column]);
  if (new Set(days.flat()).size > 1 || options.isRhythm)
    warn(
      options,
      `No subject has two rows on one date, so the dates alone are the times. To add column ${names[1]}, give --time ${names.join()}; otherwise --time ${names[0]}.`,
    );
  return [date];
}
