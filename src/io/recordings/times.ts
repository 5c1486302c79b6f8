/** A long table's times, with all that its layout adds to its column of them. */
import { warn } from "../options.js";
import type { CurveOptions } from "../curve-layouts.js";
import type { Rows } from "../rows.js";
import { findTimes, type TimeColumn, timeColumns } from "../time/column.js";
import { biobankColumn, biobankTimes } from "./biobank.js";
import { withDays, withWeekday } from "./day-columns.js";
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
  if (!time || time.isDated || options.timeUnit === "hours") return time;
  if (time.stamp) return withDays(rows, time, used);
  if (values.length !== 1 || !isMovement(rows, values[0])) return time;
  return withDays(rows, await inNamedUnit(rows, time, options), used);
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
