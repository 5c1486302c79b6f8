/** Matches a table of covariates to subjects. */
import { InputError, listSome } from "./errors.js";
import {
  findColumn,
  groupRows,
  pickRows,
  placeOf,
  rowCount,
  textsIn,
  toTable,
} from "./table.js";
import type { Table, TableInput } from "./table.js";

/**
 * One row for each id, in their order and without the id column.
 * A table with no id column is taken to be in that order already.
 */
export function joinCovariates(
  input: TableInput,
  ids: readonly string[],
): Table {
  const table = toTable(input, "the covariates");
  const idColumn = findColumn(table.names, "id");
  if (idColumn < 0) {
    if (rowCount(table) === ids.length) return table;
    throw new InputError(
      `${table.source}: ${rowCount(table)} rows for ${ids.length} subjects, and no id column to match them by.`,
    );
  }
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
  const rows = ids.map((id) => {
    const [row, again] = rowsById.get(id)!;
    if (again === undefined) return row;
    throw new InputError(
      `${placeOf(table, again)}: subject ${id} has a second row.`,
    );
  });
  const joined = pickRows(table, rows);
  return {
    ...joined,
    names: joined.names.toSpliced(idColumn, 1),
    columns: joined.columns.toSpliced(idColumn, 1),
  };
}
