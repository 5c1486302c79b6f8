/** Reads the column, or columns, that say which day a row is on. */
import { isMissing } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import { type CodeColumn, codeNumber, codeText } from "../recordings/codes.js";
import type { Rows } from "../rows.js";
import { findOrder } from "./date-order.js";
import { firstCell } from "./names.js";
import { DAY, type DateOrder, looksLikeDate, readStamp } from "./stamps.js";

/** Gives milliseconds: since 1970 for dates, and since day 0 for numbers. */
export interface DayColumn extends CodeColumn {
  /** Only dates have one. */
  order?: DateOrder;
}

export async function holdsDates(rows: Rows, column: number): Promise<boolean> {
  const first = await firstCell(rows, column);
  return looksLikeDate(first) || /^(19|20)\d{6}$/.test(first);
}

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
  return {
    column,
    order,
    decode: (cell) => readStamp(cell, order)?.midnight,
    wanted: "a date like the others. Check it, and --date-order",
  };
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
