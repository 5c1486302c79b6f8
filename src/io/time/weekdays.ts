/** Days of the week, from 1 (Monday) to 7 (Sunday). */
import { DAY } from "./stamps.js";

const NAMES = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/** The weekday so many days later. */
export function weekdayAfter(weekday: number, days: number): number {
  return ((((weekday - 1 + days) % 7) + 7) % 7) + 1;
}

/** Of a wall clock in milliseconds. 1970 began on a Thursday. */
export function weekdayAt(wall: number): number {
  return weekdayAfter(4, Math.floor(wall / DAY));
}

/** NaN if the text names none. */
export function weekdayNamed(text: string): number {
  if (!/^[a-z]{3}(s|rs?|[a-z]{0,3}day)?\.?$/i.test(text)) return NaN;
  return NAMES.indexOf(text.slice(0, 3).toLowerCase()) + 1 || NaN;
}

/** The weekday of t = 0 that most rows agree on. NaN marks a row without one. */
export function weekdayOfStart(
  t: Float64Array,
  weekdays: Float64Array,
): number | undefined {
  const votes = new Array<number>(8).fill(0);
  const stride = Math.ceil(t.length / 200);
  for (let i = 0; i < t.length; i += stride)
    if (weekdays[i] > 0)
      votes[weekdayAfter(weekdays[i], -Math.floor(t[i] / 24))]++;
  return votes.indexOf(Math.max(...votes)) || undefined;
}
