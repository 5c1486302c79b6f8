/** Chooses the column of a table whose values are the recordings' ids. */
import { InputError, listSome } from "../errors.js";
import { findColumn, isMissing, rowCount, type Table } from "../table.js";
import {
  countsRows,
  distinctShare,
  isSmallNumber,
  isSpelledLikeIds,
  type NameSign,
  signOfName,
} from "./id-signs.js";
import {
  disputedId,
  foundCount,
  keyOf,
  type Matches,
  matchIds,
} from "./matching.js";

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

const isNamed = ({ sign }: KeyColumn): boolean => sign.endsWith(" id");

function mayBeChance({ matches, keys }: KeyColumn): boolean {
  return [...matches.rows.values()].every(([row]) => isSmallNumber(keys[row]));
}

function holdsIds(column: KeyColumn, table: Table, count: number): boolean {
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
const loosely = (key: string): string =>
  key.toLowerCase().replace(/^\D*0*(?=\d)/, "");

/** If any column does, the rows are not matched by their order. */
function looksLikeIds(column: KeyColumn, ids: readonly string[]): boolean {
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

export function noMatch(
  table: Table,
  columns: KeyColumn[],
  ids: readonly string[],
): InputError {
  const theirs = columns
    .slice(0, 3)
    .map(({ name, keys }) => `column ${name} has ${listSome(keys, 3)}`);
  // Spreadsheets drop leading zeros.
  const near = columns
    .flatMap(({ keys }) => keys)
    .find((key) => key !== ids[0] && loosely(key) === loosely(ids[0]));
  const hint =
    near === undefined ? "" : ` It has "${near}", but ids must match as text.`;
  return new InputError(
    `${table.source} has no row for subject ${listSome(ids, 3)}.${hint} Its ${theirs.join("; ")}. Rows are not matched by their order when a column looks like ids. Make the ids agree, or name their column with --covariate-id.`,
  );
}

/** Of columns that all hold ids, the one to trust. */
function settle(
  table: Table,
  candidates: KeyColumn[],
  warn: (message: string) => void,
): KeyColumn {
  const found = ({ matches }: KeyColumn): number => foundCount(matches);
  const most = Math.max(...candidates.map(found));
  const [best, ...rivals] = candidates
    .filter((column) => found(column) >= most / 2)
    .sort(
      (a, b) =>
        found(b) - found(a) ||
        Number(b.isId) - Number(a.isId) ||
        Number(isNamed(b)) - Number(isNamed(a)),
    );
  for (const rival of rivals) {
    const id = disputedId(best.matches, rival.matches);
    if (id === undefined) continue;
    const problem = `In ${table.source}, columns ${best.name} and ${rival.name} both hold the subjects' ids, but on different rows (subject ${id}).`;
    // A column headed "id" outranks a twin's or a partner's id.
    if (!best.isId || rival.sign === "subject id")
      throw new InputError(
        `${problem} Name the right one with --covariate-id.`,
      );
    warn(
      `${problem} Column ${best.name} was used; --covariate-id names another.`,
    );
  }
  return best;
}

/** Undefined for a table that has no ids. */
export function chooseKeyColumn(
  table: Table,
  ids: readonly string[],
  warn: (message: string) => void,
): KeyColumn | undefined {
  const columns = table.names.map((_, c) => keyColumn(table, c, ids));
  const holders = columns.filter((x) => holdsIds(x, table, new Set(ids).size));
  const numbersRows = (x: KeyColumn): boolean =>
    !isNamed(x) && mayBeChance(x) && (countsRows(x.keys) || x.name === "id");
  const suspects = columns.filter(
    (x) => !numbersRows(x) && looksLikeIds(x, ids),
  );
  // Row numbers equal the ids 1, 2, 3 by chance, so they yield to any column that looks like ids.
  const yields = (x: KeyColumn): boolean =>
    numbersRows(x) &&
    (suspects.some(isNamed) || (x.sign === "counter" && x.name !== "id"));
  const candidates = holders.filter((x) => !yields(x));
  const isInOrder = (x: KeyColumn): boolean =>
    numbersRows(x) &&
    ids.length === x.keys.length &&
    ids.every((id, row) => keyOf(id) === x.keys[row]);
  // A dose of 1, 2, 3 stays a covariate.
  if (suspects.length === 0 && holders.length > 0 && holders.every(isInOrder))
    return undefined;
  if (candidates.length > 0) return settle(table, candidates, warn);
  const doubtful = [...suspects, ...holders];
  if (doubtful.length > 0) throw noMatch(table, doubtful, ids);
  return undefined;
}
