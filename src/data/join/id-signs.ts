/** What a column's name and values say about whether it holds ids. */
import { parseNumber } from "../table.js";

/** "SubjectID" and "subject_id" are both "subject id". */
function wordsOf(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
}

const PERSON =
  "u?subj|sub|subjects?|participant|ppt|patient|person|respondent|individual|indiv|volunteer|proband|specimen|animal|mouse|rat|bird|chick|dog|pig|cow|monkey|record|recording|file";
const NUMBER = "id|code|name|no|nr|num|number";
const SUBJECT_ID = new RegExp(
  `^(id|([fn] |participant )?eid|seqn|[psir]id|mrn|hhidpn|(pat|pt) ?(no|nr|num)|id ?(no|nr|num|number)|identifier|(${PERSON})( ?(${NUMBER}))?|(study|case|sample|user|part|pat|pt|mesa|nsrr|child|infant|donor|fish|fly) ?id)$`,
);
const OTHER_ID = /(^| )id$|^id \D/;
const COUNTER =
  /^(x|x1|v1|n|i|obs|index|level 0|line|row ?(id|n|no|nr|num|number|names?)?)$/;
const MEASURE =
  /(^| )(age|ridageyr|years?|days?|rank|order|score|count|dose|weight|height|bmi|income|salary|steps|time|date)( |$)/;

/** "other id" is such as a household's or a device's. */
export type NameSign =
  "subject id" | "other id" | "counter" | "measure" | "none";

export function signOfName(name: string): NameSign {
  const words = wordsOf(name);
  if (SUBJECT_ID.test(words)) return "subject id";
  if (COUNTER.test(words)) return "counter";
  if (OTHER_ID.test(words)) return "other id";
  return MEASURE.test(words) ? "measure" : "none";
}

/** 1 if no key repeats. */
export function distinctShare(keys: readonly string[]): number {
  const given = keys.filter(Boolean);
  return new Set(given).size / Math.max(1, given.length);
}

export function countsRows(keys: readonly string[]): boolean {
  return [0, 1].some((from) =>
    keys.every((key, row) => key === String(row + from)),
  );
}

/** Ages, scores, years and counters have up to four digits, and equal such ids by chance. */
export function isSmallNumber(key: string): boolean {
  return !/^0\d/.test(key) && Math.abs(parseNumber(key) ?? NaN) < 10_000;
}

/** Fewer different words than this may be the levels of a factor. */
const LEAST_NAMES = 8;

/** Different in every row, and spelled like P017, 007 or 1000001, or like names. */
export function isSpelledLikeIds(keys: readonly string[]): boolean {
  if (keys.length < 3 || distinctShare(keys) < 1 || !keys.every(Boolean))
    return false;
  if (keys.every((key) => /^\d+$/.test(key))) {
    if (keys.some((key) => /^0\d/.test(key))) return true;
    // Unlike amounts, serial numbers have one length, and are not all round.
    return (
      keys.every((key) => key.length >= 5 && key.length === keys[0].length) &&
      !keys.every((key) => key.endsWith("0"))
    );
  }
  const isDateOrTime = (key: string): boolean =>
    /^\d+([-/.]\w+[-/.]\d+|:\d\d)/.test(key);
  if (keys.some((key) => parseNumber(key) !== undefined || isDateOrTime(key)))
    return false;
  return keys.length >= LEAST_NAMES || keys.every((key) => /\d/.test(key));
}
