/** On which day of a subject's record each of its rows is, counted from 0. */
import { InputError } from "../../data/errors.js";
import { range } from "../../numerics/summaries.js";
import { cellError, type Rows } from "../rows.js";
import { DAY } from "../time/stamps.js";
import { weekdayAfter, weekdayAt } from "../time/weekdays.js";
import type { DayKey } from "./day-keys.js";
import { fitsADay } from "./day-table.js";

/** 0 to 6. Where the week starts makes no difference. */
const daysBetween = (from: number, to: number): number =>
  weekdayAfter(1, to - from) - 1;

/**
 * Weekdays follow each other in the file's order, and wrap around. Rows that fit one
 * week only in another order were shuffled: the week then starts after its longest
 * gap, or with the first row.
 */
function daysFromWeekdays(weekdays: number[]): number[] {
  const days = [0];
  for (let k = 1; k < weekdays.length; k++)
    days.push(days[k - 1] + (daysBetween(weekdays[k - 1], weekdays[k]) || 7));
  const areDistinct = new Set(weekdays).size === weekdays.length;
  if (days.at(-1)! < 7 || !areDistinct) return days;
  const from = (start: number): number[] =>
    weekdays.map((weekday) => daysBetween(start, weekday));
  return weekdays
    .map(from)
    .reduce((best, other) =>
      Math.max(...other) < Math.max(...best) ? other : best,
    );
}

function daysFromNumbers(numbers: number[]): number[] {
  const first = numbers.reduce((least, number) => Math.min(least, number));
  return numbers.map((number) => number - first);
}

/** A row's line, and what its cell of each key gave. */
interface DayRow {
  line: number;
  keys: Float64Array;
}

function daysOf(rows: Rows, [key]: DayKey[], own: DayRow[]): number[] {
  // A lone row needs no number, so a covariate may be called day.
  if (!key || (own.length === 1 && key.kind !== "date"))
    return range(own.length);
  const cells = own.map(({ line, keys: [cell] }) => {
    if (!Number.isNaN(cell)) return cell;
    throw cellError(rows, line, key.column, `it should be ${key.wanted}`);
  });
  return key.kind === "date" || key.kind === "number"
    ? daysFromNumbers(cells)
    : daysFromWeekdays(cells);
}

function weekdayOf(keys: DayKey[], first: DayRow): number | undefined {
  const k = keys.findIndex(({ kind }) => kind === "date" || kind === "weekday");
  const cell = first.keys[k];
  return (keys[k]?.kind === "date" ? weekdayAt(cell * DAY) : cell) || undefined;
}

/** The day of each of a subject's rows, by the first key, and the weekday of day 0. */
export function placeDays(
  rows: Rows,
  { keys, t }: { keys: DayKey[]; t: Float64Array },
  id: string,
  own: DayRow[],
): { days: number[]; weekday?: number } {
  const secondRow = (row: number, problem: string): InputError =>
    new InputError(
      `${rows.source}, ${rows.unit} ${own[row].line}: subject ${id} has a second row${problem}.`,
    );
  if (own.length > 1 && !fitsADay(t))
    throw secondRow(
      1,
      ", but a row is longer than a day. Save it with a column of times",
    );
  const days = daysOf(rows, keys, own);
  const again = days.findIndex((day, row) => days.indexOf(day) < row);
  if (again >= 0)
    throw secondRow(
      again,
      " for one day. Give each visit its own id, or check --id",
    );
  return { days, weekday: weekdayOf(keys, own[days.indexOf(0)]) };
}
