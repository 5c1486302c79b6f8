/** Each day's main sleep, and a subject's means over them. */
import { DAY_MINUTES } from "../../../kernels/rhythm/minutes.js";
import { circularMean, unwrapNear } from "../../../numerics/angles.js";
import {
  finiteOrNull,
  mean,
  range,
  standardDeviation,
} from "../../../numerics/summaries.js";
import { lengthOf, type Span } from "../clean/bins.js";
import { describePeriod, isPresent, type Scored } from "./periods.js";
import type { Night, SubjectSleep } from "./types.js";

/** Minutes. Ten minutes out of bed end a period, but not a night (van Hees and others, 2018, join sleep an hour apart). */
const LONGEST_BREAK = 60;
/** Blocks are alike if their shares of minutes with movement are within this factor, or both under so many per cent. */
const ALIKE = 1.5;
const STILL_SLEEP = 10;
/** A night counts if this share of the twelve hours around the usual one has data. */
const LEAST_SEEN = 2 / 3;
/** Minutes. A shorter block that is scored as sleep is mostly sitting still, which would swamp the index of regularity. */
const SHORTEST_NAP = 30;
/** Phillips and others (2017) ask for five days or more. */
const SRI_DAYS = 5;

const middleOf = ({ from, to }: Span): number => (from + to) / 2;

/**
 * Joins blocks of sleep across short breaks. Sitting still is scored as sleep too,
 * but has movement in several times as many minutes, so only like blocks are joined.
 */
function joinBlocks(scored: Scored, blocks: Span[]): Span[] {
  const movementOf = (block: Span): number =>
    Math.max(STILL_SLEEP, describePeriod(scored, block).movementIndex);
  const joined: Span[] = [];
  for (const block of blocks.filter((one) => lengthOf(one) >= LONGEST_BREAK)) {
    const last = joined.at(-1);
    const isNear = last && block.from - last.to < LONGEST_BREAK;
    const ratio = isNear ? movementOf(block) / movementOf(last) : NaN;
    if (ratio < ALIKE && 1 / ratio < ALIKE) last!.to = block.to;
    else joined.push({ ...block });
  }
  return joined;
}

/**
 * The longest sleep of each day. Days turn twelve hours from the subject's usual
 * middle of sleep, not at noon, so a night worker's sleep stays in one piece.
 */
export function nightsOf(
  scored: Scored,
  blocks: Span[],
  isLongEnough: (sleep: Span) => boolean,
): Night[] {
  const sleeps = joinBlocks(scored, blocks).filter(isLongEnough);
  const hours = sleeps.flatMap((sleep) =>
    range(lengthOf(sleep) / 60).map(() => middleOf(sleep)),
  );
  const usual = circularMean(hours, DAY_MINUTES).direction;
  const longest = new Map<number, Span>();
  for (const sleep of sleeps) {
    const day = Math.round((middleOf(sleep) - usual) / DAY_MINUTES);
    if (lengthOf(sleep) > lengthOf(longest.get(day) ?? { from: 0, to: 0 }))
      longest.set(day, sleep);
  }
  return [...longest].flatMap(([day, sleep]) => {
    const first = Math.round(usual + (day - 0.25) * DAY_MINUTES);
    const seen = mean(
      range(DAY_MINUTES / 2).map((k) => Number(isPresent(scored, first + k))),
    );
    const night = describePeriod(scored, sleep);
    if (seen < LEAST_SEEN || !night.isWhole) return [];
    const { id, ...rest } = night;
    return {
      id,
      day: Math.floor(((night.from + night.to) / 2 - 12) / 24) + 1,
      ...rest,
    };
  });
}

/** SRI = 200 P(the same state 24 hours apart) - 100 (Phillips and others, 2017), over the minutes with both. */
export function regularityOf(
  scored: Scored,
  blocks: Span[],
): {
  sri: number | null;
  isBrief: boolean;
} {
  const asleep = new Uint8Array(scored.asleep.length);
  for (const { from, to } of blocks)
    if (to - from >= SHORTEST_NAP)
      asleep.set(scored.asleep.subarray(from, to), from);
  let [pairs, same] = [0, 0];
  for (let minute = DAY_MINUTES; minute < asleep.length; minute++) {
    if (!isPresent(scored, minute) || !isPresent(scored, minute - DAY_MINUTES))
      continue;
    pairs++;
    same += Number(asleep[minute] === asleep[minute - DAY_MINUTES]);
  }
  return {
    // Under a day of pairs would speak for some hours of the day only.
    sri: pairs >= DAY_MINUTES ? (200 * same) / pairs - 100 : null,
    isBrief: pairs < (SRI_DAYS - 1) * DAY_MINUTES,
  };
}

type Means = Omit<
  SubjectSleep,
  "id" | "status" | "flags" | "algorithm" | "sri"
>;

export function meansOf(nights: Night[]): Means {
  const clockMean = (hours: number[]): number | null =>
    hours.length > 0 ? circularMean(hours, 24).direction : null;
  const meanOf = (
    name:
      "minutes" | "sleepMinutes" | "wakeMinutes" | "efficiency" | "awakenings",
  ): number | null => finiteOrNull(mean(nights.map((night) => night[name])));
  const spread = (values: number[]): number | null =>
    values.length > 1 ? standardDeviation(values) : null;
  const middles = nights.map(middleOf);
  const midpoint = clockMean(middles);
  return {
    nights: nights.length,
    onset: clockMean(nights.map(({ from }) => from)),
    midpoint,
    wake: clockMean(nights.map(({ to }) => to)),
    periodMinutes: meanOf("minutes"),
    sleepMinutes: meanOf("sleepMinutes"),
    wakeMinutes: meanOf("wakeMinutes"),
    efficiency: meanOf("efficiency"),
    awakenings: meanOf("awakenings"),
    midpointSd: spread(
      middles.map((middle) => 60 * unwrapNear(middle, midpoint!, 24)),
    ),
    sleepMinutesSd: spread(nights.map(({ sleepMinutes }) => sleepMinutes)),
  };
}
