/** Reads the column, or columns, that say which day a row is on. */
import { isMissing } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import { type CodeColumn, codeNumber, codeText } from "../recordings/codes.js";
import type { Rows } from "../rows.js";
import { findOrder } from "./date-order.js";
import { firstCell } from "./names.js";
import {
  DAY,
  HOUR,
  type DateOrder,
  looksLikeDate,
  readStamp,
  splitStamp,
} from "./stamps.js";

/** Gives milliseconds: since 1970 for dates, and since day 0 for numbers. */
export interface DayColumn extends CodeColumn {
  /** Only dates have one. */
  order?: DateOrder;
}

export async function holdsDates(rows: Rows, column: number): Promise<boolean> {
  const first = await firstCell(rows, column);
  return looksLikeDate(first) || /^(19|20)\d{6}$/.test(first);
}

/** Whether the first dates differ in their time of day, and so need no hour beside them. */
export async function hasOwnClock(
  rows: Rows,
  column: number,
): Promise<boolean> {
  for await (const { texts } of rows.scan({ texts: [column], numbers: [] })) {
    const stamps = texts[0].cells.map(splitStamp);
    // Local midnights in UTC may be 23 hours apart on one date, at a change of the clock.
    return stamps.some(({ date, time }, k) => {
      const step = Math.abs(time - stamps[k - 1]?.time);
      return date === stamps[k - 1]?.date && step > 0 && step < 23 * HOUR;
    });
  }
  return false;
}

/** pandas writes dates to JSON as Unix milliseconds. These are from 1979 on. */
const isUnixDate = (cell: string): boolean => Number(cell) > 3e11;

/** A local midnight that was turned into UTC lies nearest to the date that was meant. */
const nearestMidnight = (instant: number): number =>
  DAY * Math.round(instant / DAY);

/** "3", "day 3" or "D3"; otherwise NaN. */
export function dayNumber(cell: string): number {
  const number = codeNumber(codeText(cell).replace(/^d(ay)?[ _]?(?=\d)/i, ""));
  return Number.isInteger(number) ? number! : NaN;
}

/** `columns` are the days and, where it helps to tell the order of dates, a clock. */
export async function dayColumn(
  rows: Rows,
  columns: number[],
  options: ReadOptions,
): Promise<DayColumn> {
  const [column] = columns;
  const wanted = "a date like the others. Check it, and --date-order";
  const first = await firstCell(rows, column);
  if (isUnixDate(first))
    return {
      column,
      order: "ymd",
      wanted,
      decode: (cell) =>
        isUnixDate(cell) ? nearestMidnight(Number(cell)) : undefined,
    };
  if (!(await holdsDates(rows, column)))
    return {
      column,
      decode: (cell) =>
        Number.isNaN(dayNumber(cell)) && !isMissing(cell)
          ? undefined
          : DAY * dayNumber(cell),
      wanted:
        "a date or the number of a day. Name the columns of times with --time",
    };
  const order = options.dateOrder ?? (await findOrder(rows, columns, options));
  const areMidnights =
    splitStamp(first).offset === 0 && !(await hasOwnClock(rows, column));
  const decode = (cell: string): number | undefined => {
    const stamp = readStamp(cell, order);
    return stamp && areMidnights
      ? nearestMidnight(stamp.midnight + stamp.time)
      : stamp?.midnight;
  };
  return { column, order, decode, wanted };
}

/**
 * Days of the week or of the month start again. If the numbers rise but for one
 * step from the last such day to the first, those after it are counted on, in place.
 */
export function countOn(days: Float64Array): void {
  const falls = (day: number, i: number): boolean => day < days[i - 1];
  const at = days.findIndex(falls);
  if (at < 0 || at !== days.findLastIndex(falls) || days.at(-1)! > days[0])
    return;
  const [last, next] = [days[at - 1] / DAY, days[at] / DAY];
  const isWeek = last - next === 6 && next <= 1;
  const isMonth = next === 1 && last >= 28 && last <= 31;
  if (isWeek || isMonth)
    for (let i = at; i < days.length; i++) days[i] += (last + 1 - next) * DAY;
}
