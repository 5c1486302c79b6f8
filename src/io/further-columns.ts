/** Covariates from the columns of a long table that hold no data. */
import { findColumn, type Table } from "../data/table.js";
import { eachFile } from "./open.js";
import type { ReadOptions } from "./options.js";
import {
  type CurveColumns,
  hasTimesAsNames,
  idColumn,
  valueColumns,
} from "./read-curves.js";
import { respell, stacked } from "./read-table.js";
import { cellsOf, isUnnamed, lineOf, type Rows } from "./rows.js";
import type { Source } from "./source.js";
import { timeColumns } from "./time/column.js";
import { timedColumns } from "./wide-curves.js";

/** The columns that hold a long or wide table's data. */
function dataColumns(
  rows: Rows,
  options: ReadOptions & CurveColumns,
): number[] {
  const times = timeColumns(rows, options.time);
  if (options.wide && times.length > 0) return [...rows.names.keys()];
  if (hasTimesAsNames(rows, options)) return timedColumns(rows, -1);
  return [...times, ...valueColumns(rows, options)];
}

/**
 * The further columns of a long table, one row a subject. Those that hold the
 * data, that `used` names, or that vary within a subject are left out.
 */
export async function readFurtherColumns(
  source: Source,
  used: string[],
  options: ReadOptions & CurveColumns = {},
): Promise<Table> {
  const tables: Table[] = [];
  for await (const rows of eachFile(source, options)) {
    const id = idColumn(rows, options);
    const data = new Set([
      id,
      ...dataColumns(rows, options),
      ...used.map((name) => findColumn(rows.names, name)),
    ]);
    const further = [...rows.names.keys()].filter(
      (c) => !data.has(c) && !isUnnamed(rows.names[c]),
    );
    const subjects = new Map<string, { line: number; cells: string[] }>();
    const varies = new Set<number>();
    for await (const batch of rows.scan({
      texts: [...further, Math.max(id, 0)].filter(
        (c, k, all) => all.indexOf(c) === k,
      ),
      numbers: [],
    })) {
      const texts = batch.texts.map(cellsOf);
      for (let row = 0; row < batch.count; row++) {
        const subject =
          id < 0 ? (rows.subject ?? "1") : texts[further.length][row];
        const known = subjects.get(subject);
        if (!known)
          subjects.set(subject, {
            line: lineOf(batch, row),
            cells: further.map((_, k) => texts[k][row]),
          });
        // A value may stand in just one of a subject's rows.
        else
          known.cells.forEach((cell, k) => {
            if (cell === "") known.cells[k] = texts[k][row];
            else if (texts[k][row] !== cell && texts[k][row] !== "")
              varies.add(k);
          });
      }
    }
    const kept = [...further.keys()].filter((k) => !varies.has(k));
    const lines = [...subjects.values()].map(({ line }) => line);
    const cellsAt = (k: number): string[] =>
      [...subjects.values()].map(({ cells }) => cells[k]);
    tables.push({
      source: rows.source,
      names: ["id", ...kept.map((k) => rows.names[further[k]])],
      columns: [
        [...subjects.keys()],
        ...kept.map((k) => respell(rows, further[k], cellsAt(k), lines)),
      ],
      lines,
    });
  }
  // In a folder, only what every file has.
  const isShared = (name: string): boolean =>
    tables.every(({ names }) => findColumn(names, name) >= 0);
  const shared = tables[0].names.filter(isShared);
  const trimmed = tables.map((table) => ({
    ...table,
    names: shared,
    columns: shared.map((name) => table.columns[findColumn(table.names, name)]),
  }));
  return stacked(trimmed, source);
}
