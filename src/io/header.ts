/** Finds the header among a table's first rows, below any title. */
import { InputError } from "../data/errors.js";
import { parseNumber } from "../data/table.js";
import { LIMITS, type ReadOptions } from "./options.js";

const isNumber = (cell: string): boolean =>
  Number.isFinite(parseNumber(cell.replace(",", ".")));
const filled = (cells: string[]): number => cells.filter(Boolean).length;

/** The most frequent value; the largest among equals. */
export function commonest(values: number[]): number {
  const count = (x: number): number => values.filter((y) => y === x).length;
  return [...new Set(values)].sort((a, b) => count(b) - count(a) || b - a)[0];
}

/** The index of the header among rows that are not blank. */
export function findHeader(rows: string[][], options: ReadOptions): number {
  if (options.skipLines !== undefined) return 0;
  const usual = commonest(rows.map(filled));
  const isComment = (cells: string[]): boolean => /^#(\s|#|$)/.test(cells[0]);
  // R leaves the column of row names without a name.
  const isWideEnough = (cells: string[]): boolean =>
    !isComment(cells) &&
    filled(cells) >=
      Math.max(usual - 1, cells[0] === "" ? 1 : Math.min(usual, 2));
  const firstData = rows.findIndex(
    (cells) =>
      isWideEnough(cells) && filled(cells) >= usual && cells.some(isNumber),
  );
  const above = firstData < 0 ? rows : rows.slice(0, firstData + 1);
  const known = [options.id?.toLowerCase() ?? "id", "value"];
  const rules = [
    (cells: string[]) =>
      isWideEnough(cells) &&
      cells.some((cell) => known.includes(cell.toLowerCase())),
    (cells: string[]) =>
      isWideEnough(cells) && filled(cells) >= usual && !cells.some(isNumber),
    isWideEnough,
  ];
  return rules.map((rule) => above.findIndex(rule)).find((at) => at >= 0) ?? 0;
}

/** The names of a header, without a spreadsheet's padding. */
export function namesFrom(
  source: string,
  header: string[],
  options: ReadOptions,
): string[] {
  checkWidth(source, header.length);
  const names = header.slice(0, header.findLastIndex(Boolean) + 1);
  if (!options.wide && names.every(isNumber)) {
    throw new InputError(
      `${source} has no header: its first row holds only numbers. Add column names such as id,t,value, or give --wide if they are times.`,
    );
  }
  return names;
}

export function checkWidth(source: string, columns: number): void {
  if (columns <= LIMITS.columns) return;
  throw new InputError(
    `${source} has over ${LIMITS.columns} columns, which is the limit. Save it as a long table.`,
  );
}
