/** A long table's times, with all that its layout adds to its column of them. */
import { InputError } from "../../data/errors.js";
import { warn } from "../options.js";
import type { CurveOptions } from "../curve-layouts.js";
import type { Rows } from "../rows.js";
import { findTimes, type TimeColumn, timeColumns } from "../time/column.js";
import { dayColumn } from "../time/day-reader.js";
import { DATE_NAMES, DAY_NAMES } from "../time/names.js";
import { biobankColumn, biobankTimes } from "./biobank.js";
import {
  notingPiledDays,
  withDays,
  withLikelyDays,
  withWeekday,
} from "./day-columns.js";
import { firstColumn } from "./names.js";
import { paxminTimes, paxrawTimes } from "./nhanes.js";
import { isMovement } from "./signals.js";

const UNIT_NAMES = [
  [/(^|[\W_])min(ute)?s?($|[\W_\d])/i, "minutes"],
  [/(^|[\W_])sec(ond)?s?($|[\W_\d])|[_(]s\)?$/i, "seconds"],
] as const;

/** Numeric times of movement are in the unit that their column's name says. */
async function inNamedUnit(
  rows: Rows,
  time: TimeColumn,
  options: CurveOptions,
): Promise<TimeColumn> {
  const name = rows.names[time.column];
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, " ");
  const timeUnit = UNIT_NAMES.find(([names]) => names.test(words))?.[1];
  if (!timeUnit || options.timeUnit) return time;
  warn(
    options,
    `The times in column ${name} were read as ${timeUnit} since a midnight. Settle it with --time-unit.`,
  );
  return (await findTimes(rows, { ...options, timeUnit }))!;
}

/** A column of dates or days may say which day an hour is on. It is no fault if it cannot. */
async function withDayBeside(
  rows: Rows,
  time: TimeColumn,
  used: number[],
  options: CurveOptions,
): Promise<TimeColumn> {
  const column = firstColumn(rows, ...DATE_NAMES, ...DAY_NAMES);
  if (column < 0 || used.includes(column)) return time;
  try {
    const quiet = { ...options, onWarning: () => undefined };
    const day = await dayColumn(rows, [column], quiet);
    return notingPiledDays(
      rows,
      withLikelyDays(rows, time, day, options),
      options,
    );
  } catch (error) {
    if (error instanceof InputError) return time;
    throw error;
  }
}

async function undatedOrDated(
  rows: Rows,
  values: number[],
  used: number[],
  options: CurveOptions,
): Promise<TimeColumn | undefined> {
  const [column] = timeColumns(rows, options.time);
  const name = rows.names[column]?.toUpperCase();
  if (!name && biobankColumn(rows) >= 0) return biobankTimes(rows, options);
  if (name === "PAXSSNMP") return paxminTimes(rows, options);
  // With a unit, the numbers are taken as they stand.
  if (name === "PAXN" && !options.timeUnit) return paxrawTimes(rows);
  const time = await findTimes(rows, options);
  if (!time || time.isDated || time.place || options.timeUnit === "hours")
    return time;
  if (time.stamp || time.isClock)
    return notingPiledDays(rows, withDays(rows, time, used), options);
  if (values.length !== 1) return time;
  if (!isMovement(rows, values[0]))
    return options.repeatedTimes
      ? time
      : withDayBeside(rows, time, used, options);
  const inHours = await inNamedUnit(rows, time, options);
  const named =
    options.isRhythm === false ? inHours : withDays(rows, inHours, used);
  return named.codes
    ? notingPiledDays(rows, named, options)
    : withDayBeside(rows, named, used, options);
}

/** Undefined if the table has no times. */
export async function recordingTimes(
  rows: Rows,
  id: number,
  values: number[],
  options: CurveOptions,
): Promise<TimeColumn | undefined> {
  const used = [id, ...values, ...timeColumns(rows, options.time)];
  // In a wide table every further column is a subject.
  if (options.wide) used.push(...rows.names.keys());
  const time = await undatedOrDated(rows, values, used, options);
  return time && !time.isDated ? withWeekday(rows, time, used) : time;
}
