/** Brings a cohort's recordings to one epoch: counts grow with it, and logarithms change with it. */
import { InputError } from "../../../data/errors.js";
import type { Recording } from "../recording.js";
import { inBins } from "./bins.js";
import type { SubjectCleaning } from "./types.js";

/** Seconds. Beyond an hour, a day has too few epochs to be worth the match. */
const LONGEST_COMMON_EPOCH = 3600;
/** Hours. A scrap of a recording must not coarsen the whole cohort. */
const LEAST_TO_COUNT = 12;

/** Whether `seconds` is a whole number of epochs. */
export function divides(epoch: number, seconds: number): boolean {
  const ratio = seconds / epoch;
  return Math.abs(ratio - Math.round(ratio)) < 1e-6 * ratio;
}

/** The epoch of a recording that has a say in the cohort's. */
export function epochThatCounts(account: SubjectCleaning): number | undefined {
  const { epochSeconds, unit, status, keptHours } = account;
  const counts =
    epochSeconds !== null &&
    epochSeconds <= LONGEST_COMMON_EPOCH &&
    unit !== "other" &&
    status === "ok" &&
    keptHours >= LEAST_TO_COUNT;
  return counts ? epochSeconds : undefined;
}

/** The least common multiple, in seconds, if the epochs differ and have one. */
export function commonEpoch(epochs: Iterable<number>): number | undefined {
  const distinct = [...new Set(epochs)];
  if (distinct.length < 2) return undefined;
  const longest = Math.max(...distinct);
  for (
    let seconds = longest;
    seconds <= LONGEST_COMMON_EPOCH;
    seconds += longest
  )
    if (distinct.every((epoch) => divides(epoch, seconds))) return seconds;
  return undefined;
}

export function refuseEpoch(
  { id, epochSeconds }: SubjectCleaning,
  seconds: number,
): never {
  throw new InputError(
    `Option epoch must be a whole number of every recording's epochs, but ${seconds} seconds is not, for subject ${id} has epochs of ${epochSeconds}.`,
  );
}

/** A new epoch needs at least half of its rows. A total is scaled up for those that it lacks. */
export function inLongerEpochs(
  recording: Pick<Recording, "t" | "y" | "step">,
  seconds: number,
  addsUp: boolean,
): { t: Float64Array; y: Float64Array } {
  const rows = Math.round(seconds / 3600 / recording.step);
  const { t, mean, firstRow } = inBins(recording, seconds / 3600);
  const isKnown = (_: number, bin: number): boolean =>
    2 * (firstRow(bin + 1) - firstRow(bin)) >= rows;
  // Rounded to 12 digits, so that a sum of whole counts stays whole.
  const total = (value: number): number => {
    const whole = Math.round(value * rows);
    return Math.abs(value * rows - whole) < 1e-12 * whole
      ? whole
      : value * rows;
  };
  const y = mean.filter(isKnown);
  return { t: t.filter(isKnown), y: addsUp ? y.map(total) : y };
}
