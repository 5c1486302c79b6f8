/** Columns of codes, such as wear or the weekday. They are read as runs of text. */
import { parseNumber } from "../../data/table.js";
import {
  type Batch,
  cellError,
  lineOf,
  type Rows,
  type Runs,
} from "../rows.js";

export interface CodeColumn {
  column: number;
  /** NaN for a cell that says nothing, and undefined for one that is refused. */
  decode(cell: string): number | undefined;
  /** What a cell should be, for the refusal. */
  wanted?: string;
}

/** pandas reads the zero of a SAS transport file as 5.4e-79, and CSV copies keep that. */
export const FALSE_ZERO = 1e-78;

/** pandas writes the text of a SAS transport file as b'3'. */
export function codeText(cell: string): string {
  return cell.replace(/^b'(.*)'$/, "$1").trim();
}

/** NaN for a missing cell, and undefined for a word. */
export function codeNumber(cell: string): number | undefined {
  const number = parseNumber(codeText(cell).replace(",", "."));
  return Math.abs(number!) < FALSE_ZERO ? 0 : number;
}

/** Hears of each run of rows, with its code. */
export function eachRun(
  rows: Rows,
  batch: Batch,
  { cells, ends }: Runs,
  { column, decode, wanted }: CodeColumn,
  onRun: (code: number, from: number, to: number) => void,
): void {
  const known = new Map<string, number>();
  for (let k = 0, from = 0; k < cells.length; from = ends[k++]) {
    const cell = cells[k];
    const code =
      known.get(cell) ?? (rows.notation.na.includes(cell) ? NaN : decode(cell));
    if (code === undefined)
      throw cellError(
        rows,
        lineOf(batch, from),
        column,
        `${JSON.stringify(cell.slice(0, 40))} is not ${wanted}`,
      );
    known.set(cell, code);
    onRun(code, from, ends[k]);
  }
}

/** One code for each row. */
export function codesIn(
  rows: Rows,
  batch: Batch,
  runs: Runs,
  column: CodeColumn,
): Float64Array {
  const codes = new Float64Array(batch.count);
  eachRun(rows, batch, runs, column, (code, from, to) =>
    codes.fill(code, from, to),
  );
  return codes;
}
