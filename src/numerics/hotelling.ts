/** Hotelling's T^2: z' V^-1 z for a normal z whose covariance V is estimated. */
import { fQuantile, fTail } from "./distributions.js";

/** P(T^2 > x), where V has `df` degrees of freedom, above `dimension` - 1. */
export function hotellingTail(
  x: number,
  dimension: number,
  df: number,
): number {
  const rest = df - dimension + 1;
  return fTail((x * rest) / (dimension * df), dimension, rest);
}

export function hotellingQuantile(
  probability: number,
  dimension: number,
  df: number,
): number {
  const rest = df - dimension + 1;
  return ((dimension * df) / rest) * fQuantile(probability, dimension, rest);
}

/** Of a bootstrap covariance, whose errors from the sample and from the replicates add. */
export function bootstrapDf(sampleDf: number, replicates: number): number {
  return 1 / (1 / sampleDf + 1 / (replicates - 1));
}
