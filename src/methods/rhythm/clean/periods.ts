/** A recording's kept and dropped time, as a list of periods. */
import { unbrokenSpans } from "./bins.js";
import type { Fates } from "./fates.js";
import { REASONS, type WearPeriod } from "./types.js";

/** Hours, to the nearest tenth of a second: times in files are rounded. */
const onGrid = (hours: number): number => Math.round(hours * 36_000) / 36_000;

/** A gap in the rows belongs to no period. */
export function periodsOf(
  id: string,
  { recording, codes }: Fates,
): WearPeriod[] {
  const { t, step, grid } = recording;
  const timeOf = (row: number): number =>
    grid
      ? grid.origin + step * Math.round((t[row] - grid.origin) / step)
      : t[row];
  const periods: WearPeriod[] = [];
  for (const rows of unbrokenSpans(t, grid ? 1.5 * step : Infinity)) {
    for (let first = rows.from, row = first + 1; row <= rows.to; row++) {
      const code = codes?.[first] ?? 0;
      if (row < rows.to && (codes?.[row] ?? 0) === code) continue;
      const [from, to] = [timeOf(first), timeOf(row - 1) + step].map(onGrid);
      periods.push({
        id,
        from,
        to,
        minutes: +(60 * (to - from)).toPrecision(9),
        isKept: code === 0,
        reason: REASONS[code - 1] ?? null,
      });
      first = row;
    }
  }
  return periods;
}
