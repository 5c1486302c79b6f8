/** Whose clock a column of dates with times is on. */
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import { hoursSinceMidnight, isZone, type Placed } from "./clock.js";

const UTC = /^(Etc\/)?(UTC|GMT|Z|Zulu)?([+-]00?(:?00)?)?$/i;

export interface Clock {
  /** For people. */
  name: string;
  /** From a subject's wall clocks and offsets. */
  place(columns: Float64Array[]): Placed;
}

/**
 * Programs such as readr turn local times into UTC as they write, which moves every
 * clock hour. So a subject who is wholly in UTC draws a warning, unless the file or
 * the user names the zone. `first` is the column's first cell.
 */
export function clockOf(
  rows: Rows,
  column: number,
  first: string,
  options: ReadOptions,
): Clock {
  const bracketed = /\[!?([\w/+-]+)\]/.exec(first)?.[1];
  // Z[Europe/Oslo] is an instant in UTC, and the zone in which to show it.
  const shownIn =
    bracketed?.includes("/") && /(Z|[+-]00:?00)\s*\[/.test(first)
      ? bracketed
      : undefined;
  const stated = rows.zones?.get(column) ?? shownIn;
  const own =
    stated && !UTC.test(stated) && isZone(stated) ? stated : undefined;
  const isUtc =
    rows.stamps?.get(column) === "instant" ||
    /(Z|UTC|GMT|[+-]00:?00)\W*(\[.*)?$/i.test(first);
  const timeZone = options.timeZone ?? (own && shownIn);
  let isSettled = Boolean(options.timeZone ?? own) || options.ignoresClock;
  return {
    name:
      options.timeZone ??
      (own ? `${own}, from the file` : isUtc ? "UTC" : "the one in the stamps"),
    place([wall, offsets]) {
      if (!isSettled && offsets.every((offset) => offset === 0)) {
        isSettled = true;
        warn(
          options,
          "Times are stamped in UTC, so clock hours are in UTC. Name the subjects' zone with --time-zone, or give --time-zone UTC if the stamps show their own clock.",
        );
      }
      return hoursSinceMidnight(wall, offsets, { ...options, timeZone });
    },
  };
}
