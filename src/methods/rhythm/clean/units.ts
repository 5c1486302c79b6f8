/** What a recording's values measure. */
import type { Unit } from "../../../data/recording-notes.js";

export interface Signal {
  /** Null if the values look like movement, in a unit that they do not tell. */
  unit: Unit | null;
  isMovement: boolean;
  /** Whether an epoch's value is a total, which grows with the epoch, or a mean. */
  addsUp: boolean;
}

/** Movement falls to about zero at rest. A pulse or a temperature stays far above this share of its peak. */
const HIGHEST_FLOOR = 0.05;
export const MG_PER_G = 1000;

function unitOfValues(y: Float64Array): Unit | null {
  let least = Infinity;
  let most = -Infinity;
  let isWhole = true;
  for (let i = 0, n = y.length; i < n; i++) {
    const value = y[i];
    if (value < least) least = value;
    if (value > most) most = value;
    if (value !== Math.floor(value)) isWhole = false;
  }
  if (!(Math.abs(least) <= HIGHEST_FLOOR * most)) return "other";
  // Zeros and ones are a state, such as asleep, whose mean is a share of time.
  return isWhole && most > 1 ? "counts" : null;
}

export function signalOf(
  y: Float64Array | undefined,
  stated: Unit | undefined,
): Signal {
  const unit = stated ?? (y ? unitOfValues(y) : null);
  return {
    unit,
    isMovement: unit !== "other",
    addsUp: unit === "counts" || unit === "mims",
  };
}
