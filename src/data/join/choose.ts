/** Chooses the column of a table whose values are the recordings' ids. */
import { InputError, listSome } from "../errors.js";
import type { Table } from "../table.js";
import { countsRows } from "./id-signs.js";
import {
  holdsIds,
  isNamed,
  isWorthMatching,
  type KeyColumn,
  keyColumn,
  looksLikeIds,
  loosely,
  mayBeChance,
} from "./key-column.js";
import { disputedId, foundCount, keyOf } from "./matching.js";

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
  const columns = [...table.names.keys()]
    .filter((c) => isWorthMatching(table, c, ids))
    .map((c) => keyColumn(table, c, ids));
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
