/** Twelve-hour clocks whose AM or PM stands in another column, or nowhere. */
import { InputError } from "../../data/errors.js";
import { isMissing } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import { codesIn } from "../recordings/codes.js";
import type { Rows } from "../rows.js";
import type { TimeColumn } from "./column.js";
import { glance } from "./glance.js";
import { firstCell } from "./names.js";
import { HOUR, splitStamp } from "./stamps.js";

const MARKER = /^([ap])\.?m\.?$/i;
const MARKER_NAME = /^(am[\W_]?(or[\W_]?)?pm|meridi[ae][mn])$/i;

const hourOfDay = (hours: number): number => ((hours % 24) + 24) % 24;
const isOnTheDial = (hour: number): boolean => hour >= 1 && hour < 13;

export async function holdsMarkers(
  rows: Rows,
  column: number,
): Promise<boolean> {
  return MARKER.test(await firstCell(rows, column));
}

/** The hour of 1:30, 2024-02-05 1:30, 1.5 or 130. */
function hourIn(cell: string): number {
  const number = Number(cell.replace(",", "."));
  if (Number.isNaN(number)) return splitStamp(cell).time / HOUR;
  return number >= 100 ? number / 100 : number;
}

/** The column of AM and PM that `clock` needs, or -1. One may also just name a session. */
export async function markersBeside(
  rows: Rows,
  clock: number,
): Promise<number> {
  const named = rows.names.findIndex((name) => MARKER_NAME.test(name));
  const column =
    named >= 0
      ? named
      : (rows.sample?.[0]?.findIndex((cell) => MARKER.test(cell)) ?? -1);
  if (column < 0 || column === clock) return -1;
  const seen = await glance(rows, [clock, column]);
  const hours = seen.map(([cell]) => hourIn(cell));
  const isNeeded =
    seen.some(
      ([cell, marker]) => MARKER.test(marker) && !/m\.?$/i.test(cell),
    ) &&
    hours.every(isOnTheDial) &&
    // A session's name would not put half past twelve in the morning.
    (named >= 0 ||
      seen.some(([cell, marker]) => /^a/i.test(marker) && /\b12:/.test(cell)));
  return isNeeded ? column : -1;
}

/** The times, each in the half of the day that `column` names. */
export function withMarkers(
  rows: Rows,
  time: TimeColumn,
  column: number,
): TimeColumn {
  const decode = (cell: string): number | undefined => {
    if (MARKER.test(cell)) return /^p/i.test(cell) ? 12 : 0;
    return isMissing(cell) ? NaN : undefined;
  };
  const markers = { column, decode, wanted: "AM or PM" };
  const texts = [column, ...time.texts];
  const anHour = time.isDated || time.place ? HOUR : 1;
  return {
    ...time,
    texts,
    isClock: true,
    about: {
      ...time.about,
      columns: [...time.about.columns, rows.names[column]],
      reading: `${time.about.reading}, with AM or PM`,
    },
    read(batch) {
      const halves = codesIn(
        rows,
        batch,
        batch.texts.at(-texts.length)!,
        markers,
      );
      const [times, ...others] = time.read(batch);
      const moved = times.map((x, row) => {
        const hour = hourOfDay(x / anHour);
        if (hour >= 13) return x;
        return x + (halves[row] - (hour >= 12 ? 12 : 0)) * anHour;
      });
      return [moved, ...others];
    },
  };
}

/** What a subject's hours, in the file's order, show of a clock that lost its AM and PM. */
function signOfTwelveHours(t: Float64Array): "sure" | "likely" | undefined {
  if (!t.every((time) => isOnTheDial(hourOfDay(time)))) return undefined;
  const hours = t.map(hourOfDay);
  const backs = [...t.keys()].filter(
    (i) => t[i] < t[i - 1] && t[i - 1] - t[i] < 12,
  );
  const passesOne = (i: number): boolean => hours[i - 1] >= 12 && hours[i] < 2;
  // Shuffled rows step back every other time.
  if (backs.some(passesOne) && 4 * backs.length <= t.length) return "sure";
  // Few are sampled in the small hours and until noon, but never later.
  const isOdd = hours.some((x) => x < 5) && hours.some((x) => x >= 11);
  return isOdd && (backs.length > 0 || new Set(t).size < t.length)
    ? "likely"
    : undefined;
}

/** Dated times, which are refused if they run from 12:59 on to 1:00 of the same day. */
export function checkingTwelveHours(
  rows: Rows,
  time: TimeColumn,
  options: ReadOptions,
): TimeColumn {
  const { place, isDated, column } = time;
  if (!place || !isDated || options.timeUnit === "hours") return time;
  let isSaid = false;
  return {
    ...time,
    place(columns, id) {
      const placed = place(columns, id);
      const sign = signOfTwelveHours(placed.t);
      if (!sign) return placed;
      const message = `${rows.source}: the times of subject ${id} in column ${rows.names[column]} all lie from 1:00 to 12:59 and start again within a day, as on a 12-hour clock without AM or PM. Save them with 24 hours (%H, not %I), or name a column of AM and PM last in --time. If they are right, give --time-unit hours.`;
      if (sign === "sure") throw new InputError(message);
      if (!isSaid) warn(options, message);
      isSaid = true;
      return placed;
    },
  };
}
