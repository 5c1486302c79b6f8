/** Whether a column's cells such as 3.086 are fractions, given the evidence of thousands.ts. */
import { type Evidence, MANY_VALUES } from "./thousands.js";

export type Verdict = "fraction" | "warn" | "refuse";

/** Counts that run into the hundreds, and then seem to start again from 1. */
export function startsAgain({
  doubtful,
  largestWhole,
  largestDoubtful,
}: Evidence): boolean {
  return (
    doubtful > 0 &&
    largestWhole < 1000 &&
    largestWhole >= Math.max(100, 5 * largestDoubtful)
  );
}

/** One odd value again and again, as 7.071 for all that is below a limit of 10. */
export function isStandIn({ doubtful, values, endsInZero }: Evidence): boolean {
  return doubtful > 2 && values.length === 1 && !endsInZero;
}

/** Semicolons separate cells where points group digits. */
export function amongSemicolons(evidence: Evidence): Verdict {
  const { largestWhole } = evidence;
  const hasCounts = largestWhole > 0 && largestWhole < 1000;
  return hasCounts && !isStandIn(evidence) ? "refuse" : "warn";
}

/** Between commas a point is nearly always decimal. */
export function amongCommas(evidence: Evidence): Verdict {
  return startsAgain(evidence) || isUnevenlyPadded(evidence)
    ? "warn"
    : "fraction";
}

/** Tabs, bars and spaces say nothing of the mark. */
export function amongOthers(
  evidence: Evidence,
  isCoordinate: boolean,
): Verdict {
  const { largestWhole, values } = evidence;
  const isVaried = values.length >= MANY_VALUES;
  // A whole number of 1000 or more shows that digits are not grouped.
  if (largestWhole >= 1000) return "fraction";
  const isStrong = isVaried || (evidence.isAmongTyped && !isStandIn(evidence));
  if (startsAgain(evidence) && isStrong) return "refuse";
  if (largestWhole >= 100 || isUnevenlyPadded(evidence)) return "warn";
  // Digitisers write three decimals throughout.
  return isVaried && !(isCoordinate && largestWhole < 0) ? "warn" : "fraction";
}

/** 0 beside 2.610: as fractions they would be 0 and 2.61, or 0.000 and 2.610. */
function isUnevenlyPadded({ largestWhole, endsInZero }: Evidence): boolean {
  return endsInZero && largestWhole >= 0 && largestWhole < 1000;
}
