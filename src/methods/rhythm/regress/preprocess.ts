/** Smoothing and binning (section 4.1), which leave the clock where it is. */
import { checkChoice, checkNumber } from "../../../data/options.js";
import { firstAtLeast } from "../../../numerics/summaries.js";
import {
  type CleanOptions,
  type CleanSettings,
  cleanSettingsFrom,
} from "../clean/settings.js";
import { epochIndices } from "../epochs.js";
import { type Recording, toRecording, TRANSFORMS } from "../recording.js";
import type { PreprocessingOptions } from "./types.js";

export type Preprocessing = Required<
  Omit<PreprocessingOptions, keyof CleanOptions>
> & { cleaning: CleanSettings };

export interface Rows {
  t: Float64Array;
  y: Float64Array;
}

const SLACK = 1e-6;

export function preprocessingFrom(
  options: PreprocessingOptions,
): Preprocessing {
  const minutes = { min: 0, max: 240 };
  const smooth = checkNumber("smooth", options.smooth ?? 0, minutes);
  return {
    transform: checkChoice("transform", options.transform, TRANSFORMS),
    smooth,
    binMinutes: checkNumber(
      "binMinutes",
      options.binMinutes ?? (smooth > 0 ? 5 : 0),
      minutes,
    ),
    holdout: checkNumber("holdout", options.holdout ?? 0, { min: 0 }),
    cleaning: cleanSettingsFrom(options, "longest"),
  };
}

/** Without the rounding of printed times. */
function exactTimes({ t, grid }: Recording): Float64Array {
  if (!grid) return t;
  const indices = epochIndices(grid, t.length);
  return t.map((_, i) => grid.origin + indices[i] * grid.epoch);
}

/** On a grid the window shrinks on both sides at a gap or an end, and so stays centred. */
function movingAverage({ t, y }: Rows, hours: number, epoch?: number): Rows {
  const totals = new Float64Array(y.length + 1);
  y.forEach((value, i) => (totals[i + 1] = totals[i] + value));
  const reach = hours / 2 + SLACK;
  const smoothed = y.map((_, i) => {
    let before = i - firstAtLeast(t, t[i] - reach);
    let after = firstAtLeast(t, t[i] + reach) - 1 - i;
    if (epoch) {
      let k = Math.min(before, after);
      while (k > 0 && t[i + k] - t[i - k] > 2 * k * epoch + SLACK) k--;
      before = after = k;
    }
    return (totals[i + after + 1] - totals[i - before]) / (before + after + 1);
  });
  return { t, y: smoothed };
}

/** Means within clock bins, each stamped at the centre of its bin's epochs. */
function binned({ t, y }: Rows, hours: number, epoch?: number): Rows {
  const perBin = epoch ? hours / epoch : NaN;
  const isWhole = Math.abs(perBin - Math.round(perBin)) < SLACK;
  const [times, means]: number[][] = [[], []];
  for (let first = 0, end; first < t.length; first = end) {
    const start = hours * Math.floor(t[first] / hours + SLACK);
    let [time, total] = [0, 0];
    for (
      end = first;
      t[end] < start + hours * (1 - SLACK) || end === first;
      end++
    ) {
      time += t[end];
      total += y[end];
    }
    means.push(total / (end - first));
    if (!isWhole) times.push(time / (end - first));
    else {
      const skipped = epoch! * Math.floor((t[first] - start) / epoch! + SLACK);
      times.push(t[first] - skipped + (hours - epoch!) / 2);
    }
  }
  return { t: Float64Array.from(times), y: Float64Array.from(means) };
}

export function preprocess(
  recording: Recording,
  { smooth, binMinutes, holdout }: Preprocessing,
): { fitted: Recording; heldOut?: Rows } {
  const { id, y, grid, step, isValid } = recording;
  if (!isValid || y.length === 0 || smooth + binMinutes + holdout === 0)
    return { fitted: recording };
  const prepared = (rows: Rows): Rows => {
    if (smooth > 0) rows = movingAverage(rows, smooth / 60, grid?.epoch);
    return binMinutes / 60 > step + SLACK
      ? binned(rows, binMinutes / 60, grid?.epoch)
      : rows;
  };
  // Cut first, so that no held-out epoch leaks into an average that is fitted.
  const t = exactTimes(recording);
  const cut = firstAtLeast(t, t.at(-1)! - holdout + SLACK);
  const early = prepared({ t: t.subarray(0, cut), y: y.subarray(0, cut) });
  const curve = { id, t: early.t, value: early.y, dimension: 1 };
  return {
    fitted: { ...toRecording(curve, "none"), account: recording.account },
    heldOut: prepared({ t: t.slice(cut), y: y.slice(cut) }),
  };
}
