/** M10, L5 and RA of a day, of which some hours may seldom or never have been observed. */
import { wrap } from "../../numerics/angles.js";
import { finiteOrNull, median } from "../../numerics/summaries.js";
import { lengthOf, spansWhere } from "./clean/bins.js";
import type { MeasureFlag, Windows } from "./measures-types.js";
import { type Binned, extremeWindow, type Window } from "./nonparametric.js";
import { SHORTEST_HOLE } from "./unobserved.js";

export interface WindowSettings {
  activeHours: number;
  restHours: number;
  /** The largest share of each kind of window that may be unobserved. 1 withholds nothing. */
  mostUnseen: { rest: number; active: number };
}

interface Layout {
  wraps: boolean;
  /** Hours between rows. */
  step: number;
}

/** Sleep is under a tenth as active as the day, and a quiet evening can be under a quarter. */
const SHARE_OF_PEAK = { sleep: 0.1, rest: 0.25 };
/** Beside a long hole, only windows with so little of it compete. */
const SPARE_SHARE = 0.1;
/** Clock hours between which most people's rest is centred. */
const NIGHT = { from: 22, to: 8 };

export const widthOf = (hours: number, bins: number): number =>
  Math.max(1, Math.round((hours * bins) / 24));

/** A window is in doubt once it is mostly unobserved. Rules that drop runs of zeros take the quietest part of it, so less will do. */
export function mostUnseenFor(
  clean: string | undefined,
): WindowSettings["mostUnseen"] {
  if (clean === "none") return { rest: 1, active: 1 };
  return {
    rest: clean === "choi" || clean === "troiano" ? 0.2 : 0.5,
    active: 0.5,
  };
}

/** For each bin, the share that it lacks of a usual bin's rows. Undefined if no bin lacks over a fifth. */
function unseenShares(
  count: Float64Array,
  step: number,
): Float64Array | undefined {
  const bins = count.length;
  let [least, most] = [Infinity, 0];
  for (const rows of count)
    [least, most] = [Math.min(least, rows), Math.max(most, rows)];
  if (least >= 0.8 * most) return undefined;
  const usual = median(count.filter((rows) => rows > 0));
  const unseen = count.map((rows) =>
    rows > 0 ? Math.max(0, 1 - rows / usual) : 0,
  );
  const shortest = (Math.max(SHORTEST_HOLE, 1.5 * step) * bins) / 24;
  // Two days in a row, so that a hole across midnight is whole.
  for (const hole of spansWhere(
    { from: 0, to: 2 * bins },
    (b) => count[b % bins] === 0,
  ))
    if (lengthOf(hole) >= shortest)
      for (let b = hole.from; b < hole.to; b++) unseen[b % bins] = 1;
  return unseen;
}

/** The mean of `width` bins from each start, round the clock. */
function movingMeans(values: Float64Array, width: number): Float64Array {
  const bins = values.length;
  const before = new Float64Array(bins + width + 1);
  for (let b = 0; b < bins + width; b++)
    before[b + 1] = before[b] + values[b % bins];
  return values.map(
    (_, start) => (before[start + width] - before[start]) / width,
  );
}

/** The most extreme window; and whether a window in doubt, which could hide a more extreme one, is centred by night or by day. */
type Found = Window & { doubtByNight: boolean; doubtByDay: boolean };

function search(
  day: Binned,
  unseen: Float64Array | undefined,
  {
    hours,
    sign,
    mostUnseen,
    wraps,
  }: { hours: number; sign: number; mostUnseen: number; wraps: boolean },
): Found {
  const bins = day.sum.length;
  const width = widthOf(hours, bins);
  const shares = unseen && movingMeans(unseen, width);
  const isAtNight = (start: number): boolean =>
    wrap((24 * (start + width / 2)) / bins - NIGHT.from, 24) <
    wrap(NIGHT.to - NIGHT.from, 24);
  const doubted = [...(shares?.keys() ?? [])].filter(
    (start) => shares![start] > mostUnseen + 1e-9,
  );
  const competes =
    doubted.length > 0
      ? (start: number) => shares![start] <= SPARE_SHARE
      : undefined;
  return {
    ...extremeWindow(day, width, sign, wraps, competes),
    doubtByNight: doubted.some(isAtNight),
    doubtByDay: doubted.some((start) => !isAtNight(start)),
  };
}

/**
 * A hole hides the night's rest or the day's activity. A window stands despite one
 * only if the clock and the data agree that it hides the other: L5 if the hole is by
 * day and rest was seen elsewhere; M10 if it is by night and no sleep was.
 */
export function windowsOf(
  day: Binned,
  { activeHours, restHours, mostUnseen }: WindowSettings,
  { wraps, step }: Layout,
): { windows: Windows; flags: MeasureFlag[] } {
  const unseen = unseenShares(day.count, step);
  const rest = { hours: restHours, mostUnseen: mostUnseen.rest, wraps };
  const least = search(day, unseen, { ...rest, sign: -1 });
  const most = search(day, unseen, {
    hours: activeHours,
    sign: 1,
    mostUnseen: mostUnseen.active,
    wraps,
  });
  const peak = Number.isNaN(most.mean)
    ? search(day, unseen, { ...rest, sign: 1 })
    : most;
  const saw = (what: keyof typeof SHARE_OF_PEAK): boolean =>
    least.mean >= 0 && least.mean < SHARE_OF_PEAK[what] * peak.mean;
  const isUnknown = {
    l5: least.doubtByNight || (least.doubtByDay && !saw("rest")),
    m10: most.doubtByNight ? saw("sleep") : most.doubtByDay,
  };
  const flags: MeasureFlag[] = [];
  const describe = (name: "l5" | "m10", window: Window): number[] => {
    if (isUnknown[name] || Number.isNaN(window.mean)) {
      flags.push(`${name}-unobserved`);
      return [NaN, NaN];
    }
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
