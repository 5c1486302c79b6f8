/** The evidence that one column holds the recordings' ids. */
import { findColumn, isMissing, rowCount, type Table } from "../table.js";
import {
  countsRows,
  distinctShare,
  isSmallNumber,
  isSpelledLikeIds,
  type NameSign,
  signOfName,
} from "./id-signs.js";
import { foundCount, keyOf, type Matches, matchIds } from "./matching.js";

export interface KeyColumn {
  index: number;
  name: string;
  /** Empty where a cell is missing. */
  keys: string[];
  matches: Matches;
  sign: NameSign;
  /** It is headed "id" in the file. */
  isId: boolean;
}

/** A key column may repeat a few rows by mistake, which is then reported. */
const LEAST_DISTINCT = 0.8;
/** With no name to go by, a column of small numbers must hold this share of the ids. */
const LEAST_FOUND = 0.8;

export function keyColumn(
  table: Table,
  index: number,
  ids: readonly string[],
): KeyColumn {
  const [name, cells] = [table.names[index], table.columns[index]];
  const isCalledId = index === findColumn(table.names, "id");
  const isRowNames = isCalledId && table.idsAreRowNames;
  return {
    index,
    name,
    keys: cells.map((cell) => (isMissing(cell) ? "" : keyOf(cell))),
    matches: matchIds(cells, ids),
    sign: isRowNames ? "counter" : signOfName(name),
    isId: isCalledId && !isRowNames,
  };
}

/** Rows enough to see that a column repeats itself or holds measurements. */
const FIRST_ROWS = 1000;

/** A cheap first look, since a cohort's table may have 500,000 rows and hundreds of columns. */
export function isWorthMatching(
  { names, columns }: Table,
  index: number,
  ids: readonly string[],
): boolean {
  if (signOfName(names[index]) === "subject id") return true;
  const keys = columns[index]
    .slice(0, FIRST_ROWS)
    .filter((cell) => !isMissing(cell))
    .map(keyOf);
  const isFraction = (key: string): boolean => /^-?\d*\.\d+$/.test(key);
  if (keys.some(isFraction) && !ids.slice(0, FIRST_ROWS).some(isFraction))
    return false;
  return distinctShare(keys) >= LEAST_DISTINCT;
}

export const isNamed = ({ sign }: KeyColumn): boolean => sign.endsWith(" id");

export function mayBeChance({ matches, keys }: KeyColumn): boolean {
  return [...matches.rows.values()].every(([row]) => isSmallNumber(keys[row]));
}

export function holdsIds(
  column: KeyColumn,
  table: Table,
  count: number,
): boolean {
  const found = foundCount(column.matches);
  if (found === 0 || column.sign === "measure") return false;
  if (column.isId) return true;
  const isDistinct = distinctShare(column.keys) >= LEAST_DISTINCT;
  if (column.sign === "subject id")
    return isDistinct || found > Math.max(2, count / 2);
  if (!isDistinct) return false;
  if (column.name === "id" && !mayBeChance(column)) return true;
  return mayBeChance(column) && column.name !== "id"
    ? found >= LEAST_FOUND * count
    : found >= Math.min(count, rowCount(table)) / 2;
}

/** P07, sub-7 and 007 are all 7. */
export const loosely = (key: string): string =>
  key.toLowerCase().replace(/^\D*0*(?=\d)/, "");

/** If any column does, the rows are not matched by their order. */
export function looksLikeIds(
  column: KeyColumn,
  ids: readonly string[],
): boolean {
  const { keys, sign, name } = column;
  if (column.isId || name === "id") return true;
  if (sign === "measure") return false;
  if (sign === "subject id" && new Set(keys).size > 2) return true;
  if (distinctShare(keys) < LEAST_DISTINCT) return false;
  if (isNamed(column) || isSpelledLikeIds(keys)) return true;
  const nearly = new Set(keys.map(loosely));
  const found = ids.filter((id) => nearly.has(loosely(id)));
  const isInOrder = ids.every(
    (id, row) => loosely(id) === loosely(keys[row] ?? ""),
  );
  return (
    !isInOrder &&
    !countsRows(keys) &&
    found.length > Math.max(2, ids.length / 2)
  );
}
