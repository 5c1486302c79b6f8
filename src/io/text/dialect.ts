/** Works out the separator, the header and the decimal mark from a file's start. */
import { InputError } from "../../data/errors.js";
import { badOption } from "../../data/options.js";
import {
  checkWidth,
  coordinateNames,
  findHeader,
  namesFrom,
} from "../header.js";
import type { ReadOptions } from "../options.js";
import { type Alignment, whyUneven } from "./aligned.js";
import { decodeText } from "./cells.js";
import { type Notation, notationOf } from "./numbers.js";
import { findSeparator } from "./separator.js";

export interface Dialect {
  names: string[];
  separator: number;
  /** If it is set, the separator and the start are those of `tabbedFile`. */
  alignment?: Alignment;
  notation: Notation;
  isHeaderless?: boolean;
  sample: string[][];
  /** The byte and the line at which the data start. */
  start: number;
  line: number;
}

const NAMED: Record<string, string | undefined> = {
  tab: "\t",
  "\\t": "\t",
  space: " ",
};

function startOfLine(head: Uint8Array, line: number): number {
  let at = 0;
  while (--line > 0) at = head.indexOf(10, at) + 1;
  return at;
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
  const best = findSeparator(head, given, skip, options);
  if (best.rows.length === 0) throw new InputError(`${source} is empty.`);
  if (best.uneven) {
    const { row, width } = best.uneven;
    throw new InputError(
      `${source}, line ${row.line}: ${whyUneven(row.cells.length < width)}.`,
    );
  }

  const all = best.rows.map(({ cells }) => cells);
  checkWidth(source, all[0].length);
  const at = findHeader(all, options);
  const bare = coordinateNames(all.slice(at), options);
  const isUnderlined =
    (best.alignment || best.mark === " ") &&
    all[at + 1]?.every((cell) => /^[-=]+$/.test(cell));
  const first = bare?.isHeaderless ? at : at + (isUnderlined ? 2 : 1);
  const body = all.slice(first);
  const names = bare?.names ?? namesFrom(source, all[at], options);
  const hasRowNames =
    body.length > 0 &&
    body.every((cells) => cells.length === names.length + 1) &&
    all[at].length === names.length &&
    body.some((cells) => cells.at(-1) !== "") &&
    new Set(body.map(([name]) => name)).size === body.length;
  const end =
    first > 0
      ? best.rows[first - 1].end
      : startOfLine(best.head, best.rows[0].line);
  return {
    names: hasRowNames ? ["", ...names] : names,
    separator: best.mark.charCodeAt(0),
    alignment: best.alignment,
    isHeaderless: bare?.isHeaderless,
    notation: notationOf(options, body.flat(), best.mark),
    sample: body,
    start: end,
    line: best.head
      .subarray(0, end)
      .reduce((n, byte) => n + Number(byte === 10), 1),
  };
}
