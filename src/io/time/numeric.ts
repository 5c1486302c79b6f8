/** Times that are plain numbers: in some unit, or counted from 1970 or 1900. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import { firstColumn } from "../recordings/names.js";
import type { Batch, Rows } from "../rows.js";
import type { TimeColumn } from "./column.js";
import { DATE_NAMES } from "./names.js";
import {
  clockReader,
  isPackedClock,
  type PackedClock,
} from "./packed-clocks.js";
import { HOUR } from "./units.js";

export const AN_HOUR = {
  hours: 1,
  minutes: 60,
  seconds: 3600,
  milliseconds: 3_600_000,
  microseconds: 3.6e9,
  nanoseconds: 3.6e12,
  days: 1 / 24,
};

const EPOCHS = {
  unix: {
    name: "Unix seconds",
    toMilliseconds: (seconds: number) => 1000 * seconds,
  },
  "unix-ms": { name: "Unix milliseconds", toMilliseconds: (ms: number) => ms },
  "unix-us": {
    name: "Unix microseconds",
    toMilliseconds: (us: number) => us / 1000,
  },
  // So large a number is good to a microsecond.
  "unix-ns": {
    name: "Unix nanoseconds",
    toMilliseconds: (ns: number) => Math.round(ns / 1000) / 1000,
  },
  // Day 25569 is 1 January 1970. Printed days are good to a second or so.
  excel: {
    name: "a spreadsheet's days",
    toMilliseconds: (days: number) =>
      1000 * Math.round(86_400 * (days - 25_569)),
  },
};

export const isPlainUnit = (unit: string): unit is keyof typeof AN_HOUR =>
  unit in AN_HOUR;

function guessedUnit(first: number): keyof typeof EPOCHS | "hours" {
  // From 1979 to 2096, in units that are each a thousandth of the last.
  const isUnix = (seconds: number): boolean => seconds > 3e8 && seconds < 4e9;
  const units = ["unix", "unix-ms", "unix-us", "unix-ns"] as const;
  return units.find((_, k) => isUnix(first / 1000 ** k)) ?? "hours";
}

/**
 * Durations lose their unit in some files: pandas' JSON has milliseconds, R's hms
 * becomes seconds in fwrite and write_dta, and its difftime may be minutes.
 * Hours are seldom so many and all so round. The numbers cannot tell which unit it is.
 */
function lookSmallerThanHours(t: Float64Array): boolean {
  const areSteps = (step: number, least: number): boolean =>
    t.every((x) => !(x % step)) && t.some((x) => x >= least);
  return areSteps(5000, 3_600_000) || areSteps(15, 3600);
}

function warnOfUnit(rows: Rows, column: number, options: ReadOptions): void {
  const date = rows.names[firstColumn(rows, ...DATE_NAMES)];
  const withDate = date
    ? ` If they are times of day, add --time ${date},${rows.names[column]}.`
    : "";
  warn(
    options,
    `Times are too large and round to look like hours, but were taken as they stand. Name their unit with --time-unit: minutes, seconds, milliseconds, microseconds, nanoseconds or hours.${withDate}`,
  );
}

function asClocks(
  rows: Rows,
  column: number,
  form: PackedClock,
): Pick<TimeColumn, "about" | "isDated" | "isClock" | "read"> {
  const timeOf = clockReader(rows, column, form);
  const reading = `clocks written ${form.toUpperCase()}`;
  return {
    about: { columns: [rows.names[column]], reading },
    isDated: false,
    isClock: true,
    read: ({ numbers }) => [numbers.at(-1)!.map((x) => timeOf(x) / HOUR)],
  };
}

function inUnit(
  rows: Rows,
  column: number,
  unit: keyof typeof AN_HOUR,
  options: ReadOptions,
): Pick<TimeColumn, "about" | "isDated" | "read"> {
  let isChecked = options.timeUnit !== undefined || options.ignoresClock;
  const read = ({ numbers }: Batch): Float64Array[] => {
    const t = numbers.at(-1)!;
    if (!isChecked && lookSmallerThanHours(t))
      warnOfUnit(rows, column, options);
    isChecked = true;
    return [unit === "hours" ? t : t.map((x) => x / AN_HOUR[unit])];
  };
  const reading =
    unit === "hours" ? "numbers, taken as they stand" : `numbers, in ${unit}`;
  return {
    about: { columns: [rows.names[column]], reading },
    isDated: false,
    read,
  };
}

export function numericTimes(
  rows: Rows,
  column: number,
  first: number,
  options: ReadOptions,
): TimeColumn {
  const unit = options.timeUnit ?? guessedUnit(first);
  const selection = { texts: [], numbers: [column], column };
  if (unit === "hours" && !options.timeUnit && first > 36526 && first < 55000)
    warn(
      options,
      "Times start near a spreadsheet's day numbers for this century, but were taken as they stand. Settle it with --time-unit excel or --time-unit hours.",
    );
  if (isPackedClock(unit))
    return { ...selection, ...asClocks(rows, column, unit) };
  if (isPlainUnit(unit))
    return { ...selection, ...inUnit(rows, column, unit, options) };
  const { name, toMilliseconds } = EPOCHS[unit];
  if (!options.timeZone && !options.timeUnit)
    warn(
      options,
      `Times were read as ${name} (see --time-unit), so clock hours are in UTC. Name the subjects' zone with --time-zone.`,
    );
  const read = ({ numbers, count }: Batch): Float64Array[] => [
    numbers.at(-1)!.map((x) => {
      const ms = toMilliseconds(x);
      if (!(Math.abs(ms) > 1e14)) return ms;
      throw new InputError(
        `${rows.source}: the time ${x} is thousands of years away. Check it, and --time-unit.`,
      );
    }),
    new Float64Array(count).fill(unit === "excel" ? NaN : 0),
  ];
  const about = {
    columns: [rows.names[column]],
    reading: options.timeUnit ? name : `${name}, told by their size`,
    clock:
      options.timeZone ?? (unit === "excel" ? "the one in the stamps" : "UTC"),
  };
  return { ...selection, about, isDated: true, read };
}
