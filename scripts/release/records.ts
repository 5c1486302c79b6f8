/** Where the records of releases are kept, and how they are written. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Forms } from "./outputs.js";

export const RECORDS = "test/release/fixtures";

/** Shards record the paths of their inputs, so they are made where these tell nothing of the machine. */
export const neutralFolder = (version: string): string =>
  `/tmp/warpstat-release/${version}`;

export const releases = (): string[] => readdirSync(RECORDS);

export function readRecord<Content>(version: string, name: string): Content {
  return JSON.parse(
    readFileSync(join(RECORDS, version, `${name}.json`), "utf8"),
  );
}

interface RecordedOutput {
  version: string;
  command: string;
  lines: string[];
  files: Forms;
}

export function recordedOutputs(): RecordedOutput[] {
  return releases().flatMap((version) =>
    readdirSync(join(RECORDS, version, "outputs")).map((file) => {
      const name = file.replace(".json", "");
      const record = readRecord<Pick<RecordedOutput, "lines" | "files">>(
        version,
        `outputs/${name}`,
      );
      return { version, command: name.replace("-", " "), ...record };
    }),
  );
}

/** JSON with a line for each thing that lies `depth` levels down. */
function toLines(value: unknown, depth: number): string {
  if (depth === 0 || typeof value !== "object" || value === null)
    return JSON.stringify(value);
  if (Array.isArray(value))
    return `[\n${value.map((x) => toLines(x, depth - 1)).join(",\n")}\n]`;
  const lines = Object.entries(value).map(
    ([key, x]) => `${JSON.stringify(key)}: ${toLines(x, depth - 1)}`,
  );
  return `{\n${lines.join(",\n")}\n}`;
}

export function writeRecord(
  version: string,
  name: string,
  content: unknown,
  depth: number,
): void {
  writeFileSync(
    join(RECORDS, version, `${name}.json`),
    `${toLines(content, depth)}\n`,
  );
}

/** The sections of a list of runs: "## name", and then its shell lines. */
export function readRuns(file: string): Record<string, string[]> {
  const [, ...sections] = readFileSync(
    new URL(file, import.meta.url),
    "utf8",
  ).split(/^## /m);
  return Object.fromEntries(
    sections.map((section) => {
      const [name, ...lines] = section
        .split("\n")
        .filter((line) => /^[^#]/.test(line));
      return [name, lines];
    }),
  );
}
