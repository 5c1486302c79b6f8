/** Of times in several columns: which give the day, and in what unit the others are. */
import type { ReadOptions } from "../options.js";
import { type CodeColumn, codeNumber } from "../recordings/codes.js";
import { type Batch, cellError, lineOf, type Rows } from "../rows.js";
import { dayColumn } from "./day-reader.js";
import { firstCell } from "./names.js";
import { orderWords } from "./stamps.js";
import { HOUR, MINUTE, SECOND } from "./units.js";

export const PARTS: [RegExp, number][] = [
  [/^(h|hh|hrs?|hours?)($|[\W_])/i, HOUR],
  [/^min(ute)?s?($|[\W_])/i, MINUTE],
  [/^sec(ond)?s?($|[\W_])/i, SECOND],
];

export const unitNamed = (name: string): number | undefined =>
  PARTS.find(([names]) => names.test(name))?.[1];

export const unitBelowAnHour = (name: string): boolean =>
  unitNamed(name)! < HOUR;

interface Days {
  columns: CodeColumn[];
  isDated: boolean;
  words: string;
  /** From the columns' codes to each row's midnight. */
  midnights(codes: Float64Array[], batch: Batch): Float64Array;
}

function calendarDays(rows: Rows, columns: number[]): Days {
  const midnights: Days["midnights"] = ([years, months, days], batch) =>
    days.map((day, row) => {
      const midnight = Date.UTC(years[row], months[row] - 1, day);
      const date = new Date(midnight);
      if (
        Number.isNaN(midnight) ||
        (date.getUTCDate() === day && date.getUTCMonth() === months[row] - 1)
      )
        return midnight;
      throw cellError(
        rows,
        lineOf(batch, row),
        columns[2],
        `month ${months[row]} of ${years[row]} has no day ${day}`,
      );
    });
  return {
    columns: columns.map((column) => ({
      column,
      decode: codeNumber,
      wanted: "a number",
    })),
    isDated: true,
    words: "years, months and days",
    midnights,
  };
}

export async function daysOf(
  rows: Rows,
  columns: number[],
  options: ReadOptions,
): Promise<Days> {
  const name = rows.names[columns[0]];
  if (columns.length > 2 && /^(y|yr|year|yyyy)$/i.test(name))
    return calendarDays(rows, columns.slice(0, 3));
  // Hours and minutes alone.
  if (unitNamed(name))
    return {
      columns: [],
      isDated: false,
      words: "",
      midnights: (_, { count }) => new Float64Array(count),
    };
  const day = await dayColumn(rows, columns.slice(0, 2), options);
  return {
    columns: [day],
    isDated: day.order !== undefined,
    words: day.order
      ? `dates${orderWords(await firstCell(rows, day.column), day.order)}`
      : "numbered days",
    midnights: ([codes]) => codes,
  };
}
