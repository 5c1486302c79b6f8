/** Wald errors and intervals, which take the epochs as independent. */
import { tQuantile } from "../../numerics/distributions.js";
import { finiteOrNull } from "../../numerics/summaries.js";
import { Recent } from "../../runtime/recent.js";

const quantiles = new Recent<string, number>(256);

export function criticalValue(level: number, df: number): number {
  return quantiles.obtain(`${level} ${df}`, () =>
    tQuantile((1 + level) / 2, df),
  );
}

const keys = new Recent<string, string[]>(64);

/** Sets nameTextbookSe, nameTextbookLow and nameTextbookHigh. */
export function setTextbook(
  row: object,
  name: string,
  se: number,
  [low, high]: number[],
): void {
  const names = keys.obtain(name, () =>
    ["Se", "Low", "High"].map((end) => `${name}Textbook${end}`),
  );
  const fields = row as Record<string, number | null>;
  fields[names[0]] = finiteOrNull(se);
  fields[names[1]] = finiteOrNull(low);
  fields[names[2]] = finiteOrNull(high);
}

export function around(estimate: number, halfWidth: number): number[] {
  return [estimate - halfWidth, estimate + halfWidth];
}
