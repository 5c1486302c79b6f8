/** From wall clocks and instants to hours since a subject's first midnight. */
import { badOption } from "../../data/options.js";
import type { ReadOptions } from "../options.js";
import { DAY, HOUR, MINUTE, splitStamp } from "./stamps.js";
import { weekdayAt } from "./weekdays.js";

type Zone = (instant: number) => number;
const zones = new Map<string, Zone>();

/** The zone's offset at an instant. */
export function zoneNamed(timeZone: string): Zone {
  if (zones.has(timeZone)) return zones.get(timeZone)!;
  const fixed = splitStamp(`0:00${timeZone}`).offset;
  if (!Number.isNaN(fixed)) return () => fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en", {
      timeZone,
      timeZoneName: "longOffset",
    });
  } catch {
    throw badOption(
      "timeZone",
      timeZone,
      "a name such as Europe/Oslo, or an offset such as +01:00",
    );
  }
  // Clocks change on a quarter of an hour.
  const known = new Map<number, number>();
  const zone: Zone = (instant) => {
    const quarter = Math.floor(instant / (15 * MINUTE));
    if (!known.has(quarter)) {
      const name = /GMT([+-]\d\d:\d\d)?/.exec(
        format.format(quarter * 15 * MINUTE),
      )![0];
      known.set(quarter, splitStamp(`0:00${name}`).offset);
    }
    return known.get(quarter)!;
  };
  zones.set(timeZone, zone);
  return zone;
}

export function isZone(name: string): boolean {
  try {
    return Boolean(zoneNamed(name));
  } catch {
    return false;
  }
}

/** Gives every row the zone's clock and offset, in place. */
function moveToZone(
  wall: Float64Array,
  offset: Float64Array,
  zone: Zone,
): void {
  const doubled = new Set<number>();
  for (let i = 0; i < wall.length; i++) {
    if (Number.isNaN(offset[i])) {
      const [before, after] = [zone(wall[i] - DAY), zone(wall[i] + DAY)];
      const fits = (shift: number): boolean => zone(wall[i] - shift) === shift;
      // In the hour that comes twice, a time's second row is the later one.
      offset[i] =
        fits(after) && (!fits(before) || doubled.has(wall[i])) ? after : before;
      if (before > after) doubled.add(wall[i]);
    }
    const instant = wall[i] - offset[i];
    offset[i] = zone(instant);
    wall[i] = instant + offset[i];
  }
}

/** A subject's times, in hours since the first midnight. */
export interface Placed {
  t: Float64Array;
  /** That of t = 0. */
  weekday?: number;
  hasClockChange?: boolean;
}

/** `offset` is NaN where it is unknown. Both arrays are overwritten. */
export function hoursSinceMidnight(
  wall: Float64Array,
  offset: Float64Array,
  { timeZone, clock }: ReadOptions,
): Placed {
  if (timeZone) moveToZone(wall, offset, zoneNamed(timeZone));
  let first = 0;
  let hasClockChange = false;
  for (let i = 1; i < wall.length; i++) {
    if (wall[i] - (offset[i] || 0) < wall[first] - (offset[first] || 0))
      first = i;
    if (Math.abs(offset[i] - offset[i - 1]) > 0) hasClockChange = true;
  }
  const midnight = Math.floor(wall[first] / DAY) * DAY;
  for (let i = 0; i < wall.length; i++) {
    const shift = clock === "elapsed" ? offset[first] - offset[i] || 0 : 0;
    wall[i] = (wall[i] + shift - midnight) / HOUR;
  }
  return { t: wall, weekday: weekdayAt(midnight), hasClockChange };
}
