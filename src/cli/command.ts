/** The shape of a command. Each file in commands/ exports one as its default. */
import type { TableRows } from "../io/format.js";
import type { Content } from "../io/write.js";
import type { Report } from "../report/report.js";
import type { Result, RunOptions } from "../runtime/run.js";
import type { Flags, Values } from "./flags.js";
import type { Input } from "./input.js";

export interface Output {
  /** All of it goes to `--json` and `--out x.json`. */
  result: object & Partial<Result>;
  /** The main table: piped, or `--out x.csv`. */
  table: TableRows;
  /** For `--out x.npy`, where the main result is a matrix. */
  matrix?: ArrayLike<number>[];
  /** Lines that a terminal shows above the table. */
  summary?: string[];
  /** The columns that a terminal shows. Default: the first ten. */
  columns?: string[];
  /** What a terminal shows in place of the main table, even with --out. */
  shown?: { table: TableRows; columns: string[] };
  /** The command has written --out itself. */
  isWritten?: boolean;
  report?: () => Promise<Report>;
  /** Further files, written together with `--out`. */
  files?: [path: string, content: Content][];
}

export interface Call<Given extends Flags> {
  /** The command's own flags, with seed, signal, progress and engine options. */
  options: Values<Given> & RunOptions;
  input: Input;
  /** The path of --out, for a command that writes there as it goes. */
  out?: string;
  /** A line for standard error, unless --quiet. */
  notice(message: string): void;
}

export interface Command<Given extends Flags = Flags> {
  /** "rhythm fit", in the file rhythm-fit.ts. */
  name: string;
  summary: string;
  /**
   * "analysis" (default) reads a file and computes; "simulation" takes a seed
   * and no file; "calculation" takes a back end too; "information" takes none
   * of these; "inspection" only reads a file; "service" computes for others; "merge" takes shards.
   */
  kind?:
    | "analysis"
    | "simulation"
    | "calculation"
    | "information"
    | "inspection"
    | "service"
    | "merge";
  /** Its method shares out its work with `Share.claim`, so it takes --shard. */
  hasShards?: boolean;
  flags: Given;
  /** Flags that `--help` lists under a heading of their own. */
  headings?: Record<string, string[]>;
  /** Shell lines that run as they stand in an empty folder. */
  example: string[];
  /** Import the method in here, so that `--help` stays instant. */
  run(call: Call<Given>): Promise<Output>;
}

export function readsFile({ kind = "analysis" }: Command): boolean {
  return kind === "analysis" || kind === "inspection";
}

export function defineCommand<Given extends Flags>(
  command: Command<Given>,
): Command<Given> {
  return command;
}
