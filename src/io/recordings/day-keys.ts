/** Reads the cells that say which day a row of a day table is. */
import type { ReadOptions } from "../options.js";
import type { Rows } from "../rows.js";
import { firstCell } from "../time/column.js";
import { findOrder } from "../time/date-order.js";
import { dayNumber } from "../time/day-reader.js";
import { DAY, looksLikeStamp, readStamp } from "../time/stamps.js";
import { weekdayNamed } from "../time/weekdays.js";
import type { CodeColumn } from "./codes.js";
import { countsFromSunday, weekdayIn } from "./day-columns.js";

/** A cell that is not understood gives NaN, which matters only among several days. */
export interface DayKey extends CodeColumn {
  /**
   * Dates give days since 1970, and weekdays 1 for Monday. A "cycle" is weekdays
   * whose numbering is not known.
   */
  kind: "date" | "number" | "weekday" | "cycle";
}

export async function weekdayKey(rows: Rows, column: number): Promise<DayKey> {
  const isFromSunday = countsFromSunday(rows);
  const wanted = "a day of the week";
  if (isFromSunday || weekdayNamed(await firstCell(rows, column)) > 0) {
    const decode = (cell: string): number => weekdayIn(cell, isFromSunday);
    return { column, kind: "weekday", decode, wanted };
  }
  return { column, kind: "cycle", decode: dayNumber, wanted };
}

/** A column called day may hold dates, numbers or the names of weekdays. */
export async function dayKey(
  rows: Rows,
  column: number,
  options: ReadOptions,
): Promise<DayKey> {
  const first = await firstCell(rows, column);
  if (weekdayNamed(first) > 0) return weekdayKey(rows, column);
  if (!looksLikeStamp(first) && !/^(19|20)\d{6}$/.test(first))
    return {
      column,
      kind: "number",
      decode: dayNumber,
      wanted: "the number of a day",
    };
  const order = options.dateOrder ?? (await findOrder(rows, [column], options));
  const decode = (cell: string): number => {
    const stamp = readStamp(cell, order);
    return stamp?.time === 0 ? stamp.midnight / DAY : NaN;
  };
  const wanted =
    "a date like the others, without a time of day. Check it, and --date-order";
  return { column, kind: "date", decode, wanted };
}
