/** A folded day on coarser bins. */
import { TWO_PI } from "../../numerics/angles.js";
import type { Folded } from "./fold.js";

export type Bins = Pick<Folded, "count" | "mean">;

/** Into even bins, where bin b is centred on b + `centre` bins from the origin. */
export function rebin(
  { phases: { angle }, count, mean }: Folded,
  bins: number,
  centre = 0,
): Bins {
  const counts = new Float64Array(bins);
  const means = new Float64Array(bins);
  const [rate, shift] = [bins / TWO_PI, 0.5 - centre + 1e-9];
  for (let b = 0; b < mean.length;) {
    const nearest = (angle[b] * rate + shift) | 0;
    let epochs = 0;
    let sum = 0;
    do {
      epochs += count[b];
      sum += count[b] * mean[b];
    } while (++b < mean.length && ((angle[b] * rate + shift) | 0) === nearest);
    counts[nearest % bins] += epochs;
    means[nearest % bins] += sum;
  }
  for (let b = 0; b < bins; b++) means[b] /= counts[b] || 1;
  return { count: counts, mean: means };
}
