/** How many observations a block of centred rows is worth. */
import type { Run } from "../../runtime/run.js";

export interface Centring {
  /** Subtract each variable's mean, within each group or period. Default true. */
  center?: boolean;
  /** Count one row fewer after centring. Default false, as in the papers. */
  unbiased?: boolean;
}

/** Counting all n rows lowers variances by 1/n, where the noise's has an sd of root(2/np). */
export function countsOf(
  run: Run,
  sizes: number[],
  variables: number,
  { center = true, unbiased }: Centring,
): number[] {
  if (!center) return sizes;
  if (unbiased) return sizes.map((n) => Math.max(1, n - 1));
  const least = sizes.reduce((a, b) => Math.min(a, b));
  if (least < 20 || variables > 2 * least)
    run.warn(
      `Centring ${least} rows lowers their variances by ${(100 / least).toFixed(1)}%, which the intervals do not allow for. Option unbiased corrects it.`,
    );
  return sizes;
}
