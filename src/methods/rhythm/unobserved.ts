/** The times of day that a recording never saw. */
import type { Recording } from "./recording.js";

type Times = Pick<Recording, "t" | "grid" | "step">;

/** Hours. A shorter hole is mere sampling, and the hours around it speak for it. */
export const SHORTEST_HOLE = 1;

/** The longest stretch of the cycle, in hours, between two observed phases. */
export function longestPhaseGap(
  { t, grid, step }: Times,
  period: number,
): number {
  if (grid?.stretches.some(({ length }) => length * step >= period))
    return step;
  const phases = t.map((hours) => (hours - t[0]) % period).sort();
  let longest = period - (phases.at(-1) ?? 0);
  for (let i = 1; i < phases.length; i++)
    longest = Math.max(longest, phases[i] - phases[i - 1]);
  return longest;
}

/**
 * Whether a designed series, such as 0, 2, 4, 8, ... 20 hours, samples the whole
 * cycle: no gap is over a third of it, and that from the last sample round to the
 * first is no longer than those before.
 */
export function goesRound(recording: Times, period: number): boolean {
  const { t, step } = recording;
  // A device's short record is no design.
  if (step < period / 48) return false;
  let longest = 0;
  for (let i = 1; i < t.length; i++)
    longest = Math.max(longest, t[i] - t[i - 1]);
  const slack = 1e-3;
  return (
    period - (t.at(-1)! - t[0]) <= longest + slack &&
    longestPhaseGap(recording, period) <= period / 3 + slack
  );
}

/** Whether a fifth of the cycle or more, beyond the usual step, was never observed. */
export function lacksPartOfCycle(recording: Times, period: number): boolean {
  const { t, step } = recording;
  return (
    t.length > 0 &&
    step <= SHORTEST_HOLE &&
    longestPhaseGap(recording, period) - step >= period / 5
  );
}
