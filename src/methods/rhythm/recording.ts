/** One subject's rows, cleaned and transformed for fitting. */
import {
  type Curve,
  hasMissing,
  inTimeOrder,
  withoutMissing,
} from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import type { CleanCurve, SubjectCleaning, Verdict } from "./clean/types.js";
import { type EpochGrid, findGrid, typicalStep } from "./epochs.js";
import { goesRound } from "./unobserved.js";

export const TRANSFORMS = ["log1p", "none"] as const;
export type Transform = (typeof TRANSFORMS)[number];

/** Why a subject has no estimates, unless it is "ok". */
export type RhythmStatus =
  | "ok"
  | "empty"
  | "too-short"
  | "flat"
  | "negative-values"
  | "failed"
  | "long-epochs"
  | "no-scores"
  | "no-cut-points"
  | Verdict;

export interface Recording {
  id: string;
  /** Hours since a midnight, rising. */
  t: Float64Array;
  y: Float64Array;
  /** False if the transform is undefined for some value. */
  isValid: boolean;
  /** Undefined for irregular times. */
  grid?: EpochGrid;
  /** The epoch, or the usual step between irregular times. */
  step: number;
  /** What cleaning made of it. */
  account?: SubjectCleaning;
}

/** Most counts are small whole numbers, and a table is faster than a logarithm. */
const LOG1P = Float64Array.from({ length: 0x2000 }, (_, count) =>
  Math.log1p(count),
);

/** False if a count is negative or missing. */
function takeLog1p(
  counts: Float64Array,
  y: Float64Array,
  table = LOG1P,
): boolean {
  for (let i = 0, n = y.length; i < n; i++) {
    const count = counts[i];
    const small = count & 0x1fff;
    if (small === count) y[i] = table[small];
    else if (count >= 0) y[i] = Math.log1p(count);
    else return false;
  }
  return true;
}

/** `allocate` gives the room for transformed values. */
export function toRecording(
  curve: Curve | CleanCurve,
  transform: Transform,
  allocate = (length: number): Float64Array => new Float64Array(length),
): Recording {
  if (curve.dimension !== 1 || curve.t.length !== curve.value.length) {
    throw new InputError(
      `Subject ${curve.id}: a rhythm needs a time and one value in each row.`,
    );
  }
  const read = ({ id, t, value }: Curve, grid = findGrid(t)): Recording => {
    const y = transform === "log1p" ? allocate(value.length) : value;
    const isValid =
      transform === "log1p" ? takeLog1p(value, y) : !hasMissing(y);
    return { id, t, y, isValid, grid, step: grid?.epoch ?? typicalStep(t) };
  };
  if ("account" in curve)
    return { ...read(curve, curve.grid), account: curve.account };
  // Most recordings are complete and in order, which reading them reveals.
  const recording = read(curve);
  const isInOrder = recording.grid?.stretches.every(
    ({ start }, i, all) =>
      i === 0 || start >= all[i - 1].start + all[i - 1].length,
  );
  return recording.isValid && isInOrder
    ? recording
    : read(inTimeOrder(withoutMissing(curve)));
}

/** Hours from the start of the first epoch to the end of the last. */
export function spanOf({ t, grid, step }: Recording): number {
  if (t.length === 0) return 0;
  const last = grid?.stretches.at(-1);
  return last ? (last.start + last.length) * step : t.at(-1)! - t[0] + step;
}

/** A fit needs spare rows, and a whole period: half of it observed, or sampled all round. */
export function screen(
  recording: Recording,
  period: number,
  parameters: number,
): RhythmStatus {
  const { y, grid, step, account } = recording;
  if (account && account.status !== "ok") return account.status;
  if (y.length === 0) return "empty";
  if (!recording.isValid) return "negative-values";
  const isBrief =
    spanOf(recording) < period * (1 - 1e-9) ||
    (grid && y.length * step < period / 2);
  if (y.length <= parameters || (isBrief && !goesRound(recording, period)))
    return "too-short";
  return y.some((value) => value !== y[0]) ? "ok" : "flat";
}
