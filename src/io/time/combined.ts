/** Times in several columns: a date or a day's number, and then a clock or an hour. */
import { InputError } from "../../data/errors.js";
import { type ReadOptions, warn } from "../options.js";
import { type CodeColumn, codeNumber, codesIn } from "../recordings/codes.js";
import { type Batch, cellError, lineOf, type Rows } from "../rows.js";
import { readNumber } from "../text/numbers.js";
import type { TimeColumn } from "./column.js";
import { clockOf } from "./dated.js";
import { countOn } from "./day-reader.js";
import { firstCell, timeColumns } from "./names.js";
import { AN_HOUR } from "./numeric.js";
import { clockReader, isPackedClock } from "./packed-clocks.js";
import { daysOf, PARTS, unitNamed } from "./parts.js";
import { looksLikeDate, parseDate, splitStamp } from "./stamps.js";
import { DAY, HOUR } from "./units.js";

function spread(numbers: Float64Array): number {
  return (
    numbers.reduce((a, b) => Math.max(a, b)) -
    numbers.reduce((a, b) => Math.min(a, b))
  );
}

function passesADay(wall: Float64Array, midnights: Float64Array): boolean {
  for (let i = 0; i < wall.length; i++)
    if (wall[i] - midnights[i] > DAY) return true;
  return false;
}

function fillOneHour(wall: Float64Array, midnights: Float64Array): boolean {
  return (
    wall.every((time, i) => time - midnights[i] <= HOUR) &&
    wall.some((time, i) => (time - midnights[i]) % HOUR > 0)
  );
}

/** Whether clocks past 24 hours keep pace with the days, and so include them. */
function includesDays(clocks: Float64Array, days: Float64Array): boolean {
  return (
    clocks.some((clock) => clock > DAY) &&
    spread(clocks) > spread(days) - DAY &&
    spread(clocks.map((clock, i) => clock - days[i])) <= DAY
  );
}

/** A clock that has a date before it is read as a stamp, of which only the time of day counts. */
function clockStamp(column: number, first: string): TimeColumn["stamp"] {
  if (!looksLikeDate(first)) return { column };
  const isDayFirst = !Number.isNaN(parseDate(splitStamp(first).date, "dmy"));
  return { column, order: isDayFirst ? "dmy" : "mdy" };
}

export async function combinedTimes(
  rows: Rows,
  columns: number[],
  options: ReadOptions & { time?: string },
): Promise<TimeColumn> {
  const days = await daysOf(rows, columns, options);
  const parts = columns.slice(days.columns.length);
  const column = columns.at(-1)!;
  const names = columns.map((c) => rows.names[c]);
  if (parts.length > PARTS.length)
    throw new InputError(
      `--time names ${names.join(", ")}. It takes a date or day, and then a clock, or an hour, a minute and a second.`,
    );
  const first = await firstCell(rows, column);
  const isClock =
    parts.length === 1 &&
    (rows.stamps?.has(column) ||
      readNumber(first, rows.notation) === undefined);
  const givenUnit =
    parts.length === 1 &&
    HOUR / AN_HOUR[options.timeUnit as keyof typeof AN_HOUR];
  const units = parts.map(
    (c, k) => givenUnit || (unitNamed(rows.names[c]) ?? PARTS[k][1]),
  );
  const toMilliseconds = units.map((unit) =>
    parts.length === 1 && isPackedClock(options.timeUnit)
      ? clockReader(rows, column, options.timeUnit)
      : (x: number) => x * unit,
  );
  const stamp = isClock ? clockStamp(column, first) : undefined;
  // A spreadsheet's times have no zone, though readxl calls them UTC.
  const isFromSheet = stamp?.order && /1899|190[04]/.test(first);
  const isGuessed = !options.time && timeColumns(rows).length > 1;
  const wayBack =
    isGuessed && days.isDated && days.columns.length === 1
      ? `. For the dates alone, give --time ${names[0]}`
      : "";
  // All but the last are read as runs of text, as neighbouring rows share them.
  const coded: CodeColumn[] = [
    ...days.columns,
    ...parts
      .slice(0, -1)
      .map((c) => ({ column: c, decode: codeNumber, wanted: "a number" })),
  ];
  const clock = clockOf(rows, column, isFromSheet ? "" : first, options);

  function read(batch: Batch): Float64Array[] {
    const codes = coded.map((code, k) =>
      codesIn(rows, batch, batch.texts.at(k - coded.length)!, code),
    );
    const midnights = days.midnights(
      codes.splice(0, days.columns.length),
      batch,
    );
    const [times, offsets] = isClock
      ? batch.numbers.slice(-2)
      : [
          new Float64Array(batch.count),
          new Float64Array(batch.count).fill(NaN),
        ];
    if (!isClock && parts.length > 0)
      [...codes, batch.numbers.at(-1)!].forEach((part, k) =>
        part.forEach((x, row) => (times[row] += toMilliseconds[k](x))),
      );
    if (stamp?.order)
      times.forEach(
        (wall, row) => (times[row] -= DAY * Math.floor(wall / DAY)),
      );
    if (isFromSheet) offsets.fill(NaN);
    for (let row = 0; row < batch.count; row++) {
      if (Number.isNaN(times[row]))
        throw cellError(
          rows,
          lineOf(batch, row),
          column,
          `the time is missing${wayBack}`,
        );
      times[row] += midnights[row];
    }
    return [times, offsets, midnights];
  }

  let mayBeFractions = !isClock && parts.length === 1 && !options.timeUnit;
  const place: TimeColumn["place"] = ([wall, offsets, midnights], id) => {
    if (mayBeFractions && fillOneHour(wall, midnights)) {
      mayBeFractions = false;
      warn(
        options,
        `The times in column ${names.at(-1)} all lie in the first hour of their day. If they are fractions of a day, as in a spreadsheet, give --time-unit days; otherwise --time-unit hours.`,
      );
    }
    if (days.isDated && !passesADay(wall, midnights))
      return clock.place([wall, offsets]);
    const times = wall.map((time, i) => time - midnights[i]);
    if (!days.isDated) countOn(midnights);
    const start = midnights.reduce((a, b) => Math.min(a, b));
    if (includesDays(times, midnights)) midnights.fill(start);
    const odd = times.find((time) => time > 2 * DAY);
    if (odd && spread(midnights) > 0)
      throw new InputError(
        `${rows.source}: subject ${id} has ${odd / HOUR} hours in column ${rows.names[parts[0]]}, which is no time of day. Check --time and --time-unit${wayBack}.`,
      );
    for (let i = 0; i < wall.length; i++) wall[i] = midnights[i] + times[i];
    return days.isDated
      ? clock.place([wall, offsets])
      : { t: wall.map((time) => (time - start) / HOUR) };
  };

  const clockWords = isClock
    ? "times of day"
    : parts.length > 0 &&
      (isPackedClock(options.timeUnit)
        ? `clocks written ${options.timeUnit.toUpperCase()}`
        : "numbers for the time of day");
  return {
    texts: coded.map((code) => code.column),
    numbers: isClock || parts.length === 0 ? [] : [column],
    stamp,
    column,
    about: {
      columns: names,
      reading: [days.words, clockWords].filter(Boolean).join(", with "),
      clock: days.isDated ? clock.name : undefined,
    },
    isDated: days.isDated,
    read,
    place,
  };
}
