/** Sleep periods from minute scores (Tudor-Locke, Barreira, Schuna, Mire and Katzmarzyk, 2014). */
import { sum } from "../../../numerics/summaries.js";
import { lengthOf, type Span, spansWhere } from "../clean/bins.js";
import { hoursAt, type Minutes } from "../minutes.js";
import type { Scoring } from "./scores.js";
import type { SleepPeriod } from "./types.js";

export interface Scored {
  id: string;
  minutes: Minutes;
  asleep: Uint8Array;
}

export const isPresent = ({ minutes }: Scored, minute: number): boolean =>
  minutes.values[minute] > -Infinity;

/** Minutes. Wear or sleep can hide in a longer gap beside a period. */
const LONGEST_HARMLESS_GAP = 10;

function sleepBouts(scored: Scored, within: Span): Span[] {
  return spansWhere(
    within,
    (minute) => scored.asleep[minute] === 1 && isPresent(scored, minute),
  );
}

/**
 * A block starts with a long enough bout of sleep, takes in shorter bouts of either
 * kind, and ends where a long enough time without sleep starts.
 */
export function sleepBlocks(
  scored: Scored,
  { onsetMinutes, wakeMinutes }: Scoring,
): Span[] {
  const blocks: Span[] = [];
  for (const bout of sleepBouts(scored, {
    from: 0,
    to: scored.asleep.length,
  })) {
    const open = blocks.at(-1);
    if (open && bout.from - open.to < wakeMinutes) open.to = bout.to;
    else if (lengthOf(bout) >= onsetMinutes) blocks.push({ ...bout });
  }
  return blocks;
}

function countWhere(
  { from, to }: Span,
  holds: (minute: number) => boolean,
): number {
  let count = 0;
  for (let minute = from; minute < to; minute++) count += Number(holds(minute));
  return count;
}

/** Whether a block is long enough, short enough and lively enough to be a period. */
export function isPeriod(
  { minutes }: Scored,
  block: Span,
  { minPeriod, maxPeriod, minMoving }: Scoring,
): boolean {
  return (
    lengthOf(block) >= minPeriod &&
    lengthOf(block) <= maxPeriod &&
    countWhere(block, (minute) => minutes.values[minute] > 0) >= minMoving
  );
}

/** Shares are of the minutes that have data. */
export function describePeriod(scored: Scored, span: Span): SleepPeriod {
  const { id, minutes, asleep } = scored;
  const seen = (minute: number): boolean => isPresent(scored, minute);
  const present = countWhere(span, seen);
  const bouts = sleepBouts(scored, span);
  const awakenings = spansWhere(
    span,
    (minute) => seen(minute) && asleep[minute] === 0,
  ).length;
  const sleepMinutes = sum(bouts.map(lengthOf));
  const movementIndex =
    (100 * countWhere(span, (minute) => minutes.values[minute] > 0)) / present;
  const fragmentationIndex =
    (100 * bouts.filter((bout) => lengthOf(bout) === 1).length) / bouts.length;
  const isSeenBeside = (from: number): boolean =>
    countWhere({ from, to: from + LONGEST_HARMLESS_GAP }, seen) >=
    LONGEST_HARMLESS_GAP / 2;
  return {
    id,
    from: hoursAt(minutes, span.from),
    to: hoursAt(minutes, span.to),
    minutes: lengthOf(span),
    sleepMinutes,
    wakeMinutes: present - sleepMinutes,
    efficiency: (100 * sleepMinutes) / present,
    awakenings,
    meanAwakening: awakenings > 0 ? (present - sleepMinutes) / awakenings : 0,
    totalCounts: sum(
      minutes.values
        .subarray(span.from, span.to)
        .filter((value) => !Number.isNaN(value)),
    ),
    movementIndex,
    fragmentationIndex,
    sleepFragmentationIndex: movementIndex + fragmentationIndex,
    isWhole:
      isSeenBeside(span.from - LONGEST_HARMLESS_GAP) && isSeenBeside(span.to),
  };
}
