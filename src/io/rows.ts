/** What every format is turned into: named columns, scanned in batches. */
import { InputError } from "../data/errors.js";
import type { Table } from "../data/table.js";
import { firstAtLeast } from "../numerics/summaries.js";
import type { OneSource } from "./source.js";
import type { Notation } from "./text/numbers.js";

import type { DateOrder } from "./time/stamps.js";

/** Columns by index: those wanted as text, and those wanted as numbers. */
export interface Selection {
  texts: number[];
  numbers: number[];
  /**
   * A column of dates with times or, without `order`, of times of day. It adds two
   * columns of numbers: the wall clock and its offset, in milliseconds.
   */
  stamp?: { column: number; order?: DateOrder };
}

/** A text column in runs: `cells[k]` fills the rows up to `ends[k]`. */
export interface Runs {
  cells: string[];
  ends: number[];
}

/** Some rows, in the columns of a selection. It is valid until the next batch. */
export interface Batch {
  count: number;
  /** The line on which the batch starts. */
  line: number;
  /** For each further line that starts no row, the row that follows it. */
  skipped: number[];
  texts: Runs[];
  /** NaN marks a missing number. */
  numbers: Float64Array[];
}

/** How a file is stored. */
export interface Format {
  name: string;
  /** Such as "gzip". */
  packing?: string;
  /** Of text. */
  encoding?: string;
  separator?: string;
  /** Whether its columns were taken for coordinates, for want of names. */
  isHeaderless?: boolean;
}

/**
 * What a typed column's milliseconds count from: 1970 in UTC, 1970 on a wall clock,
 * midnight, or any start. As numbers, times of day and durations are hours.
 */
export type StampKind = "instant" | "wall" | "time" | "duration";

export interface Rows {
  source: string;
  format: Format;
  names: string[];
  notation: Notation;
  /** What a position in the file is called. */
  unit: "line" | "row";
  /** The id of rows that have none: the file's name, in a folder. */
  subject?: string;
  /** The file's name without its ending, and all the files that were given. */
  stem?: string;
  given?: readonly OneSource[];
  /** Whether the format holds one subject, who is named after even a lone file. */
  isNamedByFile?: boolean;
  /** Whether it is a device's export, whose column "value" holds counts. */
  isDevice?: boolean;
  /** Columns that the file types as dates or times. */
  stamps?: Map<number, StampKind>;
  /** The time zones that the file names for its instants. */
  zones?: Map<number, string>;
  /** Labelled columns: the label of each code, lowest first. As text they give labels, and as numbers codes. */
  categories?: Map<number, Map<number | string, string>>;
  /** What the file says that each column is. */
  variableLabels?: string[];
  /** The first rows as text, where they are at hand without a scan. */
  sample?: string[][];
  /** From the first row, as often as needed. */
  scan(selection: Selection): AsyncIterable<Batch>;
}

export function lineOf(
  { line, skipped }: Pick<Batch, "line" | "skipped">,
  row: number,
): number {
  return line + row + firstAtLeast(skipped, row + 1);
}

/** One text for each row. */
export function cellsOf({ cells, ends }: Runs): string[] {
  if (cells.length === (ends.at(-1) ?? 0)) return cells;
  const all = new Array<string>(ends.at(-1)!);
  cells.forEach((cell, k) => all.fill(cell, ends[k - 1] ?? 0, ends[k]));
  return all;
}

export function cellError(
  { source, names, unit }: Pick<Rows, "source" | "names" | "unit">,
  line: number,
  column: number,
  problem: string,
): InputError {
  return new InputError(
    `${source}, ${unit} ${line}, column ${column + 1} (${names[column]}): ${problem}.`,
  );
}

/** The labels of a table that is made from these rows. */
export function labelsOf({
  names,
  categories = new Map(),
  variableLabels = [],
}: Rows): Pick<Table, "levels" | "variableLabels"> {
  const levels = [...categories].map(([c, labels]) => [
    names[c],
    [...labels.values()],
  ]);
  const said = variableLabels.flatMap((label, c) =>
    label ? [[names[c], label]] : [],
  );
  return {
    ...(levels.length > 0 && { levels: Object.fromEntries(levels) }),
    ...(said.length > 0 && { variableLabels: Object.fromEntries(said) }),
  };
}

export function noRows({ source }: Pick<Rows, "source">): InputError {
  return new InputError(`${source} has a header but no rows.`);
}

/** The header that R or pandas gives to row names, or a spreadsheet to padding. */
export function isUnnamed(name: string): boolean {
  return /^(|Unnamed: \d+|\.\.\.\d+|__index_level_0__)$/.test(name);
}
