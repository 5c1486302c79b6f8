/** Tables of named columns: covariates, and data with one row an observation. */
import { InputError, listSome } from "./errors.js";

/** null is a missing cell. A file's cells are text until they are asked for. */
export type Cell = string | number | boolean | null;

export interface Table {
  /** The file's name, for messages. */
  source: string;
  names: string[];
  columns: Cell[][];
  /** The line of the file on which each row stands. */
  lines?: number[];
  /** By name, the columns that a Stata or SPSS file labels: their labels, from the lowest code up. */
  levels?: Record<string, string[]>;
  /** By name, what such a file says that a column is. */
  variableLabels?: Record<string, string>;
  /** @internal The column "id" had no header. */
  idsAreRowNames?: boolean;
  /** @internal The column "id" holds the names of a folder's files. */
  idsAreFileNames?: boolean;
  /** @internal The header of the column "id", if option `id` named another. */
  idHeader?: string;
  /** @internal From `keyCovariates`: each row's id as the covariates spell it. */
  keys?: string[];
}

/** A table, an array of rows, or an object of columns. */
export type TableInput =
  | Table
  | readonly Record<string, Cell | undefined>[]
  | Record<string, ArrayLike<Cell>>;

export function toTable(input: TableInput, source = "the table"): Table {
  if (typeof input !== "object" || input === null) {
    throw new InputError(
      `Give ${source} as an array of rows or an object of columns.`,
    );
  }
  if (Array.isArray(input)) {
    const names = [...new Set<string>(input.flatMap(Object.keys))];
    return {
      source,
      names,
      columns: names.map((name) => input.map((row) => row[name] ?? null)),
    };
  }
  if ("names" in input && typeof input.source === "string")
    return input as Table;
  const names = Object.keys(input);
  const columns = Object.values(input).map((column, c) => {
    if (typeof column === "object" && column?.length >= 0)
      return Array.from<Cell>(column);
    throw new InputError(`In ${source}, column ${names[c]} is not an array.`);
  });
  const uneven = columns.findIndex(
    (column) => column.length !== columns[0].length,
  );
  if (uneven >= 0) {
    throw new InputError(
      `In ${source}, columns ${names[0]} and ${names[uneven]} differ in length.`,
    );
  }
  return { source, names, columns };
}

export function rowCount(table: Table): number {
  return table.columns[0]?.length ?? 0;
}

/** "people.csv, line 7" */
export function placeOf({ source, lines }: Table, row: number): string {
  return lines ? `${source}, line ${lines[row]}` : `${source}, row ${row + 1}`;
}

/** The column of this name, in any case, or -1. */
export function findColumn(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  if (exact >= 0) return exact;
  const plain = (text: string): string =>
    text
      .trim()
      .toLowerCase()
      .replace(/[\s_]+/g, " ");
  const wanted = plain(name);
  return names.findIndex((other) => plain(other) === wanted);
}

/** `option` is the option with which the user can name another column. */
export function requireColumn(
  { source, names }: Pick<Table, "source" | "names">,
  name: string,
  option?: string,
): number {
  const index = findColumn(names, name);
  if (index >= 0 && names.includes(names[index], index + 1))
    throw new InputError(
      `${source} has two columns "${names[index]}". Rename one.`,
    );
  if (index >= 0) return index;
  const wayOut = option ? ` Name the right one with --${option}.` : "";
  throw new InputError(
    `${source} has no column "${name}", only ${listSome(names, 12)}.${wayOut}`,
  );
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING =
  /^(|na|-?nan|n\/a|n\.a\.|#n\/a|#na|#nv|#null!|<na>|null|\\n|\.)$/i;
/** Among numbers these mean missing too; among words they may be a level. */
const NO_NUMBER = /^(none|missing|[-–—?]|--)$/i;

/** NaN for a missing cell, and undefined for one that is no finite number. */
export function parseNumber(cell: Cell): number | undefined {
  if (typeof cell === "string" && !DECIMAL.test(cell.trim())) {
    return MISSING.test(cell.trim()) || NO_NUMBER.test(cell.trim())
      ? NaN
      : undefined;
  }
  const number = Number(cell ?? NaN);
  return Math.abs(number) === Infinity ? undefined : number;
}

export function isMissing(cell: Cell): boolean {
  return typeof cell === "string"
    ? MISSING.test(cell.trim())
    : Number.isNaN(parseNumber(cell));
}

/** A column as numbers, with NaN for missing cells. */
export function numbersIn(
  table: Table,
  name: string,
  option?: string,
): Float64Array {
  return Float64Array.from(
    table.columns[requireColumn(table, name, option)],
    (cell, row) => {
      const number = parseNumber(cell);
      if (number !== undefined) return number;
      throw new InputError(
        `${placeOf(table, row)}, column ${name}: "${cell}" is not a number.`,
      );
    },
  );
}

export function textsIn(table: Table, name: string, option?: string): string[] {
  return table.columns[requireColumn(table, name, option)].map((cell) =>
    String(cell ?? ""),
  );
}

export function pickRows(table: Table, rows: number[]): Table {
  return {
    ...table,
    columns: table.columns.map((column) => rows.map((row) => column[row])),
    lines: table.lines && rows.map((row) => table.lines![row]),
    ...(table.keys && { keys: rows.map((row) => table.keys![row]) }),
  };
}

/** The column that `id` names is called "id"; a former "id" makes way. */
export function withIdColumn(
  table: Table,
  id = "id",
  need?: "required",
): Table {
  const column =
    need && id !== "id" && id !== "none" && !table.idsAreFileNames
      ? requireColumn(table, id, "id")
      : findColumn(table.names, id);
  if (column < 0) return table;
  const rename = (name: string, c: number): string =>
    c === column ? "id" : name === "id" ? "id.1" : name;
  const header = id === "id" ? {} : { idHeader: table.names[column] };
  return { ...table, names: table.names.map(rename), ...header };
}

/** The position of each distinct label, in an order that row order cannot change. */
export function labelsInOrder(cells: readonly string[]): Map<string, number> {
  const labels = [...new Set(cells)];
  const isNumeric = labels.every((label) => DECIMAL.test(label));
  labels.sort(
    isNumeric
      ? (a, b) => Number(a) - Number(b)
      : new Intl.Collator("en", { numeric: true }).compare,
  );
  return new Map(labels.map((label, k) => [label, k]));
}

/** The rows that share each value of a column, in order of first appearance. */
export function groupRows(labels: readonly string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  labels.forEach((label, row) => {
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)!.push(row);
  });
  return groups;
}
