/** A wrapped normal fit as a table. */
import type { WrappedNormalFit } from "./fit.js";

/** A row for each column of the data, and again for each group. */
export function wrappedNormalTable(fit: WrappedNormalFit): object[] {
  const names = [...fit.angles, ...fit.linear];
  return [{ ...fit, id: null }, ...fit.groups].flatMap((each) =>
    names.map((column, j) => ({
      ...(fit.groups.length > 0 && { group: each.id, status: each.status }),
      column,
      mean: each.mean?.[j] ?? null,
      low: each.meanLow?.[j] ?? null,
      high: each.meanHigh?.[j] ?? null,
      sd: each.covariance ? Math.sqrt(each.covariance[j][j]) : null,
      ...Object.fromEntries(
        names.map((other, k) => [
          `correlation_${other}`,
          each.correlation?.[j][k] ?? null,
        ]),
      ),
    })),
  );
}
