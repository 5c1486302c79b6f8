/** Covariates from the columns of a long table that hold no data. */
import { warnOfSpellings } from "../data/spellings.js";
import { findColumn, type Table } from "../data/table.js";
import {
  type CurveOptions,
  hasTimesAsNames,
  idColumn,
  valueColumns,
} from "./curve-layouts.js";
import { warn } from "./options.js";
import { respell, stacked } from "./read-table.js";
import { notationOfColumns } from "./text/doubts.js";
import { findDayTable } from "./recordings/day-table.js";
import { eachRecognised } from "./recordings/layouts.js";
import { findMarks } from "./recordings/mark-columns.js";
import { biobankColumn } from "./recordings/biobank.js";
import { isUnnamed, labelsOf, lineOf, type Rows } from "./rows.js";
import type { Source } from "./source.js";
import { chosenColumns } from "./time/joining.js";
import { timedColumns } from "./wide-curves.js";

/** The column of ids or -1, and then those that hold a long or wide table's data. */
async function dataColumns(
  rows: Rows,
  options: CurveOptions,
): Promise<number[]> {
  const id = idColumn(rows, options);
  const withMarks = async (used: number[]): Promise<number[]> => [
    ...used,
    ...(await findMarks(rows, used, options)).map(({ column }) => column),
  ];
  const days = findDayTable(rows, id, options);
  if (days) return withMarks([days.id, days.day, days.weekday, ...days.epochs]);
  const times = await chosenColumns(rows, {
    ...options,
    onWarning: () => undefined,
  });
  if (options.wide && times.length > 0) return [id, ...rows.names.keys()];
  if (hasTimesAsNames(rows, options)) return [id, ...timedColumns(rows, -1)];
  const values = valueColumns(rows, options);
  const used = [id, ...times, ...values];
  const isRecording =
    values.length === 1 && (times.length > 0 || biobankColumn(rows) >= 0);
  if (!isRecording) return used;
  // NHANES' own columns all describe the minute.
  const own = rows.names.flatMap((name, c) =>
    /^PAX[A-Z]+$/.test(name) ? [c] : [],
  );
  return [...(await withMarks(used)), ...own];
}

interface Subject {
  line: number;
  cells: string[];
}

/** Each subject's cells of the `further` columns, and which of those vary within one. */
async function subjectCells(
  rows: Rows,
  id: number,
  further: number[],
): Promise<{ subjects: Map<string, Subject>; varies: Set<number> }> {
  const subjects = new Map<string, Subject>();
  const varies = new Set<number>();
  const texts = [...new Set([...further, Math.max(id, 0)])];
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    if (batch.count === 0) continue;
    const { cells: ids, ends } =
      id < 0
        ? { cells: [rows.subject ?? "1"], ends: [batch.count] }
        : batch.texts[further.length];
    // For each column, the run of cells that the subject's first row is in.
    const runs = further.map(() => 0);
    ids.forEach((name, k) => {
      const line = lineOf(batch, ends[k - 1] ?? 0);
      if (!subjects.has(name))
        subjects.set(name, { line, cells: further.map(() => "") });
      const known = subjects.get(name)!.cells;
      further.forEach((_, c) => {
        if (varies.has(c)) return;
        const column = batch.texts[c];
        for (let end = 0; end < ends[k];) {
          // A value may stand in just one of a subject's rows.
          const cell = column.cells[runs[c]];
          if (known[c] === "") known[c] = cell;
          else if (cell !== known[c] && cell !== "") varies.add(c);
          end = column.ends[runs[c]];
          if (end <= ends[k]) runs[c]++;
        }
      });
    });
  }
  return { subjects, varies };
}

async function furtherColumnsOf(
  rows: Rows,
  used: string[],
  options: CurveOptions,
): Promise<Table> {
  const columns = await dataColumns(rows, options);
  const data = new Set([
    ...columns,
    ...used.map((name) => findColumn(rows.names, name)),
  ]);
  const further = [...rows.names.keys()].filter(
    (c) => !data.has(c) && !isUnnamed(rows.names[c]),
  );
  const { subjects, varies } = await subjectCells(rows, columns[0], further);
  const kept = [...further.keys()].filter((k) => !varies.has(k));
  const lines = [...subjects.values()].map(({ line }) => line);
  const cellsAt = (k: number): string[] =>
    [...subjects.values()].map(({ cells }) => cells[k]);
  const notation = notationOfColumns(
    rows,
    kept.map((k) => [further[k], cellsAt(k)]),
    lines,
    options,
  );
  return {
    source: rows.source,
    names: ["id", ...kept.map((k) => rows.names[further[k]])],
    columns: [
      [...subjects.keys()],
      ...kept.map((k) =>
        respell({ ...rows, notation }, further[k], cellsAt(k), lines),
      ),
    ],
    lines,
    ...labelsOf(rows),
  };
}

/**
 * The further columns of a long table, one row a subject. Those that hold the
 * data or flag it, that `used` names, or that vary within a subject are left out.
 */
export async function readFurtherColumns(
  source: Source,
  used: string[],
  options: CurveOptions = {},
): Promise<Table> {
  const tables: Table[] = [];
  for await (const file of eachRecognised(source, options))
    tables.push(await furtherColumnsOf(file.rows, used, file.options));
  // In a folder, only what every file has.
  const isShared = (name: string): boolean =>
    tables.every(({ names }) => findColumn(names, name) >= 0);
  const shared = tables[0].names.filter(isShared);
  const trimmed = tables.map((table) => ({
    ...table,
    names: shared,
    columns: shared.map((name) => table.columns[findColumn(table.names, name)]),
  }));
  const table = stacked(trimmed, source);
  warnOfSpellings(table, (message) => warn(options, message));
  return table;
}
