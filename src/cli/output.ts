/** Sends a command's output to files, a pipe or a terminal. */
import { once } from "node:events";
import { existsSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../data/errors.js";
import { displayCell, toCsv, toJson } from "../io/format.js";
import { contentOf, formatOf } from "../io/save.js";
import { checkWritable, type Content, writeFiles } from "../io/write.js";
import type { Output } from "./command.js";

export interface Destinations {
  out?: string;
  report?: string;
  figures?: string;
  json?: boolean;
  quiet?: boolean;
}

const TERMINAL_ROWS = 20;

/** Links are followed, so that no other name for an input gets past. */
export function checkNotInputs(paths: string[], inputs: string[]): void {
  const real = (path: string): string =>
    existsSync(path) ? realpathSync(path) : resolve(path);
  const isFile = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  for (const path of paths.filter(isFile)) {
    const places = [real(path), dirname(real(path))];
    if (
      inputs.some(
        (input) =>
          places.includes(resolve(input)) ||
          (isFile(input) && real(input) === places[0]),
      )
    )
      throw new InputError(
        `${path} is an input. Choose another name for the output.`,
      );
  }
}

export function checkDestinations(
  { out, report, figures }: Destinations,
  inputs: string[],
): void {
  if (out !== undefined) formatOf(out, "--out");
  if (report !== undefined && !/\.html?$/i.test(report)) {
    throw new InputError(
      `--report takes a file ending in .html, not "${report}".`,
    );
  }
  const paths = [out, report].filter((path) => path !== undefined);
  paths.forEach(checkWritable);
  checkNotInputs(paths, inputs);
  if (figures === undefined) return;
  if (existsSync(figures) && !statSync(figures).isDirectory())
    throw new InputError(`--figures takes a folder, but ${figures} is a file.`);
  checkWritable(existsSync(figures) ? join(figures, "1.svg") : figures);
}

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

/** Text from a file must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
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
  const cells = [
    names,
    ...rows
      .slice(0, TERMINAL_ROWS)
      .map((row) => names.map((name) => printable(displayCell(row[name])))),
  ];
  const widths = names.map((_, c) =>
    Math.max(...cells.map((line) => line[c].length)),
  );
  for (const line of summary) yield `${line}\n`;
  if (rows.length === 0) return;
  if (summary.length > 0) yield "\n";
  for (const line of cells)
    yield `${line.map((cell, c) => cell.padStart(widths[c])).join("  ")}\n`;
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
  isProse: boolean,
  signal: AbortSignal,
): Promise<void> {
  const files = [...(output.files ?? [])];
  if (out && !output.isWritten) files.push([out, await mainFile(out, output)]);
  if (report || figures)
    files.push(...(await reportFiles(output, { report, figures })));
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
