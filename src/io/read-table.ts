/** Tables whose cells are kept as text, with numbers respelled in the plain way. */
import { InputError } from "../data/errors.js";
import { warnOfSpellings } from "../data/spellings.js";
import { isMissingCode, isMissingId } from "../data/subject-choice.js";
import {
  findColumn,
  placeOf,
  withIdColumn,
  parseNumber,
  rowCount,
  type Table,
} from "../data/table.js";
import { type Cube, eachFile } from "./open.js";
import { type ReadOptions, warn } from "./options.js";
import {
  cellError,
  cellsOf,
  isUnnamed,
  labelsOf,
  lineOf,
  noRows,
  type Rows,
} from "./rows.js";
import {
  hasPointNames,
  ROW_NAMES,
  withPointNumbers,
} from "./shapes/point-numbers.js";
import type { Source } from "./source.js";
import { notationOfColumns } from "./text/doubts.js";
import { isAmbiguous, readNumber, whyNoNumber } from "./text/numbers.js";
import { timedeltasAsHours } from "./time/table-hours.js";

type TextTable = Table & { columns: string[][]; lines: number[] };

/** "1,5" becomes "1.5" in a column of numbers. Ids and words stay as they are. */
export function respell(
  rows: Rows,
  column: number,
  cells: string[],
  lines: number[],
): string[] {
  const { notation } = rows;
  cells = timedeltasAsHours(cells);
  const isWord = (cell: string): boolean =>
    readNumber(cell, notation) === undefined && !isAmbiguous(cell, notation);
  const isNumeric =
    !rows.categories?.has(column) &&
    2 * cells.filter(isWord).length < cells.length;
  return cells.map((cell, row) => {
    if (notation.na.includes(cell)) return "";
    if (!isNumeric) return cell;
    if (isAmbiguous(cell, notation))
      throw cellError(rows, lines[row], column, whyNoNumber(cell, notation));
    const number = readNumber(cell, notation);
    return Object.is(number, parseNumber(cell)) ? cell : String(number ?? cell);
  });
}

/** Row names are ids if there are no others and they do more than count. */
function rowNamesAreIds(cells: string[]): boolean {
  const counts = (from: number): boolean =>
    cells.every((cell, row) => cell === String(row + from));
  return !counts(0) && !counts(1) && cells.every(Boolean);
}

/** Yields whole subjects once `most` cells have gathered, and the rest at the end. */
async function* tablesOf(
  rows: Rows,
  options: ReadOptions,
  most = Infinity,
): AsyncIterable<TextTable> {
  const all = rows.names.map((): string[] => []);
  const lines: number[] = [];
  const ids = all[findColumn(rows.names, options.id ?? "id")];
  for await (const batch of rows.scan({
    texts: [...rows.names.keys()],
    numbers: [],
  })) {
    for (let row = 0; row < batch.count; row++) lines.push(lineOf(batch, row));
    batch.texts.forEach((runs, c) =>
      cellsOf(runs).forEach((cell) => all[c].push(cell)),
    );
    if (!ids || lines.length * all.length < most) continue;
    const whole = ids.findLastIndex((id) => id !== ids.at(-1)) + 1;
    if (whole > 0)
      yield tableOf(
        rows,
        all.map((cells) => cells.splice(0, whole)),
        lines.splice(0, whole),
        options,
      );
  }
  if (lines.length === 0) throw noRows(rows);
  yield tableOf(rows, all, lines, options);
}

function tableOf(
  rows: Rows,
  all: string[][],
  lines: number[],
  options: ReadOptions,
): TextTable {
  const names = [...rows.names];
  let id = findColumn(names, options.id ?? "id");
  if (id < 0) id = findColumn(names, "id");
  if (hasPointNames(rows, all[0], options)) names[0] = ROW_NAMES;
  const idsAreRowNames =
    id < 0 && isUnnamed(names[0]) && rowNamesAreIds(all[0]);
  if (idsAreRowNames) names[(id = 0)] = "id";
  const idsAreFileNames = id < 0 && Boolean(rows.subject);
  const kept = [...names.keys()].filter((c) => !isUnnamed(names[c]));
  const notation = notationOfColumns(
    rows,
    kept.filter((c) => c !== id).map((c) => [c, all[c]]),
    lines,
    options,
  );
  const columns = kept.map((c) =>
    c === id
      ? all[c].map((cell) =>
          isMissingCode(cell, rows.notation.na) ? "" : cell,
        )
      : respell({ ...rows, notation }, c, all[c], lines),
  );
  const table = {
    source: rows.source,
    names: kept.map((c) => names[c]),
    columns,
    lines,
    ...labelsOf(rows),
    ...(idsAreRowNames && { idsAreRowNames }),
    ...(idsAreFileNames && { idsAreFileNames }),
  };
  if (idsAreFileNames) {
    table.names.unshift("id");
    columns.unshift(lines.map(() => rows.subject!));
  }
  return table;
}

/** One below the other, with columns matched by name. */
export function stacked(tables: Table[], source: Source): Table {
  const [{ names, levels }] = tables;
  if (tables.length === 1) return tables[0];
  const columns = names.map((name) =>
    tables.flatMap(
      (table) =>
        table.columns[findColumn(table.names, name)] ??
        Array(rowCount(table)).fill(null),
    ),
  );
  const odd = tables.find((table) =>
    table.names.some((name) => findColumn(names, name) < 0),
  );
  if (odd)
    throw new InputError(
      `${odd.source} has columns that ${tables[0].source} lacks.`,
    );
  return {
    source: typeof source === "string" ? source : "the files",
    names,
    columns,
    ...(levels && { levels }),
    ...(tables.every(({ idsAreFileNames }) => idsAreFileNames) && {
      idsAreFileNames: true,
    }),
  };
}

export async function readTableAs(
  source: Source,
  options: ReadOptions,
  cube: Cube,
): Promise<Table> {
  let tables: Table[] = [];
  let areHeaderless = true;
  for await (const rows of eachFile(source, options, cube)) {
    areHeaderless &&= Boolean(rows.subject && rows.format.isHeaderless);
    for await (const table of tablesOf(rows, options)) tables.push(table);
  }
  if (options.reads === "landmarks")
    tables = withPointNumbers(tables, areHeaderless, options);
  const whole = stacked(tables, source);
  warnOfSpellings(whole, (message) => warn(options, message));
  options.listener?.table(whole);
  return whole;
}

export function readTable(
  source: Source,
  options: ReadOptions = {},
): Promise<Table> {
  return readTableAs(source, options, "points");
}

/** A cell is a string at first, and then a number several times over. */
const CELLS_PER_MEGABYTE = 1000;

/** A long table in parts that each hold whole subjects. Its rows must be grouped by id. */
export async function* streamTables(
  source: Source,
  options: ReadOptions = {},
): AsyncIterable<Table> {
  const ended = new Set<unknown>();
  for await (const rows of eachFile(source, options, "points")) {
    for await (const part of tablesOf(
      rows,
      options,
      (options.memory ?? 2048) * CELLS_PER_MEGABYTE,
    )) {
      const table = withIdColumn(part, options.id);
      const ids = table.columns[findColumn(table.names, "id")] ?? [];
      const again = ids.findIndex(
        (id) => ended.has(id) && !isMissingId(String(id)),
      );
      if (again >= 0) {
        throw new InputError(
          `${placeOf(table, again)}: subject ${ids[again]} comes again. Sort the rows by id, or do without option memory.`,
        );
      }
      for (const id of ids) ended.add(id);
      warnOfSpellings(table, (message) => warn(options, message));
      options.listener?.table(table);
      yield table;
    }
  }
}
