/** Signs that a recording's times were misread. */
import { mean, variance } from "../../../numerics/summaries.js";
import type { Recording } from "../recording.js";

/** A daily rhythm of activity explains 10 to 50% of the variance. Under this there is none. */
const NO_RHYTHM = 0.02;
/** Another time scale that explains more than this holds the real days. */
const CLEAR_PATTERN = 0.08;
/** Fewer rows cannot tell those shares apart. */
const LEAST_ROWS = 200;
/** Hours: half a day of minutes. */
const LEAST_MISREAD_SPAN = 720;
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

const hourOfDay = (hours: number): number => Math.floor(hours + 1e-6) % 24;

/**
 * Minutes, seconds or epoch numbers taken for hours give months without a daily
 * pattern, but with slow waves. Days taken for hours give a pattern that repeats hourly.
 */
export function hasImplausibleTimes(recording: Recording): boolean {
  const { t, step } = recording;
  if (t.length < LEAST_ROWS) return false;
  if (step >= 0.08 && t.at(-1)! - t[0] >= LEAST_MISREAD_SPAN) {
    const block = 24 * Math.max(3, Math.ceil(step));
    return (
      explainedShare(recording, hourOfDay) < NO_RHYTHM &&
      explainedShare(recording, (hours) => Math.floor(hours / block)) >
        CLEAR_PATTERN
    );
  }
  const isDeviceEpoch = DEVICE_EPOCHS.some(
    (seconds) => Math.abs((3600 * step) / seconds - 1) < 0.02,
  );
  if (isDeviceEpoch || step > 1.01 / 24) return false;
  const hourly = explainedShare(recording, (hours) => hourOfDay(24 * hours));
  return (
    hourly > Math.max(CLEAR_PATTERN, 3 * explainedShare(recording, hourOfDay))
  );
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
