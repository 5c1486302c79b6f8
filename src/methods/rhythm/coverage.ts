/** How much of a recording is there. */
import { firstAtLeast } from "../../numerics/summaries.js";
import type { EpochGrid } from "./epochs.js";
import { type Recording, spanOf } from "./recording.js";
import type { SubjectRhythm } from "./types.js";

/** The usual rule for a day of actigraphy to count. */
export const VALID_HOURS = 16;

export type Coverage = Pick<
  SubjectRhythm,
  "n" | "epochSeconds" | "days" | "coverage" | "validDays"
> & {
  flags: ("under-two-days" | "repeated-times" | "irregular-times")[];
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
  const { t, grid, step } = recording;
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
  if (t.length > 0 && span < 48 - 1e-9) flags.push("under-two-days");
  if (distinct < t.length) flags.push("repeated-times");
  if (!grid && distinct > 2) flags.push("irregular-times");
  return {
    n: t.length,
    epochSeconds: grid ? +(3600 * grid.epoch).toPrecision(9) : null,
    days: +(span / 24).toPrecision(9),
    coverage: grid
      ? Math.min(1, +((distinct * step) / span).toPrecision(9))
      : null,
    validDays,
    flags,
  };
}
