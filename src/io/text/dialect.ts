/** Works out the separator, the header and the decimal mark from a file's start. */
import { InputError } from "../../data/errors.js";
import { badOption } from "../../data/options.js";
import { checkWidth, commonest, findHeader, namesFrom } from "../header.js";
import { LIMITS, type ReadOptions } from "../options.js";
import { decodeText, splitRows, type TextRow } from "./cells.js";
import { type Notation, notationOf } from "./numbers.js";

export interface Dialect {
  names: string[];
  separator: number;
  notation: Notation;
  sample: string[][];
  /** The byte and the line at which the data start. */
  start: number;
  line: number;
}

const SAMPLE_ROWS = 100;
const NAMED: Record<string, string | undefined> = {
  tab: "\t",
  "\\t": "\t",
  space: " ",
};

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

export function findDialect(
  source: string,
  head: Uint8Array,
  options: ReadOptions,
): Dialect {
  const hint = /^"?sep=(.)"?\r?\n/i.exec(decodeText(head.subarray(0, 10)))?.[1];
  const given = NAMED[options.separator ?? ""] ?? options.separator ?? hint;
  if (given !== undefined && !/^[\t !#-,/:-~]$/.test(given))
    throw badOption("separator", given, 'one character, "tab" or "space"');
  const skip = options.skipLines ?? (hint ? 1 : 0);
  const trial = (
    mark: string,
  ): { mark: string; rows: TextRow[]; score: number } => {
    const rows = sampleRows(head, mark, skip);
    return { mark, rows, score: regularity(rows, options) };
  };
  // Among equals the comma comes last, since it also marks decimals.
  const marks = given ? [given] : ["\t", ";", "|", ","];
  const present = marks.filter(
    (mark, i) => i === 0 || head.includes(mark.charCodeAt(0)),
  );
  let [best] = present.map(trial).sort((a, b) => b.score - a.score);
  if (best.score === 0 && !given) {
    const [commas, spaces] = [trial(","), trial(" ")];
    if (commas.rows[0]?.cells.length > 1) best = commas;
    else if (spaces.score > 0.9 && spaces.rows[0].cells.length > 1)
      best = spaces;
  }
  if (best.rows.length === 0) throw new InputError(`${source} is empty.`);

  const all = best.rows.map(({ cells }) => cells);
  checkWidth(source, all[0].length);
  const at = findHeader(all, options);
  const body = all.slice(at + 1);
  const names = namesFrom(source, all[at], options);
  const hasRowNames =
    body.length > 0 &&
    body.every((cells) => cells.length === names.length + 1) &&
    all[at].length === names.length &&
    body.some((cells) => cells.at(-1) !== "") &&
    new Set(body.map(([name]) => name)).size === body.length;
  const { end } = best.rows[at];
  return {
    names: hasRowNames ? ["", ...names] : names,
    separator: best.mark.charCodeAt(0),
    notation: notationOf(options, body.flat(), best.mark),
    sample: body,
    start: end,
    line: head.subarray(0, end).reduce((n, byte) => n + Number(byte === 10), 1),
  };
}
