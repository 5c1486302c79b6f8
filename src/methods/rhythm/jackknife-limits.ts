/**
 * Errors from a jackknife over days. With theta_d the estimate without day d, of g,
 *
 *   se^2 = (g - 1) / g  sum over d of (theta_d - theta)^2,
 *
 * and the limits are theta -+ t se, on one degree of freedom less than the
 * effective number of days. Centring on theta keeps it sound when the days differ
 * in size (MacKinnon, Nielsen and Webb, 2023). Days differ from each other far more
 * than the noise within one implies, and only this method sees that.
 */
import { unwrapNear, wrap } from "../../numerics/angles.js";
import { finiteOrNull, sum } from "../../numerics/summaries.js";
import { around } from "./textbook.js";

/** How a quantity's limits are formed: within a range, on the log scale, or round a clock. */
interface Scale {
  range?: number[];
  isLog?: boolean;
  period?: number;
}

export const POSITIVE = { range: [0, Infinity] };

/** Sets nameSe, nameLow and nameHigh of a row that has the estimate `name`. */
export function setJackknife(
  row: object,
  name: string,
  refits: number[],
  critical: number,
  { range: [least, most] = [-Infinity, Infinity], isLog, period }: Scale = {},
): void {
  const fields = row as Record<string, number | null>;
  const estimate = fields[name]!;
  const change = (refit: number): number => {
    if (period) return unwrapNear(refit - estimate, 0, period);
    return isLog ? Math.log(refit / estimate) : refit - estimate;
  };
  const g = refits.length;
  const se = Math.sqrt(
    ((g - 1) / g) * sum(refits.map((refit) => change(refit) ** 2)),
  );
  const limitAt = (distance: number): number => {
    // An interval that goes all round the clock has no ends.
    if (period)
      return Math.abs(distance) < period / 2
        ? wrap(estimate + distance, period)
        : NaN;
    const limit = isLog ? estimate * Math.exp(distance) : estimate + distance;
    return Math.min(most, Math.max(least, limit));
  };
  const [low, high] = around(0, critical * se).map(limitAt);
  fields[`${name}Se`] = finiteOrNull(isLog ? estimate * se : se);
  fields[`${name}Low`] = finiteOrNull(low);
  fields[`${name}High`] = finiteOrNull(high);
}
