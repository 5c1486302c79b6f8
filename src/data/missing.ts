/** Rows that are left out for a missing value, and the warning that counts them. */
import { type Curve, pointCount, withoutMissing } from "./curves.js";
import { counted, listSome } from "./errors.js";

export interface Warner {
  warn(message: string): void;
}

/** `dropped` has each subject's count. */
export function warnOfMissing(
  warner: Warner,
  dropped: Iterable<readonly [id: string, rows: number]>,
  noun = "row",
): void {
  const affected = [...dropped].filter(([, rows]) => rows > 0);
  if (affected.length === 0) return;
  const total = affected.reduce((sum, [, rows]) => sum + rows, 0);
  warner.warn(
    `Left out ${counted(total, noun)} with a missing value, from subject ${listSome(affected.map(([id]) => id))}.`,
  );
}

/** For subjects that come one by one. One that comes again replaces itself. */
export class MissingRows {
  readonly counts = new Map<string, number>();

  drop(curve: Curve): Curve {
    const complete = withoutMissing(curve);
    if (complete === curve) this.counts.delete(curve.id);
    else this.counts.set(curve.id, pointCount(curve) - pointCount(complete));
    return complete;
  }
}

/** Without the points that lack a time or a value, which a warning counts. */
export function completeCurves(warner: Warner, curves: Curve[]): Curve[] {
  const missing = new MissingRows();
  const complete = curves.map((curve) => missing.drop(curve));
  warnOfMissing(warner, missing.counts);
  return complete;
}
