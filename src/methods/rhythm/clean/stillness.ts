/**
 * The default rule for unworn time. A device that lies on a table need not read
 * zero, but its readings hardly change; and a sleeper can read zero for hours. So
 * the rule finds spells without change, and drops those that are unlike this
 * subject's sleep. Every threshold of movement is relative to the recording, so
 * the rule is the same in any unit.
 */
import { type Bins, lengthOf, type Span, spansWhere } from "./bins.js";
import { activeTimes, usualSpell } from "./habits.js";
import { type Movement, movementIn } from "./movement.js";

/** Knocks move a stored device in fewer epochs than this share. Sleep alone moves one in about a tenth. */
const KNOCK_SHARE = 0.03;
/** Where movement is rare even on the best day, knocks are at most this part of that day's. */
const OF_BEST_DAY = 0.2;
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

/** Stretches of a day or more with no movement but knocks, from one still spell to another. */
function storedSpans({ before, spells, window, most }: Movement): Span[] {
  const starts = { from: 0, to: before.length - window };
  const knocks = Math.min(KNOCK_SHARE * window, OF_BEST_DAY * most);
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
  const usual = usualSpell(bins, spells, unworn);
  const isAtActiveTime = activeTimes(bins, unworn);
  const isUnworn = (spell: Span): boolean => {
    const hours = hoursOf(spell);
    if (outlastsSleep(hours, usual)) return true;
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

/** The bins in which the device was not worn. `bins` are minutes, or longer epochs. */
export function stillPeriods(bins: Bins): Span[] {
  const { width, mean } = bins;
  const movement = movementIn(bins);
  if (movement.spells.length === 0 || movement.before.at(-1) === 0) return [];
  const unworn = new Uint8Array(mean.length);
  const drop = (spans: Span[]): number => {
    for (const { from, to } of spans) unworn.fill(1, from, to);
    return spans.length;
  };
  drop(storedSpans(movement));
  if (width <= LONGEST_FINE_EPOCH)
    dropUnusualSpells(bins, movement.spells, unworn);
  if (!unworn.includes(1)) return [];
  // Dropping one island lengthens the unworn time beside the next.
  while (drop(islands(unworn, movement, width)) > 0);
  return spansWhere({ from: 0, to: mean.length }, (i) => unworn[i] === 1);
}
