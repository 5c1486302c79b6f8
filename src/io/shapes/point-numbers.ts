/**
 * The first column of a folder's files of points: row names, or numbers without a
 * header. Only all files together show whether it names landmarks, merely counts
 * rows, or is the first of three coordinates.
 */
import { listSome } from "../../data/errors.js";
import { findColumn, type Table } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import { isUnnamed, type Rows } from "../rows.js";

/** Until the files are compared. No header has this name, since cells are trimmed. */
export const ROW_NAMES = " row names";

/** Whether a file's first column tells the points of one specimen apart, and so holds no ids. */
export function hasPointNames(
  { names, subject }: Rows,
  firstColumn: string[],
  { reads }: ReadOptions,
): boolean {
  return (
    reads === "landmarks" &&
    Boolean(subject) &&
    isUnnamed(names[0]) &&
    areDistinct(firstColumn)
  );
}

const areDistinct = (cells: unknown[]): boolean =>
  new Set(cells).size === cells.length;
const isWhole = (cell: unknown): boolean => /^\d+(\.0*)?$/.test(String(cell));
const counts = (numbers: number[]): boolean =>
  numbers.every((x, row) => x === numbers[0] + row);
const rises = (numbers: number[]): boolean =>
  numbers.every((x, row) => row === 0 || x > numbers[row - 1]);
const rowNamesOf = ({
  names,
  columns,
}: Table): Table["columns"][number] | undefined =>
  columns[names.indexOf(ROW_NAMES)];

/** The numbers that every file has. */
function shared(lists: number[][]): number[] {
  return lists.reduce((kept, list) => {
    const own = new Set(list);
    return kept.filter((x) => own.has(x));
  });
}

/** Of files without a header, whose columns are id and then their own. */
function startWithNumbers(tables: Table[]): boolean {
  const firsts = tables.map(({ columns }) => columns[1]);
  const mayNumber = (cells: unknown[]): boolean =>
    cells.every(isWhole) && areDistinct(cells);
  if (tables.length < 2 || tables.some(({ names }) => names.length < 4))
    return false;
  if (!firsts.every(mayNumber)) return false;
  const lists = firsts.map((cells) => cells.map(Number));
  const all = new Set(lists.flat());
  const hasAll = (list: number[]): boolean => list.length === all.size;
  if (lists.every(hasAll)) return true;
  if (!lists.every(rises)) return false;
  // Some files lack a landmark; or the rows of one table, less a few, were dealt out to files.
  return (
    lists.some(hasAll) ||
    (areDistinct(lists.flat()) &&
      lists.every((list) => list.at(-1)! <= 2 * all.size))
  );
}

function withoutRowNames(table: Table): Table {
  const isKept = (_: unknown, c: number): boolean =>
    table.names[c] !== ROW_NAMES;
  const { names, columns } = table;
  return {
    ...table,
    names: names.filter(isKept),
    columns: columns.filter(isKept),
  };
}

/** Row names become the column "landmark" if they say more than the order of the rows. */
export function withPointNumbers(
  tables: Table[],
  areHeaderless: boolean,
  options: ReadOptions & { time?: string },
): Table[] {
  if (areHeaderless && startWithNumbers(tables))
    tables = tables.map((table) => ({
      ...table,
      names: ["id", ROW_NAMES, ..."xyz"].slice(0, table.names.length),
    }));
  const hasOtherKeys = ({ names, idsAreFileNames }: Table): boolean =>
    !idsAreFileNames ||
    ["landmark", "point", "t", options.time ?? "time"].some(
      (name) => findColumn(names, name) >= 0,
    );
  if (tables.some((table) => hasOtherKeys(table) || !rowNamesOf(table)))
    return tables.map(withoutRowNames);
  // Words are left to labelsByOrder.
  if (!tables.every((table) => rowNamesOf(table)!.every(isWhole)))
    return tables.map(({ names, ...rest }) => ({
      ...rest,
      names: names.with(names.indexOf(ROW_NAMES), "point"),
    }));
  const lists = tables.map((table) => rowNamesOf(table)!.map(Number));
  if (lists.every(counts) || shared(lists).length === 0)
    return tables.map(withoutRowNames);

  const inOrder = (list: number[]): string => shared([list, lists[0]]).join();
  const moved = tables.filter(
    (_, f) => inOrder(lists[f]) !== shared([lists[0], lists[f]]).join(),
  );
  if (moved.length > 0)
    warn(
      options,
      `The rows of ${listSome(moved.map(({ source }) => source))} are numbered in another order than those of ${tables[0].source}, and points were matched by those numbers. To match them by their order, remove the first column.`,
    );
  return tables.map((table, f) => {
    const column = table.names.indexOf(ROW_NAMES);
    return {
      ...table,
      names: table.names.with(column, "landmark"),
      columns: table.columns.with(column, lists[f].map(String)),
    };
  });
}
