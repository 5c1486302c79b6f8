/** Summaries of a sample. */

export function range(count: number): number[] {
  // Several times as fast as Array.from.
  const numbers: number[] = [];
  for (let i = 0; i + 1 <= count; i++) numbers.push(i);
  return numbers;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** A loop of its own, since V8 is slow in one that sees arrays of every kind. */
function plainDot(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0, n = a.length; i < n; i++) total += a[i] * b[i];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (Array.isArray(a) && Array.isArray(b)) return plainDot(a, b);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n - 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return squares / (values.length - 1);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
}

/** Of values in rising order; R's default definition (type 7). */
export function quantileOfSorted(
  values: ArrayLike<number>,
  probability: number,
): number {
  const position = (values.length - 1) * probability;
  const below = Math.floor(position);
  const above = Math.min(below + 1, values.length - 1);
  return values[below] + (position - below) * (values[above] - values[below]);
}

export function quantile(
  values: ArrayLike<number>,
  probability: number,
): number {
  return quantileOfSorted(sorted(values), probability);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The index of the first smallest value. */
export function indexOfLeast(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++)
    if (values[i] < values[best]) best = i;
  return best;
}

/** Results hold null where a number is missing, never NaN or infinity. */
export function finiteOrNull(value: number | undefined): number | null {
  return Number.isFinite(value) ? (value as number) : null;
}

/** The first index of rising values that reaches `bound`, or else their length. */
export function firstAtLeast(values: ArrayLike<number>, bound: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
