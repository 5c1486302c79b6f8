/** Times of day that have no date, and which day each is on. All in hours. */
import { isRising } from "../../data/curves.js";
import { median } from "../../numerics/summaries.js";

/** Up to this step, rows are a monitor's epochs; above it, they may be samples. */
const FINE_STEP = 1;
/** The slack for rounding in printed times: about 4 s. */
const SLACK = 1e-3;

/** The median of the first steps forward; NaN if there is none. */
export function usualStep(t: Float64Array): number {
  const steps: number[] = [];
  for (let i = 1; i < t.length && steps.length < 200; i++)
    if (t[i] > t[i - 1]) steps.push(t[i] - t[i - 1]);
  return steps.length > 0 ? median(steps) : NaN;
}

const isWithinADay = (t: Float64Array): boolean =>
  t.every((time) => time >= 0 && time <= 24);

/** Whether distinct times, in order, are a fine grid over much of one day. */
function isDayOfEpochs(times: Float64Array): boolean {
  return (
    isWithinADay(times) &&
    usualStep(times) <= FINE_STEP + SLACK &&
    times[times.length - 1] - times[0] >= 8
  );
}

/** Whether most of a day's epochs came several times. `times` are the distinct ones. */
export function looksPiled(times: Float64Array, repeated: number): boolean {
  return 2 * repeated > times.length && isDayOfEpochs(times);
}

/**
 * The rows that start a new day, or none if the rows do not run on through midnight.
 * - Epochs may pause for the night. A step back of an hour is a clock change.
 * - Samples must keep their pace. Blocks that each start with the day's first
 *   sample could as well be replicates, and are left so.
 */
function midnightsIn(t: Float64Array, hasReplicates: boolean): number[] {
  const step = usualStep(t);
  const back: number[] = [];
  for (let i = 1; i < t.length; i++) if (t[i] < t[i - 1]) back.push(i);
  const drop = (i: number): number => t[i - 1] - t[i];
  const startsAgain = back.every((i) => t[i] >= t[0]);
  if (startsAgain && hasReplicates) return [];
  // Shuffled rows step back every other time.
  if (step <= FINE_STEP + SLACK && 8 * (back.length - 1) <= t.length)
    return back.some((i) => drop(i) > 12)
      ? back.filter((i) => drop(i) > 1 + SLACK)
      : [];
  const keepsPace = (i: number): boolean =>
    24 - drop(i) <= Math.min(1.5 * step, 6) + SLACK;
  return !startsAgain && back.every(keepsPace) ? back : [];
}

function onNumberedDays(
  t: Float64Array,
  days: Float64Array,
): Float64Array | undefined {
  if (!days.every(Number.isInteger)) return undefined;
  const first = days.reduce((least, day) => Math.min(least, day));
  return t.map((time, i) => time + 24 * (days[i] - first));
}

/** Whether hours within a day step back just where their days go on. */
export function startsAgainDaily(t: Float64Array, days: Float64Array): boolean {
  const numbered = !isRising(t) && isWithinADay(t) && onNumberedDays(t, days);
  return numbered ? isRising(numbered) : false;
}

/**
 * The hours on their days, if they are a day's epochs that then run on without a step back.
 * Hours since a dose or frames of a stride look alike, but seldom go just once round the clock.
 */
export function onDaysOfEpochs(
  t: Float64Array,
  days: Float64Array,
  needsWholeDay: boolean,
): Float64Array | undefined {
  if (!startsAgainDaily(t, days)) return undefined;
  const times = Float64Array.from(new Set(t)).sort();
  const covered = times.at(-1)! - times[0] + usualStep(times);
  const isWhole = Math.abs(covered - 24) < usualStep(times) / 2 + SLACK;
  const isRecord = isDayOfEpochs(times) && (isWhole || !needsWholeDay);
  return isRecord ? onNumberedDays(t, days) : undefined;
}

export interface DayHints {
  /** The number of each row's day. */
  days?: Float64Array;
  /** Whether those are known to count calendar days. */
  areCalendarDays: boolean;
  /** Whether a column numbers replicates. */
  hasReplicates: boolean;
}

/** Hours since the first midnight, from times of day in the file's order. */
export function acrossDays(
  t: Float64Array,
  { days, areCalendarDays, hasReplicates }: DayHints,
): Float64Array {
  if ((!days && isRising(t)) || !isWithinADay(t)) return t;
  const isUsable =
    days &&
    (areCalendarDays || isDayOfEpochs(Float64Array.from(new Set(t)).sort()));
  const numbered = isUsable ? onNumberedDays(t, days) : undefined;
  if (numbered && (areCalendarDays || isRising(numbered))) return numbered;
  // Days may be numbered from noon, or by the month: then the order tells more.
  const midnights = midnightsIn(t, hasReplicates);
  if (midnights.length === 0) return numbered ?? t;
  let day = 0;
  return t.map((time, i) => time + 24 * (i === midnights[day] ? ++day : day));
}
