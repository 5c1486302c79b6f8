/** How much of a recording is there. */
import { firstAtLeast } from "../../numerics/summaries.js";
import type { CleaningFlag } from "./clean/types.js";
import { type EpochGrid, secondsOf } from "./epochs.js";
import { type Recording, spanOf } from "./recording.js";
import type { SubjectRhythm } from "./types.js";

/** The usual rule for a day of actigraphy to count. */
export const VALID_HOURS = 16;

export type RecordingFlag =
  "under-two-days" | "repeated-times" | "irregular-times" | CleaningFlag;

export type Coverage = Pick<
  SubjectRhythm,
  "n" | "epochSeconds" | "days" | "coverage" | "validDays"
> & {
  flags: RecordingFlag[];
};

function distinctEpochs({ stretches }: EpochGrid): number {
  let [distinct, end] = [0, 0];
  for (const { start, length } of stretches) {
    distinct += start + length - Math.max(start, end);
    end = start + length;
  }
  return distinct;
}

export function coverageOf(recording: Recording): Coverage {
  const { t, grid, step, account } = recording;
  const span = spanOf(recording);
  const distinct = grid ? distinctEpochs(grid) : new Set(t).size;
  let validDays = 0;
  // Half a step guards against rounded times at midnight.
  const margin = grid ? step / 2 : 0;
  for (let first = 0; first < t.length;) {
    const midnight = 24 * (Math.floor((t[first] + margin) / 24) + 1) - margin;
    const next = Math.max(first + 1, firstAtLeast(t, midnight));
    if ((next - first) * step >= VALID_HOURS - 1e-9) validDays++;
    first = next;
  }
  const flags: Coverage["flags"] = [];
  const hours = account?.flags.includes("time-dropped")
    ? account.keptHours
    : span;
  if (t.length > 0 && hours < 48 - 1e-9) flags.push("under-two-days");
  if (distinct < t.length) flags.push("repeated-times");
  if (!grid && distinct > 2) flags.push("irregular-times");
  flags.push(...(account?.flags ?? []));
  return {
    n: t.length,
    epochSeconds: secondsOf(grid),
    days: +(span / 24).toPrecision(9),
    coverage: grid
      ? Math.min(1, +((distinct * step) / span).toPrecision(9))
      : null,
    validDays,
    flags,
  };
}
