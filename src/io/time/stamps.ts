/** Dates and times of day in text. All times here are milliseconds. */

import { isMissing } from "../../data/table.js";

export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

export type DateOrder = "dmy" | "mdy" | "ymd";

const MONTHS = [
  "jan",
  "feb|f[eé]v",
  "mar|m[äa]r|mrz|mrt",
  "apr|avr",
  "ma[yi]|mei",
  "jun|juin",
  "jul|juil",
  "aug|ao[uû]",
  "sep",
  "o[ck]t",
  "nov",
  "d[eé][cz]",
].map((names) => new RegExp(`^(${names})`, "i"));
const DATE =
  /^(\d{1,4}|\p{L}{3,9})[-/. ]+(\d\d?|\p{L}{3,9})[-/., ]+(\d{1,4})$/u;
/** A zone's name may follow in brackets, as Java writes it. The offset says enough. */
const TIME =
  /(?:^|[T\s_])(\d{1,3}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:(Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?)(?:\s*\[[\w/+:-]+\])?$/i;

/** The date's midnight, or NaN if there is no such date. */
export function parseDate(text: string, order: DateOrder): number {
  const [, a, b, c] =
    DATE.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? [];
  if (!a) return NaN;
  const isWord = (part: string): boolean => Number.isNaN(Number(part));
  if (isWord(a)) order = "mdy";
  else if (a.length === 4) order = "ymd";
  else if (isWord(b)) order = "dmy";
  const [y, m, d] = { ymd: [a, b, c], dmy: [c, b, a], mdy: [c, a, b] }[order];
  const month = isWord(m)
    ? MONTHS.findIndex((name) => name.test(m))
    : Number(m) - 1;
  const year = Number(y) + (y.length > 2 ? 0 : Number(y) < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month, Number(d)));
  return date.getUTCMonth() === month && date.getUTCDate() === Number(d)
    ? date.getTime()
    : NaN;
}

export interface Stamp {
  /** Empty for a bare time of day. */
  date: string;
  /** Since midnight; NaN if there is no such time. */
  time: number;
  /** Ahead of UTC; NaN if it is not stated. */
  offset: number;
}

export function splitStamp(text: string): Stamp {
  const match = text.length < 96 ? TIME.exec(text) : null;
  if (!match) return { date: text, time: 0, offset: NaN };
  const [, h, m, s = "0", fraction, half, utc, sign, zoneH, zoneM = "0"] =
    match;
  const date = text.slice(0, match.index).replace(/[,\s]+$/, "");
  const hours = half ? (+h % 12) + (/p/i.test(half) ? 12 : 0) : +h;
  const time =
    hours * HOUR +
    +m * MINUTE +
    +s * 1000 +
    (fraction ? 1000 * +`0.${fraction}` : 0);
  const isValid =
    +m < 60 && +s <= 60 && (half ? +h <= 12 : !date || time <= DAY);
  const offset = sign
    ? +`${sign}1` * (+zoneH * HOUR + +zoneM * MINUTE)
    : utc
      ? 0
      : NaN;
  return { date, time: isValid ? time : NaN, offset };
}

/** A time of day alone; a spreadsheet may have put its day zero before it. */
export function splitTimeOfDay(text: string): Stamp {
  return splitStamp(text.replace(/^1899-12-3[01]T/, ""));
}

/** Without `order`, a time of day. Its midnight is NaN if the cell is empty. */
export function readStamp(
  text: string,
  order?: DateOrder,
): { midnight: number; time: number; offset: number } | undefined {
  const { date, time, offset } = order
    ? splitStamp(text)
    : splitTimeOfDay(text);
  const midnight = order ? parseDate(date, order) : date || !text ? NaN : 0;
  return Number.isNaN(midnight + time) && !isMissing(text)
    ? undefined
    : { midnight, time, offset };
}

export function whyNoStamp(text: string): string {
  return `${JSON.stringify(text.slice(0, 40))} is no date or time like the others. Check it, and --date-order`;
}

export function looksLikeStamp(text: string): boolean {
  const { date } = splitStamp(text);
  return text !== "" && (date === "" || DATE.test(date));
}

/** Reads dates in one order. Neighbouring rows mostly share theirs. */
export function dateReader(order: DateOrder): (text: string) => number {
  let [last, midnight] = ["", NaN];
  return (text) =>
    text === last ? midnight : (midnight = parseDate((last = text), order));
}
