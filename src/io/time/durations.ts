/** Lengths of time as pandas, Python, R and ISO 8601 spell them, in milliseconds. */
import { DAY, HOUR, MINUTE, SECOND } from "./units.js";

/** `days` stands before the clock, so neighbouring rows share it. */
export interface Duration {
  days: number;
  time: number;
}

/** "-1 days +23:00:00" and "-1 day, 23:00:00" are both an hour before the start. */
const DAYS_AND_CLOCK =
  /^(?:([+-]?\d+) ?(?:days?|d),? \+?|(-))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/i;
const NUMBER = String.raw`-?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?`;
/** Years and months have no fixed length, so they are left out. */
const ISO = new RegExp(
  `^(-)?P(?=.*\\d)(?:(${NUMBER})W)?(?:(${NUMBER})D)?(?:T(?:(${NUMBER})H)?(?:(${NUMBER})M)?(?:(${NUMBER})S)?)?$`,
);
const ISO_UNITS = [7 * DAY, DAY, HOUR, MINUTE, SECOND];
const AMOUNT = new RegExp(`(${NUMBER}) ?([a-z]+)(?:,? )?`, "giy");
const WORDS: [RegExp, number][] = [
  [/^(w|weeks?)$/i, 7 * DAY],
  [/^(d|days?)$/i, DAY],
  [/^(h|hrs?|hours?)$/i, HOUR],
  [/^(m|mins?|minutes?)$/i, MINUTE],
  [/^(s|secs?|seconds?)$/i, SECOND],
  [/^ms$/, 1],
];

const numberIn = (text = "0"): number => Number(text.replace(",", "."));

/** "1.5 hours", "1H 30M 0S", or lubridate's "5400s (~1.5 hours)". NaN for anything else. */
function fromWords(given: string): number {
  const text = given.replace(/ \(~.*\)$/, "");
  const amounts = [...text.matchAll(AMOUNT)];
  if (amounts.length === 0 || amounts.map(([all]) => all).join("") !== text)
    return NaN;
  // An m is minutes only after hours or before seconds: elsewhere it may be months.
  if (
    /\d ?m\b/i.test(text) &&
    !/h,? ?-?[\d.]+ ?m\b|m,? -?[\d.]+ ?s$/i.test(text)
  )
    return NaN;
  const parts = amounts.map(
    ([, amount, word]) =>
      numberIn(amount) *
      (WORDS.find(([names]) => names.test(word))?.[1] ?? NaN),
  );
  // One sign at the start holds for all parts.
  const isNegative = text.lastIndexOf("-") === 0;
  return parts.reduce(
    (sum, part) => sum + (isNegative ? -Math.abs(part) : part),
    0,
  );
}

export function parseDuration(text: string): Duration | undefined {
  if (text.length > 64) return undefined;
  const clock = DAYS_AND_CLOCK.exec(text);
  if (clock) {
    const [, days, minus, hours, minutes, seconds] = clock;
    const time = +hours * HOUR + +minutes * MINUTE + numberIn(seconds) * SECOND;
    return { days: numberIn(days) * DAY, time: minus ? -time : time };
  }
  const iso = ISO.exec(text);
  const time = iso
    ? (iso[1] ? -1 : 1) *
      ISO_UNITS.reduce((sum, unit, k) => sum + unit * numberIn(iso[k + 2]), 0)
    : fromWords(text);
  return Number.isNaN(time) ? undefined : { days: 0, time };
}

/** HH:MM:SS, with hours that go on past 24. Empty for NaN. */
export function clockText(milliseconds: number): string {
  if (!Number.isFinite(milliseconds)) return "";
  const size = Math.round(Math.abs(milliseconds));
  const hours = String(Math.floor(size / HOUR)).padStart(2, "0");
  const rest = new Date(size % HOUR).toJSON().slice(13, 23);
  return (milliseconds < 0 ? "-" : "") + hours + rest.replace(".000", "");
}
