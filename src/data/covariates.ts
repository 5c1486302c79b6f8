/** Matches a table of covariates to subjects. */
import { counted, InputError, listSome } from "./errors.js";
import { chooseKeyColumn, noMatch } from "./join/choose.js";
import { type KeyColumn, keyColumn } from "./join/key-column.js";
import { foundCount } from "./join/matching.js";
import { warnOfSpellings } from "./spellings.js";
import {
  findColumn,
  groupRows,
  pickRows,
  placeOf,
  requireColumn,
  rowCount,
  textsIn,
  toTable,
} from "./table.js";
import type { Table, TableInput } from "./table.js";

export interface CovariateIdOption {
  /** The covariates' column of ids. Default: the one whose values are the subjects' ids. */
  covariateId?: string;
}

export interface JoinOptions extends CovariateIdOption {
  /** Hears how the rows were matched, unless it was plainly by a column "id". */
  warn?: (message: string) => void;
  /** Refuses to match rows by their order. */
  needsIds?: boolean;
}

/** Rows with the same key are one person's. */
export type KeyedTable = Table & { keys: string[] };

/** With `ids` as its first column, in place of the key column and of any other "id". */
function withIds(
  table: Table,
  ids: string[],
  keys: string[],
  keyIndex = -1,
): KeyedTable {
  const dropped = [keyIndex, findColumn(table.names, "id")];
  const isKept = (_: unknown, c: number): boolean => !dropped.includes(c);
  return {
    ...table,
    names: ["id", ...table.names.filter(isKept)],
    columns: [ids, ...table.columns.filter(isKept)],
    keys,
  };
}

function keyByOrder(
  table: Table,
  ids: readonly string[],
  { warn, needsIds }: JoinOptions,
): KeyedTable {
  if (needsIds) {
    throw new InputError(
      `${table.source} has no id column to match subjects by: no column holds their ids (${listSome(ids, 3)}). Add one, or name it with --covariate-id.`,
    );
  }
  if (rowCount(table) !== ids.length) {
    throw new InputError(
      `${table.source}: ${rowCount(table)} rows for ${ids.length} subjects, and no id column to match them by. No column holds their ids (${listSome(ids, 3)}); --covariate-id names one.`,
    );
  }
  warn?.(
    `${table.source} has no id column, so its rows are matched to subjects by their order. Name the column with --covariate-id.`,
  );
  return withIds(table, [...ids], [...ids]);
}

function checkMatches(table: Table, { matches, name }: KeyColumn): void {
  for (const [id, keys] of matches.ambiguous) {
    throw new InputError(
      `Recording ${id} may belong to ${keys.join(" or ")} in column ${name} of ${table.source}. Give it a row with its whole name.`,
    );
  }
  for (const [id, [, again]] of matches.rows) {
    if (again !== undefined)
      throw new InputError(
        `${placeOf(table, again)}: subject ${id} has a second row.`,
      );
  }
}

function describeJoin(
  table: Table,
  column: KeyColumn,
  { covariateId, warn }: JoinOptions,
): void {
  const { name, keys, matches } = column;
  if (
    covariateId === undefined &&
    column.index !== findColumn(table.names, "id")
  )
    warn?.(
      `${table.source} is joined on its column ${name}, which holds the subjects' ids.`,
    );
  const [id] = matches.shortened;
  if (id === undefined) return;
  warn?.(
    `${counted(matches.shortened.length, "recording")} found a row of ${table.source} by the beginning of the name: ${id} is subject ${keys[matches.rows.get(id)![0]]}.`,
  );
}

/**
 * All rows, with a column "id" that holds the recording's id, or for a row without
 * a recording its own key. A row that several recordings share is repeated. A table
 * that was keyed before is returned as it is.
 */
export function keyCovariates(
  input: TableInput,
  ids: readonly string[],
  options: JoinOptions = {},
): KeyedTable {
  const table = toTable(input, "the covariates");
  if (table.keys) return table as KeyedTable;
  if (ids.length === 0) return withIds(pickRows(table, []), [], []);
  const { covariateId, warn = (): void => undefined } = options;
  warnOfSpellings(table, warn);
  const column =
    covariateId === undefined
      ? chooseKeyColumn(table, ids, warn)
      : keyColumn(
          table,
          requireColumn(table, covariateId, "covariate-id"),
          ids,
        );
  if (!column) return keyByOrder(table, ids, options);
  requireColumn(table, column.name);
  if (foundCount(column.matches) === 0) throw noMatch(table, [column], ids);
  checkMatches(table, column);
  describeJoin(table, column, options);

  const recordings = column.keys.map((): string[] => []);
  for (const [id, [row]] of column.matches.rows) recordings[row].push(id);
  const names = recordings.map((found, row) =>
    found.length > 0 ? found : [column.keys[row]],
  );
  const rows = names.flatMap((own, row) => own.map(() => row));
  const keys = rows.map((row) => column.keys[row]);
  return withIds(pickRows(table, rows), names.flat(), keys, column.index);
}

/** One row for each id, in their order and without the id column. */
export function joinCovariates(
  input: TableInput,
  ids: readonly string[],
  options: JoinOptions = {},
): Table {
  const table = keyCovariates(input, ids, options);
  const rowsById = groupRows(textsIn(table, "id"));
  const absent = ids.filter((id) => !rowsById.has(id));
  if (absent.length > 0) {
    // Spreadsheets drop leading zeros.
    const plain = (id: string): string => id.replace(/^0+/, "").toLowerCase();
    const near = [...rowsById.keys()].find(
      (id) => plain(id) === plain(absent[0]),
    );
    const hint =
      near === undefined
        ? ""
        : ` It has "${near}", but ids must match as text.`;
    throw new InputError(
      `${table.source} has no row for subject ${listSome(absent)}.${hint} Add the rows, or leave those subjects out.`,
    );
  }
  // Rows matched by order stay in place, even if an id comes twice.
  const isInOrder =
    ids.length === rowCount(table) &&
    ids.every((id, row) => id === table.columns[0][row]);
  const rows = ids.map((id, row) => (isInOrder ? row : rowsById.get(id)![0]));
  const { keys, names, columns, ...rest } = pickRows(table, rows);
  return { ...rest, names: names.slice(1), columns: columns.slice(1) };
}
