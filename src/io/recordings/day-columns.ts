/** Columns that say which day a row is on, where its time does not. */
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import type { TimeColumn } from "../time/column.js";
import { acrossDays, onDaysOfEpochs, startsAgainDaily } from "../time/days.js";
import { DAY_NAMES } from "../time/names.js";
import { DAY } from "../time/units.js";
import type { DayColumn } from "../time/day-reader.js";
import {
  weekdayAfter,
  weekdayNamed,
  weekdayOfStart,
} from "../time/weekdays.js";
import { type CodeColumn, codeNumber, codeText } from "./codes.js";
import { firstColumn } from "./names.js";

export const WEEKDAY_NAMES = [
  "PAXDAYWM",
  "PAXDAY",
  "weekday",
  "dayofweek",
  "day_of_week",
  "dow",
  "wday",
];
export { DAY_NAMES };

/** NHANES, the rnhanesdata package and MESA count from 1 for Sunday. Others vary. */
export function countsFromSunday(rows: Rows): boolean {
  return (
    rows.names.some((name) => /^PAX/i.test(name) || name === "WEEKDAY") ||
    firstColumn(rows, "SEQN", "mesaid", "linetime") >= 0
  );
}

/** A name always tells the weekday, and a number if it is known where counting starts. */
export function weekdayIn(cell: string, isFromSunday: boolean): number {
  const number = codeNumber(cell);
  if (number === undefined) return weekdayNamed(codeText(cell));
  const isKnown = isFromSunday && [1, 2, 3, 4, 5, 6, 7].includes(number);
  return isKnown ? weekdayAfter(number, -1) : NaN;
}

/** The times, with one more column of codes, which `place` gets last. */
function withCodes(
  time: TimeColumn,
  codes: CodeColumn,
  place: NonNullable<TimeColumn["place"]>,
): TimeColumn {
  return { ...time, codes: [...(time.codes ?? []), codes], place };
}

/** Undated times, which learn their weekday from a column that is not `used`. */
export function withWeekday(
  rows: Rows,
  time: TimeColumn,
  used: number[],
): TimeColumn {
  const column = firstColumn(rows, ...WEEKDAY_NAMES);
  if (column < 0 || used.includes(column)) return time;
  const isFromSunday = countsFromSunday(rows);
  const decode = (cell: string): number => weekdayIn(cell, isFromSunday);
  return withCodes(time, { column, decode }, (columns, id) => {
    const placed = time.place?.(columns, id) ?? { t: columns[0] };
    const weekday = weekdayOfStart(placed.t, columns.at(-1)!);
    return { ...placed, weekday: weekday ?? placed.weekday };
  });
}

/** Times of day, which are put on their days by a column or by the rows' order. */
export function withDays(
  rows: Rows,
  time: TimeColumn,
  used: number[],
): TimeColumn {
  const column = firstColumn(rows, ...DAY_NAMES);
  const hints = {
    areCalendarDays: /^(daybymidnight|PAXDAYM)$/i.test(rows.names[column]),
    hasReplicates: firstColumn(rows, "rep", "replicate", "trial") >= 0,
  };
  if (column < 0 || used.includes(column))
    return { ...time, place: ([t]) => ({ t: acrossDays(t, hints) }) };
  const decode = (cell: string): number => codeNumber(cell) ?? NaN;
  const about = {
    columns: [rows.names[column], ...time.about.columns],
    reading: `${time.about.reading}, on numbered days`,
  };
  return withCodes({ ...time, about }, { column, decode }, ([t, days]) => ({
    t: acrossDays(t, { ...hints, days }),
  }));
}

/** Numeric times, which are hours of the day only if a subject's rows show it. */
export function withLikelyDays(
  rows: Rows,
  time: TimeColumn,
  day: DayColumn,
  options: ReadOptions,
): TimeColumn {
  const [dayName, name] = [day.column, time.column].map((c) => rows.names[c]);
  const mayJoin = options.isRhythm !== false;
  let isSaid = false;
  const decode = (cell: string): number => (day.decode(cell) ?? NaN) / DAY;
  const about = {
    columns: time.about.columns,
    reading: `${time.about.reading}; where they start again each day, on the days of column ${dayName}`,
  };
  return withCodes(
    mayJoin ? { ...time, about } : time,
    { column: day.column, decode },
    (columns, id) => {
      const t =
        mayJoin &&
        onDaysOfEpochs(columns[0], columns.at(-1)!, !options.isRhythm);
      if (t && !isSaid)
        warn(
          options,
          `Times start again with each ${dayName}, and were put on those days. Settle it with --time ${dayName},${name}, or keep them on one day with --time-unit hours.`,
        );
      isSaid ||= Boolean(t);
      return t ? { t } : (time.place?.(columns, id) ?? { t: columns[0] });
    },
  );
}

/** Sparse samples may be replicates, and stay on one day. The user hears of the other reading. */
export function notingPiledDays(
  rows: Rows,
  time: TimeColumn,
  options: ReadOptions,
): TimeColumn {
  const { codes, place } = time;
  if (!codes || !place || options.repeatedTimes) return time;
  const [day, hour] = [codes.at(-1)!.column, time.column].map(
    (c) => rows.names[c],
  );
  let isSaid = false;
  return {
    ...time,
    place(columns, id) {
      const placed = place(columns, id);
      if (!isSaid && startsAgainDaily(placed.t, columns.at(-1)!)) {
        isSaid = true;
        warn(
          options,
          `Times start again with each ${day}, and were laid over each other as replicates. To put them on their days, give --time ${day},${hour}.`,
        );
      }
      return placed;
    },
  };
}
