/** Numbers as people write them: decimal commas, grouped digits, marks for missing. */
import { parseNumber } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import { whyNotATime } from "../time/stamps.js";

export interface Notation {
  decimal: "." | ",";
  /** Whether the user named the mark, so that the other one groups thousands. */
  isStated: boolean;
  /** Whether the first rows show the mark, in a cell such as 2.5. */
  isShown?: boolean;
  na: string[];
}

/** 1,234 and 1.234 could be a fraction or over a thousand. */
export const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
export const FRACTION = /^[+-]?\d*[.,]\d+(e[+-]?\d+)?$/i;
export const GROUPED =
  /^([+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

export function notationOf(
  { decimal, na = [] }: ReadOptions,
  sample: string[] = [],
  separator = ",",
): Notation {
  const fractions = sample.filter((cell) => FRACTION.test(cell));
  const count = (mark: string, cells: string[]): number =>
    cells.filter((cell) => cell.includes(mark)).length;
  const clear = fractions.filter((cell) => !EITHER.test(cell));
  // Semicolons separate cells where the comma is the decimal mark.
  const lead =
    count(",", clear) - count(".", clear) ||
    (separator === ";"
      ? count(",", fractions) - count(".", fractions) + 0.5
      : 0);
  const mark = decimal ?? (lead > 0 ? "," : ".");
  return {
    decimal: mark,
    isShown: count(mark, clear) > 0,
    isStated: decimal !== undefined,
    na: [na].flat().map(String),
  };
}

export function isAmbiguous(
  text: string,
  { decimal, isStated }: Notation,
): boolean {
  return !isStated && EITHER.test(text) && !text.includes(decimal);
}

/** NaN for a missing cell, and undefined for one that is no sure number. */
export function readNumber(
  cell: string,
  notation: Notation,
): number | undefined {
  const { decimal, na, isStated } = notation;
  if (na.includes(cell)) return NaN;
  const text = cell
    .replace("−", "-")
    // Fortran's exponent in double precision.
    .replace(/^([+-]?\d*\.\d+)D(?=[+-]\d+$)/, "$1e")
    .replace(/[，-９]/g, (wide) => wide.normalize("NFKC"));
  if (isAmbiguous(text, notation)) return undefined;
  if (FRACTION.test(text) && (text.includes(decimal) || !isStated))
    return parseNumber(text.replace(",", "."));
  const grouped = GROUPED.exec(text);
  if (!grouped) return FRACTION.test(text) ? undefined : parseNumber(text);
  const [, whole, mark, fraction = "0"] = grouped;
  return Number(`${whole.replaceAll(mark, "")}.${fraction}`);
}

/** Why `readNumber` gave nothing, and the way out. */
export function whyNoNumber(text: string, notation: Notation): string {
  if (isAmbiguous(text, notation))
    return `"${text}" is ambiguous. Name the decimal mark with --decimal "." or --decimal ","`;
  const asTime = whyNotATime(text);
  if (asTime) return asTime;
  const wayOut = FRACTION.test(text)
    ? "Check --decimal"
    : "If it marks a missing value, name it with --na";
  return `${JSON.stringify(text.slice(0, 40))} is not a number. ${wayOut}`;
}
