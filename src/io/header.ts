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
  const known = [options.id?.toLowerCase() ?? "id", "value"];
  const hasKnownName = (cells: string[]): boolean =>
    cells.some((cell) => known.includes(cell.toLowerCase()));
  // A title may hold a number, as SAS's holds that of the page.
  const isTitle = (cells: string[], next: string[] = []): boolean =>
    !hasKnownName(cells) &&
    hasKnownName(next) &&
    !next.some(isNumber) &&
    !cells.slice(0, -1).some(isNumber);
  const firstData = rows.findIndex(
    (cells, row) =>
      isWideEnough(cells) &&
      filled(cells) >= usual &&
      cells.some(isNumber) &&
      !(row === 0 && isTitle(cells, rows[1])),
  );
  const above = firstData < 0 ? rows : rows.slice(0, firstData + 1);
  const rules = [
    (cells: string[]) => isWideEnough(cells) && hasKnownName(cells),
    (cells: string[]) =>
      isWideEnough(cells) && filled(cells) >= usual && !cells.some(isNumber),
    isWideEnough,
  ];
  return rules.map((rule) => above.findIndex(rule)).find((at) => at >= 0) ?? 0;
}

/**
 * Names for a file of points that has none, or only R's V1, V2 or pandas' 0, 1.
 * A first column that counts the rows is left unnamed. Undefined if the columns
 * may as well be ids or times.
 */
export function coordinateNames(
  [top, ...below]: string[][],
  { mayLackHeader, wide, reads }: ReadOptions,
): { names: string[]; isHeaderless: boolean } | undefined {
  if (!mayLackHeader || wide || below.length < 2) return undefined;
  const hasFractions = below.flat().some((cell) => /[.,]/.test(cell));
  const isPlaceholder =
    /^,?V1,V2(,V3)?$/.test(top.join()) ||
    (/^,?0,1(,2)?$/.test(top.join()) && (hasFractions || top[0] === ""));
  if (isPlaceholder) {
    const letters = [..."xyz"];
    const names = top.map((name) => name && letters.shift()!);
    return { names, isHeaderless: false };
  }
  const valueOf = (cell: string): number | undefined =>
    parseNumber(cell.replace(",", "."));
  if (top.some((cell) => valueOf(cell) === undefined)) return undefined;
  const first = [top, ...below].map(([cell]) => valueOf(cell)!);
  const width = top.findLastIndex(Boolean) + 1;
  // No point has four coordinates, so these numbers may skip.
  const numbersPoints =
    width === 4 &&
    reads === "landmarks" &&
    first.every(Number.isInteger) &&
    new Set(first).size === first.length;
  const counts =
    numbersPoints ||
    (width > 2 && first.every((x, row) => x === first[0] + row));
  const dimension = width - Number(counts);
  const isIdOrTime = first.every((x, row) => row === 0 || x >= first[row - 1]);
  if (dimension < 2 || dimension > 3) return undefined;
  if (isIdOrTime && reads !== "landmarks" && !counts) return undefined;
  if (first.every((x) => x === first[0])) return undefined;
  const names = [...(counts ? [""] : []), ..."xyz".slice(0, dimension)];
  return { names, isHeaderless: true };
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
