/** Finds what separates the cells, by trying each mark on a file's first rows. */
import { commonest, findHeader } from "../header.js";
import { LIMITS, type ReadOptions } from "../options.js";
import { type Alignment, tabbed } from "./aligned.js";
import { decodeText, splitRows, type TextRow } from "./cells.js";
import { FRACTION } from "./numbers.js";

export interface Trial {
  mark: string;
  /** If it is set, `head` and `rows` are of the text after `tabbed`. */
  alignment?: Alignment;
  head: Uint8Array;
  rows: TextRow[];
  score: number;
  /** Of columns that are aligned but for this row, which should have `width` cells. */
  uneven?: { row: TextRow; width: number };
}

const SAMPLE_ROWS = 100;

function sampleRows(head: Uint8Array, mark: string, skip: number): TextRow[] {
  const rows: TextRow[] = [];
  for (const row of splitRows(head, mark.charCodeAt(0), LIMITS.columns + 1)) {
    if (row.line <= skip) continue;
    if (rows.push(row) >= SAMPLE_ROWS || (rows.length > 5 && row.end > 2 ** 16))
      break;
  }
  return rows;
}

/** The share of rows that have the usual number of cells; 0 for one column. */
function regularity(rows: TextRow[], options: ReadOptions): number {
  const all = rows.map(({ cells }) => cells);
  const widths = all.map(({ length }) => length);
  const usual = commonest(widths);
  // One column with decimal commas splits everywhere but in its header.
  if (
    !(usual > 1) ||
    (usual === 2 &&
      widths[0] === 1 &&
      all.slice(1).every((cells) => /^-?\d+(,\d+)?$/.test(cells.join())))
  )
    return 0;
  const below = widths.slice(findHeader(all, options));
  return below.filter((width) => width === usual).length / widths.length;
}

/** The header and the rows below it. */
function tableIn({ rows }: Trial, options: ReadOptions): string[][] {
  const all = rows.map(({ cells }) => cells);
  return all.slice(findHeader(all, options));
}

/** How many names the header lacks, if the rows are equally wide; otherwise NaN. */
function namesLacking([header, ...body]: string[][]): number {
  const width = body[0]?.length;
  const isEven = width > 1 && body.every(({ length }) => length === width);
  return isEven ? width - header.length : NaN;
}

const SPLIT_STAMP = /\d[-/.]\d+ \d\d?:/;

/** Whether the spaces within stamps hide the header, or add a cell that is no row's name. */
function splitsStamps(table: string[][]): boolean {
  const [header, ...body] = table;
  const hasRowNames = new Set(body.map(([name]) => name)).size === body.length;
  return (
    SPLIT_STAMP.test(header.join(" ")) ||
    (namesLacking(table) === 1 &&
      !hasRowNames &&
      SPLIT_STAMP.test(body[0].join(" ")))
  );
}

/** Whether a single mark explains the rows, so that blanks need not be tried. */
function isSound(trial: Trial, options: ReadOptions): boolean {
  if (trial.score === 0) return false;
  const table = tableIn(trial, options);
  if (![0, 1].includes(namesLacking(table))) return false;
  if (trial.mark === " " && splitsStamps(table)) return false;
  // Padding shows as empty names, and decimal commas as halves of two numbers.
  if (trial.mark === " ")
    return table[0].slice(1).every(Boolean) && table[0][0] !== "";
  return !table[1].some((cell) => /^\d+\s+-?\d+$/.test(cell));
}

/** Columns that are lined up with blanks. R leaves its row names without a header. */
function findAligned(
  attempt: (alignment: Alignment) => Trial,
  options: ReadOptions,
): Trial | undefined {
  const words = attempt("words");
  const table = tableIn(words, options);
  const isOtherwiseSplit = (cell: string): boolean =>
    /[,;|]/.test(cell) && !FRACTION.test(cell);
  if (
    table.length < 2 ||
    table[0].some(isOtherwiseSplit) ||
    table[1].every(isOtherwiseSplit)
  )
    return undefined;
  const lacking = namesLacking(table);
  const isNumbered =
    table.slice(1).every(([name]) => /^\d+$/.test(name)) &&
    table[1][0] !== table[2]?.[0];
  // Split stamps can make the header look so short that it is passed over.
  const isHeader = !SPLIT_STAMP.test(table[0].join(" "));
  if (isHeader && (lacking === 0 || (lacking === 1 && isNumbered)))
    return words;
  const stamps = attempt("stamps");
  if ([0, 1].includes(namesLacking(tableIn(stamps, options)))) return stamps;
  // Where the header has both a date and a time, stamps are two cells.
  const hasBoth = /\bdate\b.*\btime\b/i.test(table[0].join(" "));
  return withUnevenRow(hasBoth ? words : stamps, options);
}

/** Undefined unless some rows suit the header, with or without row numbers, and others do not. */
function withUnevenRow(trial: Trial, options: ReadOptions): Trial | undefined {
  const [header, ...body] = trial.rows.slice(-tableIn(trial, options).length);
  const { length } = header.cells;
  const numbers = body
    .map(({ cells }) => cells[0])
    .filter((x) => /^\d+$/.test(x));
  const isNumbered =
    new Set(numbers).size > body.length / 2 &&
    2 * body.filter(({ cells }) => cells.length > length).length > body.length;
  const width = length + Number(isNumbered);
  const uneven = body.filter(({ cells }) => cells.length !== width);
  return length > 1 && uneven.length > 0 && uneven.length < body.length
    ? { ...trial, uneven: { row: uneven[0], width } }
    : undefined;
}

export function findSeparator(
  head: Uint8Array,
  given: string | undefined,
  skip: number,
  options: ReadOptions,
): Trial {
  const trial = (mark: string, alignment?: Alignment): Trial => {
    const text = alignment ? tabbed(head, alignment) : head;
    const rows = sampleRows(text, mark, skip);
    return {
      mark,
      alignment,
      head: text,
      rows,
      score: regularity(rows, options),
    };
  };
  // Among equals the comma comes last, since it also marks decimals.
  const marks = given ? [given] : ["\t", ";", "|", ","];
  const present = marks.filter(
    (mark, i) => i === 0 || head.includes(mark.charCodeAt(0)),
  );
  let [best] = present
    .map((mark) => trial(mark))
    .sort((a, b) => b.score - a.score);
  if (best.score === 0 && !given) {
    const [commas, spaces] = [trial(","), trial(" ")];
    if (commas.rows[0]?.cells.length > 1) best = commas;
    else if (spaces.score > 0.9 && spaces.rows[0].cells.length > 1)
      best = spaces;
  }
  if ((given ?? " ") !== " " || isSound(best, options)) return best;
  const aligned = findAligned((alignment) => trial("\t", alignment), options);
  // Between single spaces or tabs, a cell may be empty.
  const hasEmptyCells =
    best.score > 0 &&
    (best.mark !== " " || tableIn(best, options)[0].slice(1).every(Boolean));
  // Without padding, it may be one column of words, or of numbers such as 1 234.
  const isPadded = (): boolean => /\S( {2}|\t)\s*\S/.test(decodeText(head));
  if (aligned?.uneven && (hasEmptyCells || !isPadded())) return best;
  // A faulty row among commas, semicolons or bars is reported as such.
  const hasMarks = aligned?.rows
    .at(-1)!
    .cells.some(
      (cell) =>
        /[,;|]/.test(best.mark) &&
        cell.includes(best.mark) &&
        !FRACTION.test(cell),
    );
  return aligned && !hasMarks ? aligned : best;
}
