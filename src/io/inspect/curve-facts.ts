/** One curve's size, spacing and gaps, and those of many together. */
import { type Curve, pointCount, withoutMissing } from "../../data/curves.js";
import { median, sum } from "../../numerics/summaries.js";
import { usualStep } from "../time/days.js";
import type { Extent, FileSummary } from "./types.js";

export interface CurveFacts {
  points: number;
  missing: number;
  unit?: string;
  least: number;
  most: number;
  /** NaN without times. */
  span: number;
  /** NaN unless the times are evenly spaced. */
  epoch: number;
  gaps: number[];
}

/** Printed times are rounded: minutes as hours to 3 places are off by 6% of a step. */
const SLACK = 0.1;
/** The share of steps that must be the usual one, for the rest to be gaps. */
const EVEN_SHARE = 0.6;

/** The mean of the usual steps, which undoes their rounding. */
function epochOf(t: Float64Array): number {
  const usual = usualStep(t);
  let [count, total] = [0, 0];
  for (let i = 1; i < t.length; i++) {
    const step = t[i] - t[i - 1];
    if (!(Math.abs(step - usual) <= SLACK * usual)) continue;
    count++;
    total += step;
  }
  return count > 1 && count >= EVEN_SHARE * (t.length - 1)
    ? total / count
    : NaN;
}

function gapsOf(t: Float64Array, epoch: number): number[] {
  const gaps: number[] = [];
  for (let i = 1; i < t.length; i++)
    if (t[i] - t[i - 1] > 1.5 * epoch) gaps.push(t[i] - t[i - 1] - epoch);
  return gaps;
}

export function factsOf(curve: Curve): CurveFacts {
  const complete = withoutMissing(curve);
  const epoch = epochOf(curve.t);
  let [least, most] = [Infinity, -Infinity];
  for (const value of complete.value) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return {
    points: pointCount(curve),
    missing: pointCount(curve) - pointCount(complete),
    unit: curve.unit,
    least,
    most,
    span: curve.t.at(-1)! - curve.t[0],
    epoch,
    gaps: gapsOf(complete.t, epoch),
  };
}

function extentOf(numbers: number[]): Extent | null {
  const sorted = Float64Array.from(numbers).filter(Number.isFinite).sort();
  return sorted.length === 0
    ? null
    : { least: sorted[0], median: median(sorted), most: sorted.at(-1)! };
}

export function cohortFacts(all: CurveFacts[]): Partial<FileSummary> {
  const each = (field: Exclude<keyof CurveFacts, "unit" | "gaps">): number[] =>
    all.map((facts) => facts[field]);
  const [span, epoch] = [extentOf(each("span")), extentOf(each("epoch"))];
  const values = extentOf([...each("least"), ...each("most")]);
  const gaps = all.flatMap((facts) => facts.gaps);
  return {
    unit:
      [...new Set(all.flatMap(({ unit }) => unit ?? []))].join(", ") || null,
    rows: sum(each("points")),
    missingRows: sum(each("missing")),
    points: extentOf(each("points")),
    span,
    epoch,
    unevenSubjects: span && each("epoch").filter(Number.isNaN).length,
    gaps: epoch && {
      count: gaps.length,
      subjects: all.filter((facts) => facts.gaps.length > 0).length,
      longest: extentOf(gaps)?.most ?? 0,
      total: sum(gaps),
    },
    values: values && { least: values.least, most: values.most },
  };
}
