/** Works out what a table's times are, and reads them. */
import { findColumn } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import type { CodeColumn } from "../recordings/codes.js";
import { firstColumn } from "../recordings/names.js";
import type { Batch, Rows, Selection } from "../rows.js";
import { readNumber } from "../text/numbers.js";
import type { Placed } from "./clock.js";
import { combinedTimes } from "./combined.js";
import { findOrder } from "./date-order.js";
import { clockOf } from "./dated.js";
import { hasOwnClock, holdsDates } from "./day-reader.js";
import { DATE_NAMES, firstCell, timeColumns } from "./names.js";
import { numericTimes } from "./numeric.js";
import {
  HOUR,
  looksLikeDate,
  orderWords,
  readStamp,
  splitTimeOfDay,
} from "./stamps.js";
import { isDate } from "./typed.js";

export { firstCell, timeColumns } from "./names.js";
export { AN_HOUR } from "./numeric.js";

/** Its columns come last in a scan's texts and numbers. */
export interface TimeColumn extends Selection {
  column: number;
  /** For people: the columns used, how they are read and why, and on whose clock. */
  about: { columns: string[]; reading: string; clock?: string };
  /** Whether the times have dates. Without `place`, `read` then gives wall clocks and offsets, and else hours. */
  isDated: boolean;
  read(batch: Batch): Float64Array[];
  /** Further columns that help to place a row, such as the number of its day. */
  codes?: CodeColumn[];
  /** From all that `read` gave for one subject, and then the codes, to hours. */
  place?(columns: Float64Array[], id: string): Placed;
}

type TimeOptions = ReadOptions & { time?: string; value?: string | string[] };

async function datesWithTimes(
  rows: Rows,
  column: number,
  options: ReadOptions,
): Promise<TimeColumn> {
  const isTyped = rows.stamps?.has(column);
  const first = isTyped ? "" : await firstCell(rows, column);
  const order = isTyped
    ? "ymd"
    : (options.dateOrder ?? (await findOrder(rows, [column], options)));
  const clock = clockOf(rows, column, first, options);
  return {
    texts: [],
    numbers: [],
    stamp: { column, order },
    column,
    about: {
      columns: [rows.names[column]],
      reading: isTyped
        ? "dates with times, as the file types them"
        : `dates with times${orderWords(first, order)}`,
      clock: clock.name,
    },
    isDated: true,
    read: ({ numbers }) => numbers.slice(-2),
    place: clock.place,
  };
}

function timesWithoutDates(
  rows: Rows,
  column: number,
  reading: string,
): TimeColumn {
  return {
    texts: [],
    numbers: [],
    stamp: { column },
    column,
    about: { columns: [rows.names[column]], reading },
    isDated: false,
    read: ({ numbers }) => [numbers.at(-2)!.map((time) => time / HOUR)],
  };
}

/** The column of dates that goes with times of day, or -1. */
async function datesBeside(rows: Rows, column: number): Promise<number> {
  for (const name of [...DATE_NAMES, "day"]) {
    const date = firstColumn(rows, name);
    if (date < 0 || date === column) continue;
    if (name === "date" || (await holdsDates(rows, date))) return date;
  }
  return -1;
}

/** Of the columns that their names suggest, those that are needed and serve nothing else. */
async function chosenColumns(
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
  return taken < 0 ? columns : columns.slice(0, taken);
}

/** Undefined if the table has no times. */
export async function findTimes(
  rows: Rows,
  options: TimeOptions,
): Promise<TimeColumn | undefined> {
  const columns = await chosenColumns(rows, options);
  if (columns.length === 0) return undefined;
  if (columns.length > 1) return combinedTimes(rows, columns, options);
  const [column] = columns;
  const kind = rows.stamps?.get(column);
  if (isDate(kind)) return datesWithTimes(rows, column, options);
  const first = kind ? "" : await firstCell(rows, column);
  if (!kind) {
    const number = readNumber(first, rows.notation);
    if (number !== undefined)
      return numericTimes(rows, column, number, options);
    if (!readStamp(first))
      return looksLikeDate(first) || !splitTimeOfDay(first).date
        ? datesWithTimes(rows, column, options)
        : numericTimes(rows, column, NaN, options);
  }
  const date = await datesBeside(rows, column);
  if (date >= 0) return combinedTimes(rows, [date, column], options);
  const isDuration =
    kind === "duration" || /[a-z]/i.test(splitTimeOfDay(first).date);
  return timesWithoutDates(
    rows,
    column,
    isDuration ? "durations, in hours" : "times of day",
  );
}
