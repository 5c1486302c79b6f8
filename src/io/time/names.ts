/** Which columns hold a table's times. */
import { findColumn, isMissing, requireColumn } from "../../data/table.js";
import { firstColumn } from "../recordings/names.js";
import type { Rows } from "../rows.js";

type Named = Pick<Rows, "source" | "names">;

const TIME_NAMES = [
  "t",
  "time",
  "timestamp",
  "datetime",
  "date_time",
  "date time",
];
export const DATE_NAMES = ["date", "calendar_date"];
export const DAY_NAMES = [
  "daybymidnight",
  "PAXDAYM",
  "day",
  "day_number",
  "daynumber",
  "day_index",
  "study_day",
];
const CLOCK_NAMES = [
  "clock",
  "clock_time",
  "clocktime",
  "clock time",
  "time_of_day",
  "timeofday",
  "time of day",
  "tod",
];
/** Not hr, which is also the heart's rate. */
const PART_NAMES = [
  ["hour", "hour_of_day", "clock_hour"],
  ["minute", "min"],
  ["second", "sec"],
];

/** A date, three columns that make one, or the number of a day. */
function dayColumns(rows: Named): number[] {
  const date = firstColumn(rows, ...DATE_NAMES);
  if (date >= 0) return [date];
  const calendar = ["year", "month", "day"].map((name) =>
    firstColumn(rows, name),
  );
  if (!calendar.includes(-1)) return calendar;
  return [firstColumn(rows, ...DAY_NAMES)].filter((column) => column >= 0);
}

/** A clock, or an hour and as many of its parts as there are. */
function clockColumns(rows: Named): number[] {
  const clock = firstColumn(rows, ...CLOCK_NAMES);
  if (clock >= 0) return [clock];
  const parts = [...PART_NAMES.map((names) => firstColumn(rows, ...names)), -1];
  return parts.slice(0, parts.indexOf(-1));
}

/** The columns of times, from the largest unit to the smallest. */
export function timeColumns(rows: Named, time?: string): number[] {
  if (time !== undefined) {
    const names = findColumn(rows.names, time) >= 0 ? [time] : time.split(",");
    return names.map((name) => requireColumn(rows, name, "time"));
  }
  const named = (names: string[]): number[] => {
    const name = names.find((known) => findColumn(rows.names, known) >= 0);
    return name ? [requireColumn(rows, name)] : [];
  };
  const own = named(TIME_NAMES);
  if (own.length > 0) return own;
  const [day, clock] = [dayColumns(rows), clockColumns(rows)];
  return day.length > 0 && clock.length > 0
    ? [...day, ...clock]
    : named(["date"]);
}

export async function firstCell(rows: Rows, column: number): Promise<string> {
  const isGiven = (text: string): boolean =>
    !isMissing(text) && !rows.notation.na.includes(text);
  const early = rows.sample?.[0]?.[column] ?? "";
  if (isGiven(early)) return early;
  for await (const { texts } of rows.scan({ texts: [column], numbers: [] })) {
    const cell = texts[0].cells.find(isGiven);
    if (cell) return cell;
  }
  return "";
}
