/** Works out what a table's times are, and reads them. */
import type { ReadOptions } from "../options.js";
import type { CodeColumn } from "../recordings/codes.js";
import { firstColumn } from "../recordings/names.js";
import type { Batch, Rows, Selection } from "../rows.js";
import { readNumber } from "../text/numbers.js";
import type { Placed } from "./clock.js";
import { combinedTimes } from "./combined.js";
import { findOrder } from "./date-order.js";
import { clockOf } from "./dated.js";
import {
  checkingTwelveHours,
  holdsMarkers,
  markersBeside,
  withMarkers,
} from "./half-days.js";
import {
  chosenColumns,
  datesBeside,
  hasDummyDate,
  type TimeOptions,
} from "./joining.js";
import { DAY_NAMES, firstCell } from "./names.js";
import { numericTimes } from "./numeric.js";
import { findPackedClock, isPackedClock } from "./packed-clocks.js";
import { packedDates } from "./packed-dates.js";
import { unitBelowAnHour } from "./parts.js";
import {
  HOUR,
  looksLikeDate,
  orderWords,
  readStamp,
  splitTimeOfDay,
} from "./stamps.js";
import { isDate } from "./typed.js";

export { firstCell, timeColumns } from "./names.js";
export { AN_HOUR, isPlainUnit } from "./numeric.js";

/** Its columns come last in a scan's texts and numbers. */
export interface TimeColumn extends Selection {
  column: number;
  /** For people: the columns used, how they are read and why, and on whose clock. */
  about: { columns: string[]; reading: string; clock?: string };
  /** Whether the times have dates. Without `place`, `read` then gives wall clocks and offsets, and else hours. */
  isDated: boolean;
  /** Whether undated numbers are known to be times of day. */
  isClock?: boolean;
  read(batch: Batch): Float64Array[];
  /** Further columns that help to place a row, such as the number of its day. */
  codes?: CodeColumn[];
  /** From all that `read` gave for one subject, and then the codes, to hours. */
  place?(columns: Float64Array[], id: string): Placed;
}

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

/** Numbers may be dates or clocks without their marks. `isClock` if an AM or PM shows it. */
async function fromNumbers(
  rows: Rows,
  column: number,
  first: number,
  isClock: boolean,
  options: TimeOptions,
): Promise<TimeColumn> {
  const dates =
    !options.timeUnit && (await packedDates(rows, column, first, options));
  if (dates) return dates;
  const date = await datesBeside(rows, column);
  const day = date >= 0 ? date : firstColumn(rows, ...DAY_NAMES);
  const timeUnit =
    options.timeUnit ??
    (await findPackedClock(
      rows,
      [day === column ? -1 : day, column],
      isClock,
      options,
    ));
  return date >= 0 && (isClock || isPackedClock(timeUnit))
    ? combinedTimes(rows, [date, column], { ...options, timeUnit })
    : numericTimes(rows, column, first, { ...options, timeUnit });
}

async function fromOneColumn(
  rows: Rows,
  column: number,
  isClock: boolean,
  options: TimeOptions,
): Promise<TimeColumn> {
  const kind = rows.stamps?.get(column);
  const first = kind ? "" : await firstCell(rows, column);
  const number = kind ? undefined : readNumber(first, rows.notation);
  if (number !== undefined)
    return fromNumbers(rows, column, number, isClock, options);
  const isTimeOfDay = kind ? !isDate(kind) : Boolean(readStamp(first));
  if (
    !kind &&
    !isTimeOfDay &&
    !looksLikeDate(first) &&
    splitTimeOfDay(first).date
  )
    return numericTimes(rows, column, NaN, options);
  const date = await datesBeside(rows, column);
  if (date >= 0 && (isTimeOfDay || (await hasDummyDate(rows, date, column))))
    return combinedTimes(rows, [date, column], options);
  if (!isTimeOfDay) return datesWithTimes(rows, column, options);
  const isDuration =
    kind === "duration" || /[a-z]/i.test(splitTimeOfDay(first).date);
  return timesWithoutDates(
    rows,
    column,
    isDuration ? "durations, in hours" : "times of day",
  );
}

/** Undefined if the table has no times. */
export async function findTimes(
  rows: Rows,
  options: TimeOptions,
): Promise<TimeColumn | undefined> {
  const columns = await chosenColumns(rows, options);
  if (columns.length === 0) return undefined;
  const isMarkerNamed =
    columns.length > 1 && (await holdsMarkers(rows, columns.at(-1)!));
  const hour = columns.find((c) => /^h(h|our)?$/i.test(rows.names[c]));
  const markers = isMarkerNamed
    ? columns.pop()!
    : await markersBeside(rows, hour ?? columns.at(-1)!);
  const timeUnit =
    options.timeUnit ??
    (columns.length === 2 && !unitBelowAnHour(rows.names[columns[1]])
      ? await findPackedClock(rows, columns, true, options)
      : undefined);
  const time =
    columns.length > 1
      ? await combinedTimes(rows, columns, { ...options, timeUnit })
      : await fromOneColumn(rows, columns[0], markers >= 0, options);
  return markers >= 0
    ? withMarkers(rows, time, markers)
    : checkingTwelveHours(rows, time, options);
}
