/**
 * The default rule for unworn time. A device that lies on a table need not read
 * zero, but its readings hardly change; and a sleeper can read zero for hours. So
 * the rule finds spells without change, and drops those that are unlike this
 * subject's sleep. Every threshold of movement is relative to the recording, so
 * the rule is the same in any unit.
 */
import type { Unit } from "../../../data/recording-notes.js";
import {
  median,
  quantileOfSorted,
  sorted,
} from "../../../numerics/summaries.js";
import {
  type Bins,
  inBins,
  lengthOf,
  MINUTE,
  type Span,
  spansWhere,
} from "./bins.js";
import { changeIn, dailyHabits, usualSpell } from "./habits.js";
import { type Movement, movementIn } from "./movement.js";

/** Knocks move a stored device in fewer minutes than this share. Sleep alone moves one in about a tenth. */
const KNOCK_SHARE = 0.03;
/** In longer epochs the same knocks take a larger share, but at most this part of the best day's. */
const OF_BEST_DAY = 0.25;
/** Hours. People who are up, and most sleepers, move more often than this. */
const SHORTEST_SPELL = 2;
/** Hours. No lie-in is so long. */
const LONGEST_SLEEP = 12;
/** A night of so many hours, and so many times the longest stillness of a usual one, had the device off. */
const NIGHT_OFF = { hours: 6, times: 4 };
/** Spells within this factor of the usual one may be sleep at another hour. */
const LIKE_SLEEP = 1.5;
/** Hours. Longer epochs average a sleeper's turns away, so only day-long stillness counts. */
const LONGEST_FINE_EPOCH = 5.5 / 60;
/** Wear is only handling if it is under so many hours and this share of the unworn time around it (van Hees and others, 2013). */
const ISLANDS = [
  { hours: 6, share: 0.3 },
  { hours: 3, share: 0.8 },
];
/** So is under a day of it that has less than this share of the best day's movement, as in the post. */
const HANDLING = 1 / 3;

/** A worn device moves in a third of a good day's minutes or more. Under this share, as with steps, hours of stillness are normal. */
const LIVELY_SHARE = 0.2;
/** By unit: a resting sensor's hourly means drift by less than this, and a wearer's vary by twenty times as much. */
const LARGEST_DRIFT: Partial<Record<Unit, number>> = { mg: 2, g: 0.002 };

/** Even the best day has only knocks above its floor, or only a sensor's noise. */
function seemsNeverWorn(
  bins: Bins,
  { window, most }: Movement,
  unit: Unit | null,
): boolean {
  const { t, mean, width } = bins;
  if (mean.length < window || width > LONGEST_FINE_EPOCH) return false;
  const drift = unit && LARGEST_DRIFT[unit];
  if (drift) {
    const hours = sorted(inBins({ t, y: mean, step: width }, 1).mean);
    if (hours.at(-1)! - hours[0] < drift) return true;
  }
  if (most > KNOCK_SHARE * window) return false;
  const values = sorted(mean);
  const [floor, nearTop, top] = [0, 1 - KNOCK_SHARE, 1].map((p) =>
    quantileOfSorted(values, p),
  );
  return nearTop - floor < 0.1 * (top - floor);
}

/** Stretches of a day or more with no movement but knocks, from one still spell to another. */
function storedSpans(
  { before, spells, window, most }: Movement,
  width: number,
): Span[] {
  const starts = { from: 0, to: before.length - window };
  const knocks = Math.min(
    KNOCK_SHARE * window * (width / MINUTE),
    OF_BEST_DAY * most,
  );
  return spansWhere(
    starts,
    (i) => before[i + window] - before[i + 1] <= knocks,
  ).flatMap((quiet) => {
    const end = quiet.to - 1 + window;
    const inside = spells.filter(
      ({ from, to }) => to > quiet.from && from < end,
    );
    const span = { from: inside[0]?.from, to: inside.at(-1)?.to ?? NaN };
    return lengthOf(span) >= window ? [span] : [];
  });
}

/** Where movement is rare, only a day-long constant tells of anything. */
function constantDays({ mean }: Bins, { window }: Movement): Span[] {
  return spansWhere(
    { from: 1, to: mean.length },
    (i) => mean[i] === mean[i - 1],
  )
    .map(({ from, to }) => ({ from: from - 1, to }))
    .filter((span) => lengthOf(span) >= window);
}

/** Too long for this subject's sleep. `usual` is the longest spell of a usual day, in hours. */
function outlastsSleep(hours: number, usual: number): boolean {
  const movesInSleep = usual < SHORTEST_SPELL;
  return (
    hours > Math.max(LONGEST_SLEEP, LIKE_SLEEP * usual) ||
    (movesInSleep && hours > Math.max(NIGHT_OFF.hours, NIGHT_OFF.times * usual))
  );
}

