/** Finds the columns that record wear, quality and imputation. */
import { InputError } from "../../data/errors.js";
import type { Mark } from "../../data/recording-notes.js";
import { requireColumn } from "../../data/table.js";
import type { ReadOptions } from "../options.js";
import type { Rows } from "../rows.js";
import { codeNumber, codeText, firstColumn, hasColumns } from "./codes.js";
import type { MarkColumn } from "./marks.js";

type Decode = MarkColumn["decode"];

/** Names and words are compared in lower case, with letters only. */
const plain = (text: string): string =>
  text.toLowerCase().replace(/[^\p{L}\d]/gu, "");

const WORN =
  /^(is)?(w|wear|worn|wearing|weartime|onwrist|onbody)(flag|status)?$/;
const NOT_WORN =
  /^(is)?(nw|no[nt]?(wear|worn|wearing)|nonweartime|unworn|offwrist|offbody)(flag|status)?$/;
/** Actiware's off-wrist status in its other languages, and GGIR's part 5. */
const FORMATS_NOT_WORN =
  /nichtamhandgelenk|nietompols|poignet|muñeca|polso|pulso|^invalidepoch$/;
const EXCLUDED = /^(exclu|esclus|ausgeschl|uitgesl)/i;

/** 1 for yes, 0 for no, NaN for a missing cell, and undefined for anything else. */
function truthOf(cell: string): number | undefined {
  const text = codeText(cell);
  if (/^(true|t|yes|y|wahr|vrai)$/i.test(text)) return 1;
  if (/^(false|f|no|n|falsch|faux)$/i.test(text)) return 0;
  const number = codeNumber(cell);
  return number === 0 || number === 1 || Number.isNaN(number)
    ? number
    : undefined;
}

/** Words such as "nonwear" mean the same in either kind of column. */
function notWornBy(yesMeans: "worn" | "not worn"): Decode {
  return (cell) => {
    const word = plain(codeText(cell));
    if (NOT_WORN.test(word) || word === "off") return 1;
    if (WORN.test(word)) return 0;
    const truth = truthOf(cell);
    return truth === undefined || yesMeans === "not worn" ? truth : 1 - truth;
  };
}

const coded =
  (number: number, words: RegExp): Decode =>
  (cell) =>
    Number(codeNumber(cell) === number || words.test(codeText(cell)));

/** From the NHANES codebooks. Some tools replace the codes with their labels. */
const NHANES: [name: string, Mark, Decode][] = [
  ["PAXPREDM", "not-worn", coded(3, /^non.?wear/i)],
  // The number of quality flags that the minute raised.
  ["PAXQFM", "poor-quality", (cell) => Number(codeNumber(cell)! > 0)],
  ["PAXSTAT", "poor-quality", coded(2, /questionable|not reliable/i)],
  // Whether the monitor came back in calibration; 9 is "not known".
  ["PAXCAL", "poor-quality", coded(2, /^no$/i)],
];

/** The columns of a known format, whose cells need no look beforehand. */
export function formatMarks(rows: Rows): MarkColumn[] {
  const status = rows.isDevice
    ? rows.names.findIndex((name) =>
        /^(?=.*interval).*(stat|estado)/i.test(name),
      )
    : hasColumns(rows, "linetime")
      ? firstColumn(rows, "interval")
      : -1;
  const marks: MarkColumn[] = [
    ...NHANES.map(([name, reason, decode]) => ({
      column: firstColumn(rows, name),
      reason,
      decode,
    })),
    {
      column: status,
      reason: "poor-quality",
      decode: (cell) => Number(EXCLUDED.test(cell)),
    },
  ];
  return marks.filter(({ column }) => column >= 0);
}

/** The columns that options wear and notWorn name. */
export function namedMarks(
  rows: Rows,
  { wear, notWorn }: ReadOptions,
): MarkColumn[] {
  const named = [
    [wear, "wear", "worn"],
    [notWorn, "not-worn", "not worn"],
  ] as const;
  return named
    .filter(([name]) => name !== undefined)
    .map(([name, flag, yesMeans]) => ({
      column: requireColumn(rows, name!, flag),
      reason: "not-worn",
      decode: notWornBy(yesMeans),
      wanted: `1, 0, true or false, as --${flag} needs`,
    }));
}

function markByName(name: string, column: number): MarkColumn[] {
  const word = plain(name);
  if (word === "imputed")
    return [{ column, reason: "imputed", decode: truthOf }];
  if (NOT_WORN.test(word) || FORMATS_NOT_WORN.test(word))
    return [{ column, reason: "not-worn", decode: notWornBy("not worn") }];
  // A lone w is more often a weight.
  return WORN.test(word) && word !== "w"
    ? [{ column, reason: "not-worn", decode: notWornBy("worn") }]
    : [];
}

/** Those in which every cell is a flag or missing. This takes a pass through the file. */
async function realFlags(
  rows: Rows,
  candidates: MarkColumn[],
): Promise<MarkColumn[]> {
  if (candidates.length === 0) return [];
  const [flags, others] = [new Set<MarkColumn>(), new Set<MarkColumn>()];
  const texts = candidates.map(({ column }) => column);
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    candidates.forEach((candidate, k) => {
      for (const cell of new Set(batch.texts[k].cells)) {
        if (rows.notation.na.includes(cell)) continue;
        const code = candidate.decode(cell);
        if (code === undefined) others.add(candidate);
        else if (code >= 0) flags.add(candidate);
      }
    });
    if (others.size === candidates.length) break;
  }
  return candidates.filter((found) => flags.has(found) && !others.has(found));
}

/** `used` are the columns of ids, times and values. A named column ends the search. */
export async function findMarks(
  rows: Rows,
  used: number[],
  options: ReadOptions,
): Promise<MarkColumn[]> {
  const named = namedMarks(rows, options);
  const taken = [...used];
  for (const { column } of named) {
    if (taken.includes(column))
      throw new InputError(
        `Column ${rows.names[column]} of ${rows.source} cannot both record wear and serve another option.`,
      );
    taken.push(column);
  }
  const isFree = ({ column, reason }: MarkColumn): boolean =>
    !taken.includes(column) && (named.length === 0 || reason !== "not-worn");
  return [
    ...named,
    ...formatMarks(rows).filter(isFree),
    ...(await realFlags(rows, rows.names.flatMap(markByName).filter(isFree))),
  ];
}
