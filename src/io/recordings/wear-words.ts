/** How people name wear, in a column's name and in its cells. */
import { type CodeColumn, codeNumber, codeText } from "./codes.js";

export type Decode = CodeColumn["decode"];

/** Names and words are compared in lower case, without spaces and signs. */
const plain = (text: string): string =>
  text.toLowerCase().replace(/[^\p{L}\d]/gu, "");

const WORN =
  /^(is)?(w|wear|worn|wearing|weartime|onwrist|onbody)(flag|status)?$/;
const NOT_WORN =
  /^(is)?(nw|no[nt]?(wear|worn|wearing)|nonweartime|unworn|offwrist|offbody)(flag|status)?$/;

/** 1 for yes, 0 for no, NaN for a missing cell, and undefined for anything else. */
export function truthOf(cell: string): number | undefined {
  const text = codeText(cell);
  if (/^(true|t|yes|y|wahr|vrai)$/i.test(text)) return 1;
  if (/^(false|f|no|n|falsch|faux)$/i.test(text)) return 0;
  const number = codeNumber(cell);
  return number === 0 || number === 1 || Number.isNaN(number)
    ? number
    : undefined;
}

/** Words such as "nonwear" mean the same in either kind of column. */
export function notWornBy(yesMeans: "worn" | "not worn"): Decode {
  return (cell) => {
    const word = plain(codeText(cell));
    if (NOT_WORN.test(word) || word === "off") return 1;
    if (WORN.test(word)) return 0;
    const truth = truthOf(cell);
    return truth === undefined || yesMeans === "not worn" ? truth : 1 - truth;
  };
}

/** What yes means in a column of this name, if the name speaks of wear. */
export function meaningOf(name: string): "worn" | "not worn" | undefined {
  const word = plain(name);
  // The cells w and nw are no names: a column w is more often a weight.
  if (word.length <= 2) return undefined;
  return NOT_WORN.test(word)
    ? "not worn"
    : WORN.test(word)
      ? "worn"
      : undefined;
}
