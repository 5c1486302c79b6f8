/** Sends a command's output to files, a pipe or a terminal. */
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../data/errors.js";
import { toCsv, toJson } from "../io/format.js";
import { contentOf, formatOf } from "../io/save.js";
import { type Content, writeFiles } from "../io/write.js";
import type { Output } from "./command.js";
import { checkNotInput } from "./input-guard.js";
import { alignedRows, printable } from "./terminal.js";

export interface Destinations {
  out?: string;
  report?: string;
  figures?: string;
  json?: boolean;
  quiet?: boolean;
}

const TERMINAL_ROWS = 20;

function mainFile(
  path: string,
  { result, table, matrix }: Output,
): Promise<Content> {
  const format = formatOf(path, "--out");
  if (format !== "npy")
    return contentOf(format === "json" ? result : table, format);
  if (matrix) return contentOf(matrix, format);
  throw new InputError(
    "This result is a table, not a matrix: give --out a file ending in .csv, .json or .parquet.",
  );
}

async function reportFiles(
  output: Output,
  { report: page, figures }: Destinations,
): Promise<[string, Content][]> {
  if (!output.report)
    throw new InputError(
      "These options give no figures for --report or --figures.",
    );
  const { renderFigures, renderReport } = await import("../report/html.js");
  const report = await output.report();
  const files: [string, Content][] = page
    ? [[page, [await renderReport(report)]]]
    : [];
  if (!figures) return files;
  for (const { name, svg } of await renderFigures(report))
    files.push([join(figures, name), [svg]]);
  mkdirSync(figures, { recursive: true });
  return files;
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings)
    process.stderr.write(`warning: ${printable(warning)}\n`);
}

function* forTerminal({
  summary = [],
  table,
  columns,
}: Output): Iterable<string> {
  const rows: Record<string, unknown>[] = [];
  for (const row of table)
    if (rows.push(row as Record<string, unknown>) > TERMINAL_ROWS) break;
  const names = columns ?? Object.keys(rows[0] ?? {}).slice(0, 10);
  for (const line of summary) yield `${line}\n`;
  if (rows.length === 0) return;
  if (summary.length > 0) yield "\n";
  for (const line of alignedRows(rows.slice(0, TERMINAL_ROWS), names))
    yield `${line}\n`;
  if (rows.length > TERMINAL_ROWS)
    yield "... Use --out, --json or a pipe for the whole table.\n";
}

async function print(content: Content, signal: AbortSignal): Promise<void> {
  for (const piece of content) {
    if (!process.stdout.write(piece))
      await once(process.stdout, "drain", { signal });
  }
}

export async function deliver(
  output: Output,
  { out, report, figures, json, quiet }: Destinations,
  inputs: Iterable<string>,
  isProse: boolean,
  signal: AbortSignal,
): Promise<void> {
  const files = [...(output.files ?? [])];
  if (out && !output.isWritten) files.push([out, await mainFile(out, output)]);
  if (report || figures)
    files.push(...(await reportFiles(output, { report, figures })));
  for (const [path] of files) await checkNotInput(path, inputs);
  await writeFiles(files, signal);

  if (!quiet) printWarnings(output.result.warnings ?? []);
  if (json) await print(toJson(output.result), signal);
  else if (!process.stdout.isTTY && !isProse)
    await print(out ? [] : toCsv(output.table), signal);
  else if (!(quiet && out))
    await print(
      forTerminal({ ...output, ...(out && { table: [] }), ...output.shown }),
      signal,
    );
}
