/** Cuts a recording into visits at its long gaps. */
import type { Recording } from "../recording.js";
import { type Span, unbrokenSpans } from "./bins.js";

/** Hours. A visit can stand alone if it has most of a day, in rows at most an hour apart. */
const LEAST_VISIT = 16;
const LONGEST_STEP = 1;

/** The rows of each visit. Samples that are scattered over months stay together. */
export function visitsOf(
  { t, step, grid }: Recording,
  gapDays: number,
): Span[] {
  const whole = [{ from: 0, to: t.length }];
  const isUnbroken = grid?.stretches.length === 1;
  if (gapDays === 0 || isUnbroken || step > LONGEST_STEP) return whole;
  const visits = unbrokenSpans(t, 24 * gapDays);
  const long = visits.filter(
    ({ from, to }) => t[to - 1] - t[from] >= LEAST_VISIT,
  );
  return long.length > 1 ? visits : whole;
}
