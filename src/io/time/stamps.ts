/** Dates and times of day in text. All times here are milliseconds. */

import { isMissing } from "../../data/table.js";
import { parseDuration } from "./durations.js";
import { DAY, HOUR, MINUTE } from "./units.js";

export { DAY, HOUR, MINUTE };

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
/** 05FEB2024, as SAS and Stata write it. SAS joins the time to it with a colon. */
const PACKED_DATE = /^(\d\d?)(\p{L}{3})(\d{4}|\d\d)$/u;
const BEFORE_SAS_TIME = /^(\d\d?\p{L}{3}(?:\d{4}|\d\d)):(\d\d?)(:|$)/u;
/** A zone's name may follow a time: [Europe/Oslo] as Java writes it, or CEST or (CEST). It gives no offset. */
const ZONE_NAME =
  /(\s+(?!GMT)[A-Z]{2,4}T|\s*\((UTC|[A-Z]{2,4}T|\w+\/[\w/+-]+|[A-Z][\w ]+ Time)\)|(\s*\[[\w/+:=!-]+\])+)$/;
const TIME =
  /(?:^|[T\s_])(\d{1,3}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:(Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?)$/i;
const NAMED_UTC = /[[(](Etc\/)?(UTC|GMT)[\])]$/;

/** The date's midnight, or NaN if there is no such date. */
export function parseDate(text: string, order: DateOrder): number {
  const [, a, b, c] =
    DATE.exec(text) ??
    PACKED_DATE.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)$/.exec(text) ??
    [];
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

export function splitStamp(given: string): Stamp {
  if (given.length >= 96) return { date: given, time: 0, offset: NaN };
  const text = given
    .replace(ZONE_NAME, "")
    .replace(
      BEFORE_SAS_TIME,
      (_, date, hour, more) => `${date} ${hour}${more || ":00"}`,
    );
  const match = TIME.exec(text);
  if (!match) return { date: given, time: 0, offset: NaN };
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
    : utc || NAMED_UTC.test(given)
      ? 0
      : NaN;
  return { date, time: isValid ? time : NaN, offset };
}

/** A time of day alone; a spreadsheet may have put its day zero before it. */
export function splitTimeOfDay(text: string): Stamp {
  return splitStamp(text.replace(/^1899-12-3[01]T/, ""));
}

/** Without `order`, a time of day or a duration. Its midnight is NaN if the cell is empty. */
export function readStamp(
  text: string,
  order?: DateOrder,
): { midnight: number; time: number; offset: number } | undefined {
  const { date, time, offset } = order
    ? splitStamp(text)
    : splitTimeOfDay(text);
  const midnight = order ? parseDate(date, order) : date || !text ? NaN : 0;
  if (!Number.isNaN(midnight + time) || isMissing(text) || text === "NaT")
    return { midnight, time, offset };
  const duration = order ? undefined : parseDuration(text);
  return (
    duration && { midnight: duration.days, time: duration.time, offset: NaN }
  );
}

export function whyNoStamp(text: string): string {
  return `${JSON.stringify(text.slice(0, 40))} is no date or time like the others. Check it, and --date-order`;
}

export function looksLikeDate(text: string): boolean {
  const { date } = splitStamp(text);
  return (
    DATE.test(date) ||
    PACKED_DATE.test(date) ||
    (date !== text && /^\d{8}$/.test(date))
  );
}

export function looksLikeStamp(text: string): boolean {
  return text !== "" && (splitStamp(text).date === "" || looksLikeDate(text));
}

/** For a cell that was to be a number and looks like a date or a time: the way out. */
export function whyNotATime(text: string): string | undefined {
  if (
    !/\d:\d\d|\d[-/]\w+[-/]\d|^\d{4}-?[WQM]?\d\d?$|^P\d|\d ?(mo|y(ea)?rs?\b)/i.test(
      text,
    ) &&
    !readStamp(text, "dmy") &&
    !readStamp(text, "mdy") &&
    !parseDuration(text)
  )
    return undefined;
  return `${JSON.stringify(text.slice(0, 40))} is not a number, but looks like a date or a time. Check --time and --value; a column of times holds only numbers, or only such as 2024-02-05 13:30, 13:30 or 1 days 02:00:00`;
}

/** For people: how a date was read, where it could be read otherwise. */
export function orderWords(example: string, order: DateOrder): string {
  if (!/^\d\d?[-/. ]+\d/.test(example)) return "";
  return `, ${{ dmy: "day", mdy: "month", ymd: "year" }[order]} first`;
}

/** Reads dates in one order. Neighbouring rows mostly share theirs. */
export function dateReader(order: DateOrder): (text: string) => number {
  let [last, midnight] = ["", NaN];
  return (text) =>
    text === last ? midnight : (midnight = parseDate((last = text), order));
}
