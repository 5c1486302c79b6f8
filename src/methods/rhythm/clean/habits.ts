/** What is usual for a subject: how long it lies still, and when it is up. */
import { sorted } from "../../../numerics/summaries.js";
import { type Bins, lengthOf, type Span } from "./bins.js";

/** A day with less than this share of the fullest day's data may lack its night. */
const WHOLE_DAY = 0.75;
/** The day in quarters of an hour. */
const SLOTS = 96;

/** Hours: the longest spell of a median day, or 0 if most days have none. */
export function usualSpell(
  { t, width }: Bins,
  spells: Span[],
  unworn: Uint8Array,
): number {
  const dayOf = (bin: number): number => Math.floor((t[bin] - t[0]) / 24);
  const days = new Map<number, { bins: number; longest: number }>();
  for (let i = 0; i < t.length;) {
    const [index, day] = [dayOf(i), { bins: 0, longest: 0 }];
    for (; i < t.length && dayOf(i) === index; i++) day.bins += 1 - unworn[i];
    days.set(index, day);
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

/**
 * Tells whether a spell falls when the subject is usually up: at those clock times
 * the other days are livelier than average, and at least twice as lively as the spell.
 */
export function activeTimes(
  { t, mean }: Bins,
  unworn: Uint8Array,
): (spell: Span) => boolean {
  const midnight = 24 * Math.floor(t[0] / 24);
  const slotOf = (bin: number): number =>
    ((((t[bin] - midnight) * SLOTS) / 24 + 1e-3) % SLOTS) | 0;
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
  return (spell) => {
    const slots = new Set<number>();
    let [own, sum, bins] = [0, 0, 0];
    for (let i = spell.from; i < spell.to; i++) {
      slots.add(slotOf(i));
      own += mean[i];
    }
    for (const slot of slots) {
      sum += sums[slot];
      bins += counts[slot];
    }
    const length = lengthOf(spell);
    const others = (sum - own) / (bins - length);
    // Other days must have seen at least half of these times.
    return (
      bins >= 1.5 * length &&
      others > Math.max(total / count, (2 * own) / length)
    );
  };
}
