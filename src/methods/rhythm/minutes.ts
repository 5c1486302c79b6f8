/** A recording minute by minute over whole clock days, as sleep scores and cut points need it. */
import type { Unit } from "../../data/recording-notes.js";
import { DAY_MINUTES } from "../../kernels/rhythm/minutes.js";
import { inBins, MINUTE } from "./clean/bins.js";
import type { CleanCurve } from "./clean/types.js";
import { signalOf } from "./clean/units.js";
import { type RhythmStatus, toRecording } from "./recording.js";

export interface Minutes {
  /** The day of the first value; day 0 starts at t = 0. */
  firstDay: number;
  /** Totals for counts and MIMS, and otherwise means. NaN where there is no row. */
  values: Float64Array;
  unit: Unit | undefined;
}

/** Ten years. Beyond that the times are surely not hours. */
const MOST_DAYS = 3653;

/** Hours, in the recording's own times, at which a minute starts. */
export const hoursAt = ({ firstDay }: Minutes, minute: number): number =>
  24 * firstDay + minute / 60;

export function minutesOf(
  curve: CleanCurve,
): Minutes | Exclude<RhythmStatus, "ok"> {
  const recording = toRecording(curve, "none");
  const { t, y, step } = recording;
  const { account } = curve;
  const unit = signalOf(y, curve.unit).unit ?? undefined;
  if (account.status !== "ok") return account.status;
  if (t.length === 0) return "empty";
  if (!(step > 0) || account.flags.includes("days-piled")) return "too-short";
  if (step > 1.01 * MINUTE) return "long-epochs";
  if (y.every((value) => value === y[0])) return "flat";
  const bins = inBins(recording, MINUTE);
  // Minutes keep their spacing even if the epochs do not start on the clock's.
  const first = Math.floor(60 * bins.t[0] + 0.04);
  const placeOf = (hours: number): number =>
    first + Math.round(60 * (hours - bins.t[0]));
  const firstDay = Math.floor(first / DAY_MINUTES);
  const days = Math.floor(placeOf(bins.t.at(-1)!) / DAY_MINUTES) + 1 - firstDay;
  if (days > MOST_DAYS) return "failed";
  const values = new Float64Array(days * DAY_MINUTES).fill(NaN);
  const perMinute =
    unit === "counts" || unit === "mims"
      ? Math.max(1, +(MINUTE / step).toPrecision(6))
      : 1;
  bins.t.forEach((hours, b) => {
    // Rounded, so that a mean of whole counts gives their whole total again.
    values[placeOf(hours) - firstDay * DAY_MINUTES] =
      perMinute === 1
        ? bins.mean[b]
        : Math.round(1e6 * perMinute * bins.mean[b]) / 1e6;
  });
  return { firstDay, values, unit };
}
