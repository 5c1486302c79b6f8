/** Finds the columns that record wear, quality, imputation and sleep. */
import { InputError } from "../../data/errors.js";
import type { Mark } from "../../data/recording-notes.js";
import { requireColumn } from "../../data/table.js";
import { type ReadOptions, warn } from "../options.js";
import type { Rows } from "../rows.js";
import { biobankColumn } from "./biobank.js";
import { codeNumber, codeText } from "./codes.js";
import { firstColumn, hasColumns } from "./names.js";
import { ASLEEP, type MarkColumn } from "./marks.js";
import { isOxford } from "./signals.js";
import { type Decode, meaningOf, notWornBy, truthOf } from "./wear-words.js";

/** Actiware's words, in its languages. */
const OFF_WRIST = /handgelenk|om.pols|poignet|muñeca|polso|pulso/i;
const EXCLUDED = /^(exclu|esclus|ausgeschl|uitgesl)/i;

const coded =
  (number: number, words: RegExp): Decode =>
  (cell) =>
    Number(codeNumber(cell) === number || words.test(codeText(cell)));

/** From the NHANES codebooks. Some tools replace the codes with their labels. */
const NHANES: [name: string, Mark, Decode][] = [
  // The number of quality flags that the minute raised.
  ["PAXQFM", "poor-quality", (cell) => Number(codeNumber(cell)! > 0)],
  ["PAXSTAT", "poor-quality", coded(2, /questionable|not reliable/i)],
  // Whether the monitor came back in calibration; 9 is "not known".
  ["PAXCAL", "poor-quality", coded(2, /^no$/i)],
];

/** The sleep scores of NHANES, the Oxford tool, GGIR's part 5, MESA and Actiware. */
function sleepColumns(rows: Rows): MarkColumn[] {
  const scored = (
    column: number,
    isAsleep: (code: number) => boolean,
  ): MarkColumn => ({
    column,
    scoresSleep: true,
    decode: (cell) => (isAsleep(codeNumber(cell) ?? NaN) ? ASLEEP : 0),
  });
  const [isNotWorn, isAsleep] = [coded(3, /^non.?wear/i), coded(2, /^sleep/i)];
  const isZero = (code: number): boolean => code === 0;
  return [
    {
      column: firstColumn(rows, "PAXPREDM"),
      reason: "not-worn",
      scoresSleep: true,
      decode: (cell) => isNotWorn(cell) || ASLEEP * isAsleep(cell)!,
    },
    scored(
      isOxford(rows) ? firstColumn(rows, "sleep") : -1,
      (share) => share >= 0.5,
    ),
    scored(
      hasColumns(rows, "SleepPeriodTime") ? firstColumn(rows, "class_id") : -1,
      isZero,
    ),
    scored(
      hasColumns(rows, "linetime") ? firstColumn(rows, "wake") : -1,
      isZero,
    ),
    scored(rows.isDevice ? firstColumn(rows, "Sleep/Wake") : -1, isZero),
  ];
}

/** The columns of a known format, whose cells need no look beforehand. */
export function formatMarks(rows: Rows): MarkColumn[] {
  const status = rows.isDevice
    ? rows.names.findIndex((name) =>
        /^(?=.*interval).*(stat|estado)/i.test(name),
      )
    : hasColumns(rows, "linetime")
      ? firstColumn(rows, "interval")
      : -1;
  // These two fill in unworn time, and flag what they filled in.
  const isBiobank = biobankColumn(rows) >= 0;
  const imputes = isBiobank || isOxford(rows);
  const marks: MarkColumn[] = [
    {
      column: imputes ? firstColumn(rows, "imputed") : -1,
      reason: "imputed",
      // Longer epochs hold a share. A stray row would shift UK Biobank's clock.
      decode: (cell) =>
        truthOf(cell) ??
        (isBiobank ? undefined : Number(codeNumber(cell)! > 0)),
      wanted: "1 or 0",
    },
    ...sleepColumns(rows),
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

function marksByName(rows: Rows): MarkColumn[] {
  return rows.names.flatMap((name, column): MarkColumn[] => {
    const isOff =
      /^invalidepoch$/i.test(name) || (rows.isDevice && OFF_WRIST.test(name));
    const meaning = isOff ? "not worn" : meaningOf(name);
    return meaning
      ? [{ column, reason: "not-worn", decode: notWornBy(meaning) }]
      : [];
  });
}

/** Those in which every cell is a flag or missing. This takes a pass through the file. */
async function realFlags(
  rows: Rows,
  candidates: MarkColumn[],
  options: ReadOptions,
): Promise<MarkColumn[]> {
  if (candidates.length === 0) return [];
  const [flags, others] = [
    new Set<MarkColumn>(),
    new Map<MarkColumn, string>(),
  ];
  const texts = candidates.map(({ column }) => column);
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    candidates.forEach((candidate, k) => {
      for (const cell of new Set(batch.texts[k].cells)) {
        if (rows.notation.na.includes(cell)) continue;
        const code = candidate.decode(cell);
        if (code === undefined) others.set(candidate, cell);
        else if (code >= 0) flags.add(candidate);
      }
    });
    if (others.size === candidates.length) break;
  }
  for (const [found, cell] of others)
    if (flags.has(found))
      warn(
        options,
        `Column ${rows.names[found.column]} was not taken as a record of wear, since it holds "${cell.slice(0, 40)}". Recode it as 1 and 0, or name that code with --na.`,
      );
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
    ...(await realFlags(rows, marksByName(rows).filter(isFree), options)),
  ];
}