/**
 * Drops the spells that outlast sleep, and those at a time when the subject is up.
 * Beside unworn time, where a device is being put away, an hour of that is enough.
 */
function dropUnusualSpells(bins: Bins, all: Span[], unworn: Uint8Array): void {
  const hoursOf = (spell: Span): number => (lengthOf(spell) + 0.5) * bins.width;
  const reach = Math.round(SHORTEST_SPELL / bins.width);
  const isBesideUnworn = ({ from, to }: Span): boolean =>
    unworn.subarray(Math.max(0, from - reach), to + reach).includes(1);
  const spells = all.filter(({ from }) => !unworn[from]);
  if (
    !spells.some(
      (spell) => hoursOf(spell) >= SHORTEST_SPELL || isBesideUnworn(spell),
    )
  )
    return;
  const { isAtActiveTime, isFarFromRest } = dailyHabits(bins, unworn);
  const atRest = spells.filter((spell) => !isFarFromRest(spell));
  const [usual, usualAtRest] = [spells, atRest].map((some) =>
    usualSpell(bins, some, unworn),
  );
  // Where sleep is below the threshold of movement, it may still stir more than a table does.
  const stir = median(atRest.map((spell) => changeIn(bins, spell)));
  const isUnworn = (spell: Span): boolean => {
    const hours = hoursOf(spell);
    const stirs = stir > 0 && changeIn(bins, spell) > stir / 2;
    if (outlastsSleep(hours, usual))
      return !stirs || usualAtRest < SHORTEST_SPELL;
    if (stirs && !isBesideUnworn(spell)) return false;
    // Taken off at the same time each day, by someone who is never so still asleep.
    const isStillerThanSleep =
      usualAtRest < SHORTEST_SPELL &&
      hours > Math.max(SHORTEST_SPELL, 2 * usualAtRest);
    if (isStillerThanSleep && isFarFromRest(spell)) return true;
    const isLikeSleep =
      hours < LIKE_SLEEP * usual && usual < LIKE_SLEEP * hours;
    const isSuspect =
      hours >= SHORTEST_SPELL ? !isLikeSleep : isBesideUnworn(spell);
    return isSuspect && isAtActiveTime(spell);
  };
  // Forwards and then backwards, so that unworn time spreads both ways.
  for (const spell of [...spells, ...spells.toReversed()])
    if (!unworn[spell.from] && isUnworn(spell))
      unworn.fill(1, spell.from, spell.to);
}

/** Short wear between long unworn spans, or between one and the recording's end. */
function islands(
  unworn: Uint8Array,
  { before, window, most }: Movement,
  width: number,
): Span[] {
  const worn = spansWhere({ from: 0, to: unworn.length }, (i) => !unworn[i]);
  return worn.filter((span, k) => {
    const length = lengthOf(span);
    const around =
      (worn[k + 1]?.from ?? unworn.length) - (worn[k - 1]?.to ?? 0) - length;
    const moves = before[span.to] - before[span.from];
    const isHandled =
      length < Math.min(window, around) &&
      moves < (HANDLING * most * length) / window;
    return (
      isHandled ||
      ISLANDS.some(
        ({ hours, share }) => length * width < hours && length < share * around,
      )
    );
  });
}

/** The bins in which the device was not worn. `bins` are minutes, or longer epochs. Undefined if it seems never to have been. */
export function stillPeriods(
  bins: Bins,
  unit: Unit | null,
): Span[] | undefined {
  const { width, mean } = bins;
  const movement = movementIn(bins);
  if (seemsNeverWorn(bins, movement, unit)) return undefined;
  if (movement.spells.length === 0 || movement.before.at(-1) === 0) return [];
  const unworn = new Uint8Array(mean.length);
  const drop = (spans: Span[]): number => {
    for (const { from, to } of spans) unworn.fill(1, from, to);
    return spans.length;
  };
  const isLively = movement.most >= LIVELY_SHARE * movement.window;
  if (!isLively) return constantDays(bins, movement);
  drop(storedSpans(movement, width));
  if (width <= LONGEST_FINE_EPOCH)
    dropUnusualSpells(bins, movement.spells, unworn);
  if (!unworn.includes(1)) return [];
  // Dropping one island lengthens the unworn time beside the next.
  while (drop(islands(unworn, movement, width)) > 0);
  return spansWhere({ from: 0, to: mean.length }, (i) => unworn[i] === 1);
}
