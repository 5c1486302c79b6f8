/** Dates that are written as one number: YYYYMMDD, and then any hh, mm, ss and milliseconds. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import type { TimeColumn } from "./column.js";
import { glance } from "./glance.js";
import { HOUR, MINUTE, SECOND } from "./units.js";

const PATTERN = "YYYYMMDDhhmmssSSS";
const WIDTHS = [8, 10, 12, 14, 17];

/** Milliseconds since 1970, or NaN if there is no such date. */
function unpack(x: number, width: number): number {
  const milliseconds = width === 17 ? x % 1000 : 0;
  const digits =
    width === 17
      ? Math.round((x - milliseconds) / 1000)
      : x * 10 ** (14 - width);
  const pair = (place: number): number => Math.floor(digits / place) % 100;
  const [year, month, day] = [Math.floor(digits / 1e10), pair(1e8), pair(1e6)];
  const midnight = Date.UTC(year, month - 1, day);
  const time = pair(1e4) * HOUR + pair(100) * MINUTE + pair(1) * SECOND;
  const isValid =
    Number.isInteger(x) &&
    year >= 1900 &&
    year < 2100 &&
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    midnight < Date.UTC(year, month, 1) &&
    time <= 24 * HOUR &&
    pair(100) < 60 &&
    pair(1) <= 60;
  return isValid ? midnight + time + milliseconds : NaN;
}

/** Undefined unless all the first cells are such dates. */
export async function packedDates(
  rows: Rows,
  column: number,
  first: number,
  options: ReadOptions,
): Promise<TimeColumn | undefined> {
  const width = String(first).length;
  if (!WIDTHS.includes(width) || Number.isNaN(unpack(first, width)))
    return undefined;
  const cells = new Set((await glance(rows, [column])).flat().map(Number));
  // Unix seconds have ten digits too, and a few may pass for dates.
  if (width === 10 && cells.size < 25) return undefined;
  if ([...cells].some((x) => Number.isNaN(unpack(x, width)))) return undefined;

  const [name, pattern] = [rows.names[column], PATTERN.slice(0, width)];
  const isUtc = width === 17;
  const said = `The times in column ${name} were read as dates written ${pattern}`;
  if (!isUtc) warn(options, `${said}. If they are not, give --time-unit.`);
  else if (!options.timeZone && !options.ignoresClock)
    warn(
      options,
      `${said}, which fwrite gives in UTC, so clock hours are in UTC. Name the subjects' zone with --time-zone, or give --time-zone UTC if the stamps show their own clock.`,
    );
  const wallOf = (x: number): number => {
    const wall = unpack(x, width);
    if (!Number.isNaN(wall) || Number.isNaN(x)) return wall;
    throw new InputError(
      `${rows.source}: ${x} in column ${name} is no date written ${pattern}, as those before it are.`,
    );
  };
  return {
    texts: [],
    numbers: [column],
    column,
    about: {
      columns: [name],
      reading: `dates written ${pattern}`,
      clock: options.timeZone ?? (isUtc ? "UTC" : "the one in the stamps"),
    },
    isDated: true,
    read: ({ numbers, count }) => [
      numbers.at(-1)!.map(wallOf),
      new Float64Array(count).fill(isUtc ? 0 : NaN),
    ],
  };
}
