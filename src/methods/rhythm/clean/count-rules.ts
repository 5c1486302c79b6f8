/**
 * Published rules for unworn time, on counts by the minute. They were made for
 * devices that come off at night, so they take still sleep for non-wear.
 */
import { lengthOf, type Span, spansWhere } from "./bins.js";
import type { CleanSettings } from "./settings.js";

/** Joins each span to the one before where `joins` allows it. */
function joined(
  spans: Span[],
  joins: (before: Span, after: Span) => boolean,
): Span[] {
  const periods: Span[] = [];
  spans.forEach((span, i) => {
    if (i > 0 && joins(spans[i - 1], span)) periods.at(-1)!.to = span.to;
    else periods.push({ ...span });
  });
  return periods;
}

/**
 * Choi, Liu, Matthews and Buchowski (2011): zeros, with short spikes that have a
 * window of zeros both before and after them.
 */
export function choiPeriods(
  counts: Float64Array,
  within: Span,
  { nonWear, spikeMinutes, spikeWindow }: CleanSettings,
): Span[] {
  // A shorter run of zeros than a spike cannot be a window, and lies within a spike.
  const windows = spansWhere(within, (i) => counts[i] === 0).filter(
    (zeros) => lengthOf(zeros) >= Math.min(spikeMinutes, nonWear),
  );
  return joined(
    windows,
    (before, after) =>
      after.from - before.to <= spikeMinutes &&
      Math.min(lengthOf(before), lengthOf(after)) >= spikeWindow,
  ).filter((period) => lengthOf(period) >= nonWear);
}

/** From each zero, the period runs until its spikes are too many in all, or one is too high. */
function periodsWithFewSpikes(
  counts: Float64Array,
  within: Span,
  { nonWear, spikeMinutes, spikeCeiling }: CleanSettings,
): Span[] {
  const periods: Span[] = [];
  for (let from = within.from; from < within.to; from++) {
    if (counts[from] !== 0) continue;
    let to = from;
    for (let i = from, spikes = 0; i < within.to; i++) {
      if (counts[i] === 0) to = i + 1;
      else if (++spikes > spikeMinutes || counts[i] > spikeCeiling) break;
    }
    if (to - from < nonWear) continue;
    periods.push({ from, to });
    from = to;
  }
  return periods;
}

/** Troiano and others (2008): zeros, with spikes that are both short and low. */
export function troianoPeriods(
  counts: Float64Array,
  within: Span,
  settings: CleanSettings,
): Span[] {
  const { nonWear, spikeMinutes, spikeCeiling, spikes } = settings;
  if (spikes === "total") return periodsWithFewSpikes(counts, within, settings);
  return joined(
    spansWhere(within, (i) => counts[i] === 0),
    (before, after) =>
      after.from - before.to <= spikeMinutes &&
      counts.subarray(before.to, after.from).every((x) => x <= spikeCeiling),
  ).filter((period) => lengthOf(period) >= nonWear);
}
