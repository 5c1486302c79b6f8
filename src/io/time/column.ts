/** Works out what a table's times are, and reads them. */
import { InputError } from "../../data/errors.js";
import { findColumn, isMissing, requireColumn } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import type { CodeColumn } from "../recordings/codes.js";
import {
  type Batch,
  cellError,
  lineOf,
  type Rows,
  type Selection,
} from "../rows.js";
import { readNumber } from "../text/numbers.js";
import type { Placed } from "./clock.js";
import { findOrder } from "./date-order.js";
import {
  readStamp,
  whyNoStamp,
  HOUR,
  looksLikeStamp,
  splitTimeOfDay,
} from "./stamps.js";

/** Its columns come last in a scan's texts and numbers. */
export interface TimeColumn extends Selection {
  column: number;
  /** For people: the columns used, how they are read and why, and on whose clock. */
  about: { columns: string[]; reading: string; clock?: string };
  /** Whether `read` gives wall clocks and offsets, rather than hours. */
  isDated: boolean;
  read(batch: Batch): Float64Array[];
  /** Further columns that help to place a row, such as the number of its day. */
  codes?: CodeColumn[];
  /** From all that `read` gave for one subject, and then the codes, to hours. */
  place?(columns: Float64Array[], id: string): Placed;
}

const NAMES = [
  "t",
  "time",
  "timestamp",
  "datetime",
  "date_time",
  "date time",
  "date",
];
export const AN_HOUR = { hours: 1, minutes: 60, seconds: 3600, days: 1 / 24 };

const IN_MILLISECONDS = {
  unix: (seconds: number) => 1000 * seconds,
  "unix-ms": (ms: number) => ms,
  // Day 25569 is 1 January 1970. Printed days are good to a second or so.
  excel: (days: number) => 1000 * Math.round(86_400 * (days - 25_569)),
};

/** The column of times, after the column of their dates if there is one. */
export function timeColumns(
  rows: Pick<Rows, "source" | "names">,
  time?: string,
): number[] {
  if (time === undefined) {
    const name = NAMES.find((known) => findColumn(rows.names, known) >= 0);
    return name ? [requireColumn(rows, name)] : [];
  }
  const names =
    findColumn(rows.names, time) >= 0 ? [time] : time.split(",").slice(0, 2);
  return names.map((name) => requireColumn(rows, name, "time"));
}

export async function firstCell(rows: Rows, column: number): Promise<string> {
  const early = rows.sample?.[0]?.[column] ?? "";
  if (!isMissing(early)) return early;
  for await (const { texts } of rows.scan({ texts: [column], numbers: [] })) {
    const cell = texts[0].cells.find((text) => !isMissing(text));
    if (cell) return cell;
  }
  return "";
}

/** From a column of stamps, one of times of day, or dates and then times of day. */
async function fromText(
  rows: Rows,
  columns: number[],
  isDated: boolean,
  options: ReadOptions,
): Promise<TimeColumn> {
  const column = columns.at(-1)!;
  const order = isDated
    ? (options.dateOrder ?? (await findOrder(rows, columns, options)))
    : undefined;
  const texts = columns.slice(0, -1);
  const read = (batch: Batch): Float64Array[] => {
    const [wall, offsets] = batch.numbers.slice(-2);
    if (!order) return [wall.map((time) => time / HOUR)];
    if (texts.length === 0) return [wall, offsets];
    const { cells, ends } = batch.texts.at(-1)!;
    for (let k = 0, row = 0; k < cells.length; k++) {
      const date = readStamp(cells[k], order);
      if (!date)
        throw cellError(
          rows,
          lineOf(batch, row),
          texts[0],
          whyNoStamp(cells[k]),
        );
      for (; row < ends[k]; row++) wall[row] += date.midnight;
    }
    return [wall, offsets];
  };
  const stamp = { column, order: texts.length > 0 ? undefined : order };
  const about = {
    columns: columns.map((c) => rows.names[c]),
    reading: isDated ? "dates with times" : "times of day",
    clock: isDated ? (options.timeZone ?? "the one in the stamps") : undefined,
  };
  return { texts, numbers: [], stamp, column, about, isDated, read };
}

function fromNumbers(
  rows: Rows,
  column: number,
  first: number,
  options: ReadOptions,
): TimeColumn {
  const stamp = rows.stamps?.get(column);
  // From 1979 to 2096, in seconds or in milliseconds.
  const isUnix = (seconds: number): boolean => seconds > 3e8 && seconds < 4e9;
  const guess = isUnix(first)
    ? "unix"
    : isUnix(first / 1000)
      ? "unix-ms"
      : "hours";
  const unit = stamp ? "unix-ms" : (options.timeUnit ?? guess);
  const selection = { texts: [], numbers: [column], column };
  if (unit === "hours" && !options.timeUnit && first > 36526 && first < 55000)
    warn(
      options,
      "Times start near a spreadsheet's day numbers for this century, but were taken as they stand. Settle it with --time-unit excel or --time-unit hours.",
    );
  if (unit !== "unix" && unit !== "unix-ms" && unit !== "excel") {
    const convert = (t: Float64Array): Float64Array =>
      unit === "hours" ? t : t.map((x) => x / AN_HOUR[unit]);
    return {
      ...selection,
      about: {
        columns: [rows.names[column]],
        reading:
          unit === "hours"
            ? "numbers, taken as they stand"
            : `numbers, in ${unit}`,
      },
      isDated: false,
      read: ({ numbers }) => [convert(numbers.at(-1)!)],
    };
  }
  if (stamp !== "wall" && !options.timeZone && !options.timeUnit) {
    const kind = stamp
      ? "instants"
      : `Unix ${unit === "unix" ? "seconds" : "milliseconds"} (see --time-unit)`;
    warn(
      options,
      `Times were read as ${kind}, so clock hours are in UTC. Name the subjects' zone with --time-zone.`,
    );
  }
  const read = ({ numbers, count }: Batch): Float64Array[] => [
    numbers.at(-1)!.map((x) => {
      const ms = IN_MILLISECONDS[unit](x);
      if (!(Math.abs(ms) > 1e14)) return ms;
      throw new InputError(
        `${rows.source}: the time ${x} is thousands of years away. Check it, and --time-unit.`,
      );
    }),
    new Float64Array(count).fill(
      stamp === "wall" || unit === "excel" ? NaN : 0,
    ),
  ];
  const about = {
    columns: [rows.names[column]],
    reading: stamp ? "timestamps" : `numbers, as ${unit} times`,
    clock:
      options.timeZone ??
      (stamp === "wall" || unit === "excel" ? "the one in the stamps" : "UTC"),
  };
  return { ...selection, about, isDated: true, read };
}

/** Undefined if the table has no times. */
export async function findTimes(
  rows: Rows,
  options: ReadOptions & { time?: string },
): Promise<TimeColumn | undefined> {
  const columns = timeColumns(rows, options.time);
  if (columns.length === 0) return undefined;
  if (columns.length === 2) return fromText(rows, columns, true, options);
  const [column] = columns;
  if (rows.stamps?.has(column)) return fromNumbers(rows, column, NaN, options);
  const first = await firstCell(rows, column);
  const number = readNumber(first, rows.notation);
  if (number !== undefined || !looksLikeStamp(first))
    return fromNumbers(rows, column, number ?? NaN, options);
  if (splitTimeOfDay(first).date) return fromText(rows, columns, true, options);
  const date = findColumn(rows.names, "date");
  return fromText(
    rows,
    date < 0 ? columns : [date, column],
    date >= 0,
    options,
  );
}
