/** Masks long runs of zeros, during which the device was probably not worn. */
import { type Curve, inTimeOrder, withoutMissing } from "../../data/curves.js";
import { checkNumber } from "../../data/options.js";
import { typicalStep } from "./epochs.js";

export function checkNonWear(minutes: unknown): number {
  return checkNumber("nonWear", minutes ?? 0, { min: 0 });
}

/** Runs of at least `minutes` become missing. A gap ends a run. 0 masks nothing. */
export function maskNonWear(curve: Curve, minutes: number): Curve {
  if (minutes === 0 || curve.dimension !== 1) return curve;
  const tidy = inTimeOrder(withoutMissing(curve));
  const { t } = tidy;
  const value = tidy.value.slice();
  const step = typicalStep(t);
  for (let first = 0; first < t.length; first++) {
    if (value[first] !== 0) continue;
    let last = first;
    while (value[last + 1] === 0 && t[last + 1] - t[last] < 1.5 * step) last++;
    // The last epoch's own length, and half a step for rounded times.
    if (t[last] - t[first] + 1.5 * step >= minutes / 60)
      value.fill(NaN, first, last + 1);
    first = last;
  }
  return { ...tidy, value };
}
