/** What every reader takes. Each option settles something a file may leave open. */
import type { MissingRows } from "../data/missing.js";
import { checkChoice, checkInteger } from "../data/options.js";
import type { Progress } from "../runtime/run.js";
import type { ReadListener } from "./listener.js";
import type { OneSource } from "./source.js";

export const CHOICES = {
  decimal: [".", ","],
  dateOrder: ["dmy", "mdy", "ymd"],
  timeUnit: [
    "hours",
    "minutes",
    "seconds",
    "milliseconds",
    "days",
    "unix",
    "unix-ms",
    "excel",
    "microseconds",
    "nanoseconds",
    "unix-us",
    "unix-ns",
    "hhmm",
    "hhmmss",
    "hh.mm",
  ],
  clock: ["local", "elapsed"],
  repeatedTimes: ["keep", "mean", "first", "last", "error"],
} as const;

type Choice<Name extends keyof typeof CHOICES> = (typeof CHOICES)[Name][number];

export interface ReadOptions {
  /** The column of subjects, or "none" for one subject. Default "id", or else one named like it. */
  id?: string;
  /** One character, or "tab" or "space". Default: found from the first rows. */
  separator?: string;
  /** The decimal mark. The other mark may then group thousands. */
  decimal?: Choice<"decimal">;
  /** Such as "windows-1250". Default: UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** Further spellings of a missing value, such as "-999". */
  na?: string[];
  /** The lines above the header. Default: found from the first rows. */
  skipLines?: number;
  /** A workbook's sheet, by name or from 1. Default: the first with data. */
  sheet?: string | number;
  /** Which outline of each specimen in a TPS or Slicer file, from 1; 0 takes its landmarks. */
  outline?: number;
  /** The table has a row, or a column, for each subject. */
  wide?: boolean;
  /** How to read 01/02/2024. */
  dateOrder?: Choice<"dateOrder">;
  /** The unit of numeric times, which become hours. "hours" changes nothing. */
  timeUnit?: Choice<"timeUnit">;
  /** Such as "Europe/Oslo": the clock on which to place instants. */
  timeZone?: string;
  /** At a clock change, follow the wall clock (default) or count on. */
  clock?: Choice<"clock">;
  /** For rows of one subject at one time. Default: keep them, with a warning. */
  repeatedTimes?: Choice<"repeatedTimes">;
  /** A column in which 1 or true means that the device was worn. */
  wear?: string;
  /** A column in which 1 or true means that it was not. */
  notWorn?: string;
  /** The header file of NHANES' PAXMIN. Default: the PAXHD beside it. */
  paxhd?: OneSource;
  /** Threads for large text files. Default: all cores. */
  threads?: number;
  /** Megabytes. A stream that would need more is refused. */
  memory?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Hears what was assumed about the file. Default: `console.warn`. */
  onWarning?: (message: string) => void;
  /** @internal Hears each path that is read, also one that was found beside another. */
  onOpen?: (path: string) => void;
  /** @internal What points are read as. */
  reads?: "landmarks" | "curves";
  /** @internal Whether two or three columns without a header are coordinates. */
  mayLackHeader?: boolean;
  /** @internal Hears the specimens for lack of whose scale sizes cannot be compared. */
  onUnscaled?: (ids: string[]) => void;
  /** @internal */
  listener?: ReadListener;
  /** @internal Counts the empty cells of wide tables. */
  emptyCells?: MissingRows;
  /** @internal Set by the commands for which the hour of the day cannot matter. */
  ignoresClock?: boolean;
  /** @internal Whether the times are read for a rhythm, where that is known. */
  isRhythm?: boolean;
  /** @internal The rhythm commands' rule for unworn time, if one was chosen. */
  clean?: unknown;
  /** @internal A file that is no subject, though it lies in their folder. */
  covariates?: unknown;
}

export function checkReadOptions(options: ReadOptions): void {
  for (const [name, choices] of Object.entries(CHOICES))
    checkChoice(name, options[name as keyof typeof CHOICES], choices);
  checkInteger("threads", options.threads ?? 1, { min: 1 });
  checkInteger("outline", options.outline ?? 0, { min: 0 });
  checkInteger("skipLines", options.skipLines ?? 0, { min: 0 });
}

export function warn(options: ReadOptions, message: string): void {
  (options.onWarning ?? console.warn)(message);
}

/** Input past these is refused. docs/files.md lists them. */
export const LIMITS = {
  rowBytes: 2 ** 24,
  columns: 100_000,
  /** For what must be held whole: JSON, workbooks, device exports, TPS. */
  textBytes: 2 ** 28,
  /** Likewise for Arrow, NPY and one row group of Parquet. */
  binaryBytes: 2 ** 31 - 1,
  /** Compressed data may grow to `textBytes`, or else by this factor. */
  inflation: 200,
};
