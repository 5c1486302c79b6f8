/** Signs that a recording's times were misread. */
import { wrap } from "../../../numerics/angles.js";
import { mean, variance } from "../../../numerics/summaries.js";
import type { Recording } from "../recording.js";

/** Shares of variance. A daily rhythm of activity explains 10 to 50%. */
const CLEAR_PATTERN = 0.08;
const NO_PATTERN = 0.02;
/** Fewer rows cannot tell those shares apart. */
const LEAST_ROWS = 100;
/** A day in minutes, seconds and milliseconds; and in epochs of 5 to 30 seconds. */
const LONG_DAYS = [1440, 86_400, 86_400_000, 2880, 5760, 8640, 17_280];
/** A day in epochs of 2 to 30 minutes. Slow noise in true hours can mimic a few such cycles. */
const SHORT_DAYS = [720, 288, 144, 96, 48];
/** Seconds. A day's fraction that is taken for hours gives none of these. */
const DEVICE_EPOCHS = [1, 2, 3, 4, 5, 6, 10, 15, 20, 30, 60, 120];

/** The share of variance between the classes of rows, adjusted for their number: 1 - MSW / MST. */
function explainedShare(
  { t, y }: Recording,
  classOf: (hours: number) => number,
): number {
  // Logarithms, so that a few bursts do not drown the pattern.
  const scale = mean(y.map(Math.abs)) / 10;
  const values = y.map((value) => Math.asinh(value / scale));
  const classes = new Map<number, { sum: number; count: number }>();
  const centre = mean(values);
  values.forEach((value, i) => {
    const key = classOf(t[i]);
    if (!classes.has(key)) classes.set(key, { sum: 0, count: 0 });
    classes.get(key)!.sum += value - centre;
    classes.get(key)!.count++;
  });
  let within = variance(values) * (y.length - 1);
  for (const { sum, count } of classes.values()) within -= (sum * sum) / count;
  return 1 - within / (y.length - classes.size) / variance(values);
}

/** The lengths that a day might have in these times, if they are not hours. */
function otherDays({ t, step }: Recording, isMovement: boolean): number[] {
  const span = t.at(-1)! - t[0];
  const isDeviceEpoch = DEVICE_EPOCHS.some(
    (seconds) => Math.abs((3600 * step) / seconds - 1) < 0.02,
  );
  if (isDeviceEpoch) return [];
  const isCounted = Math.abs(step - 1) < 1e-9;
  return [
    // Under two cycles look like any drift, but movement has none that is so large.
    ...LONG_DAYS.filter((day) => span >= (isMovement ? 0.6 : 2) * day),
    ...SHORT_DAYS.filter((day) => isCounted && isMovement && span >= 2.9 * day),
    ...(span >= 2 ? [1] : []),
  ].filter((day) => day >= 23 * step);
}

/** Whether the values repeat clearly at a day's length in another unit of time, and hardly at 24. */
export function hasImplausibleTimes(
  recording: Recording,
  isMovement: boolean,
): boolean {
  const days =
    recording.t.length < LEAST_ROWS ? [] : otherDays(recording, isMovement);
  if (days.length === 0) return false;
  const shareAt = (day: number, classes: number): number =>
    explainedShare(
      recording,
      (time) => Math.floor((classes * wrap(time, day)) / day + 1e-6) % classes,
    );
  const daily = shareAt(24, 24);
  return days.some((day) => {
    // Few classes, so that only the broad shape of a day counts.
    const share = shareAt(day, 8);
    // Weeks of wear and then weeks in a drawer look like one slow cycle, but have days within.
    if (LONG_DAYS.includes(day))
      return share > CLEAR_PATTERN && daily < NO_PATTERN * (1 - share);
    return share > Math.max(2 * CLEAR_PATTERN, 3 * daily);
  });
}

/** Hours. Designed experiments have replicates at one time, but not every few minutes. */
const LONGEST_PILED_EPOCH = 0.5;

/** Whether several days share the times of one, as when a table has clock times and no dates. */
export function isPiledUp({ t, step }: Recording): boolean {
  if (!(t.at(-1)! - t[0] <= 24 && step > 0 && step <= LONGEST_PILED_EPOCH))
    return false;
  const repeats = t.filter((time, i) => time === t[i - 1]).length;
  return repeats > 0.2 * t.length;
}
