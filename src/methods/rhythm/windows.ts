/** M10, L5 and RA of a day, of which some hours may never have been observed. */
import { finiteOrNull } from "../../numerics/summaries.js";
import { lengthOf, spansWhere } from "./clean/bins.js";
import type { MeasureFlag, Windows } from "./measures-types.js";
import { type Binned, extremeWindow, type Window } from "./nonparametric.js";
import { SHORTEST_HOLE } from "./unobserved.js";

export interface WindowSettings {
  activeHours: number;
  restHours: number;
  /** False keeps the estimate of a window that was mostly unobserved, with its flag. */
  withholds: boolean;
}

/** Rest was observed if the least active window is under this share of the most active, as sleep always is. */
const REST_SHARE = 0.25;
/** Beside a long hole, only windows with so little of it compete. */
const SPARE_SHARE = 0.1;

export const widthOf = (hours: number, bins: number): number =>
  Math.max(1, Math.round((hours * bins) / 24));

/** For each start, the share of the window that lies in holes. Undefined without holes. */
function holeShares(
  count: Float64Array,
  width: number,
  step: number,
): Float64Array | undefined {
  const bins = count.length;
  if (!count.includes(0)) return undefined;
  const shortest = (Math.max(SHORTEST_HOLE, 1.5 * step) * bins) / 24;
  // Three days in a row, so that a hole across midnight is whole in the middle one.
  const isHole = new Uint8Array(3 * bins);
  for (const hole of spansWhere(
    { from: 0, to: 3 * bins },
    (b) => count[b % bins] === 0,
  ))
    if (lengthOf(hole) >= shortest) isHole.fill(1, hole.from, hole.to);
  const before = new Float64Array(bins + width + 1);
  for (let b = 0; b < bins + width; b++)
    before[b + 1] = before[b] + isHole[bins + (b % bins)];
  return count.map(
    (_, start) => (before[start + width] - before[start]) / width,
  );
}

/** The most extreme window, and whether some window is mostly a hole and could hide a more extreme one. */
function search(
  day: Binned,
  hours: number,
  sign: number,
  {
    wraps,
    step,
    withholds,
  }: { wraps: boolean; step: number; withholds: boolean },
): Window & { isDoubtful: boolean } {
  const width = widthOf(hours, day.sum.length);
  const shares = holeShares(day.count, width, step);
  const isDoubtful = shares?.some((share) => share > 0.5) ?? false;
  const competes =
    isDoubtful && withholds
      ? (start: number) => shares![start] <= SPARE_SHARE
      : undefined;
  return { ...extremeWindow(day, width, sign, wraps, competes), isDoubtful };
}

/**
 * A long hole hides either the night or the day. If real rest was seen, it hides
 * the day, and M10 is unknown. Otherwise it hides the night, and L5 is.
 */
export function windowsOf(
  day: Binned,
  { activeHours, restHours, withholds }: WindowSettings,
  { wraps, step }: { wraps: boolean; step: number },
): { windows: Windows; flags: MeasureFlag[] } {
  const least = search(day, restHours, -1, { wraps, step, withholds });
  const most = search(day, activeHours, 1, { wraps, step, withholds });
  const peak = Number.isNaN(most.mean)
    ? search(day, restHours, 1, { wraps, step, withholds })
    : most;
  const sawRest = least.mean >= 0 && least.mean < REST_SHARE * peak.mean;
  const isUnknown = {
    l5: Number.isNaN(least.mean) || (least.isDoubtful && !sawRest),
    m10: Number.isNaN(most.mean) || (most.isDoubtful && sawRest),
  };
  const flags: MeasureFlag[] = [];
  const describe = (name: "l5" | "m10", window: Window): number[] => {
    if (isUnknown[name]) flags.push(`${name}-unobserved`);
    if (isUnknown[name] && withholds) return [NaN, NaN];
    if (window.isTied) flags.push(`${name}-tied`);
    return [window.mean, (24 * window.start) / day.sum.length];
  };
  const [[l5, l5Start], [m10, m10Start]] = [
    describe("l5", least),
    describe("m10", most),
  ];
  return {
    windows: {
      l5: finiteOrNull(l5),
      l5Start: finiteOrNull(l5Start),
      m10: finiteOrNull(m10),
      m10Start: finiteOrNull(m10Start),
      ra: finiteOrNull((m10 - l5) / (m10 + l5)),
    },
    flags,
  };
}
