/** What is usual for a subject: how long it lies still, and when it is up. */
import { unwrapNear } from "../../../numerics/angles.js";
import {
  firstAtLeast,
  indexOfLeast,
  range,
  sorted,
  sum,
} from "../../../numerics/summaries.js";
import { type Bins, lengthOf, type Span } from "./bins.js";

/** A day with less than this share of the fullest day's data may lack its night. */
const WHOLE_DAY = 0.75;
/** Hours: less than any step, and no multiple of one, so that no time lies on the edge of a day. */
const SLACK = 0.00123;
/** The day in quarters of an hour. */
const SLOTS = 96;

/** Hours: the longest spell of a median day, or 0 if most days have none. */
export function usualSpell(
  { t, width }: Bins,
  spells: Span[],
  unworn: Uint8Array,
): number {
  const dayOf = (bin: number): number =>
    Math.floor((t[bin] - t[0] + SLACK) / 24);
  const days = new Map<number, { bins: number; longest: number }>();
  for (let from = 0, to; from < t.length; from = to) {
    const index = dayOf(from);
    to = Math.max(from + 1, firstAtLeast(t, t[0] + 24 * (index + 1) - SLACK));
    const own = unworn.subarray(from, to);
    days.set(index, {
      bins: to - from - (own.includes(1) ? sum(own) : 0),
      longest: 0,
    });
  }
  for (const spell of spells) {
    // A spell counts for both days that it touches, so that no day misses its night.
    for (const day of [spell.from, spell.to - 1].map((bin) =>
      days.get(dayOf(bin))!,
    ))
      day.longest = Math.max(day.longest, lengthOf(spell));
  }
  const fullest = [...days.values()].reduce(
    (most, day) => Math.max(most, day.bins),
    0,
  );
  const longest = [...days.values()]
    .filter((day) => day.bins >= WHOLE_DAY * fullest)
    .map((day) => day.longest);
  return width * sorted(longest)[(longest.length - 1) >> 1];
}

/** The mean change from one bin of a spell to the next. */
export function changeIn({ mean }: Bins, { from, to }: Span): number {
  let change = 0;
  for (let i = from + 1; i < to; i++) change += Math.abs(mean[i] - mean[i - 1]);
  return change / (to - from - 1);
}

export interface Habits {
  /** At a spell's clock times the other days are livelier than average, and at least twice as lively as it. */
  isAtActiveTime(spell: Span): boolean;
  /** The spell is quieter than average, and its middle is over six hours from that of the quietest eight. */
  isFarFromRest(spell: Span): boolean;
}

function middleOfRest(sums: Float64Array, counts: Float64Array): number {
  const width = SLOTS / 3;
  const means = range(2 * SLOTS).map(
    (slot) => sums[slot % SLOTS] / (counts[slot % SLOTS] || 1),
  );
  const totals = range(SLOTS).map((start) =>
    sum(means.slice(start, start + width)),
  );
  return indexOfLeast(totals) + width / 2;
}

export function dailyHabits({ t, mean }: Bins, unworn: Uint8Array): Habits {
  const midnight = 24 * Math.floor(t[0] / 24);
  const slotOf = (bin: number): number =>
    (((t[bin] - midnight) * (SLOTS / 24) + 1e-3) | 0) % SLOTS;
  const [sums, counts] = [new Float64Array(SLOTS), new Float64Array(SLOTS)];
  let [total, count] = [0, 0];
  for (let i = 0; i < t.length; i++) {
    if (unworn[i]) continue;
    const slot = slotOf(i);
    sums[slot] += mean[i];
    counts[slot]++;
    total += mean[i];
    count++;
  }
  const rest = middleOfRest(sums, counts);
  const isFarFromRest = ({ from, to }: Span): boolean =>
    Math.abs(unwrapNear(slotOf((from + to) >> 1) - rest, 0, SLOTS)) >
      SLOTS / 4 && sum(mean.subarray(from, to)) / (to - from) < total / count;
  const isAtActiveTime = (spell: Span): boolean => {
    const slots = new Set<number>();
    let [own, all, bins] = [0, 0, 0];
    for (let i = spell.from; i < spell.to; i++) {
      slots.add(slotOf(i));
      own += mean[i];
    }
    for (const slot of slots) {
      all += sums[slot];
      bins += counts[slot];
    }
    const length = lengthOf(spell);
    const others = (all - own) / (bins - length);
    // Other days must have seen at least half of these times.
    return (
      bins >= 1.5 * length &&
      others > Math.max(total / count, (2 * own) / length)
    );
  };
  return { isAtActiveTime, isFarFromRest };
}
