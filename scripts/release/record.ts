/** `npm run release:record -- FOLDER` records the built release in that checkout. */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { exampleIn } from "./example.js";
import { flagsOf, toFlagRecord } from "./flags.js";
import { libraryOf } from "./library.js";
import { formsIn } from "./outputs.js";
import { neutralFolder, readRuns, RECORDS, writeRecord } from "./records.js";
import { runLines } from "./shell.js";

const root = resolve(process.argv[2] ?? ".");
const { version } = JSON.parse(
  fs.readFileSync(join(root, "package.json"), "utf8"),
);

/** `devices` describes the machine, and `worker` writes nothing. */
const WITHOUT_OUTPUT = ["devices", "worker"];

async function inNewFolder<Found>(
  use: (folder: string) => Promise<Found>,
): Promise<Found> {
  const folder = fs.mkdtempSync(join(tmpdir(), "warpstat-"));
  return use(folder).finally(() => fs.rmSync(folder, { recursive: true }));
}

async function recordOutputs(commands: string[]): Promise<void> {
  const further = readRuns("further-runs.sh");
  fs.mkdirSync(join(RECORDS, version, "outputs"));
  for (const command of commands.filter((x) => !WITHOUT_OUTPUT.includes(x))) {
    const words = [join(root, "dist/cli.js"), ...command.split(" "), "--help"];
    const example = exampleIn(
      execFileSync(process.execPath, words, { encoding: "utf8" }),
    );
    const lines = [...example, ...(further[command] ?? [])];
    const files = await inNewFolder(async (folder) => {
      await runLines(root, folder, lines);
      return formsIn(folder);
    });
    writeRecord(
      version,
      `outputs/${command.replace(" ", "-")}`,
      { lines, files },
      2,
    );
  }
}

async function recordStored(): Promise<void> {
  const { write, ...readings } = readRuns("stored-files.sh");
  const folder = neutralFolder(version);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  await runLines(root, folder, write);
  for (const name of fs.readdirSync(folder))
    if (/^(\d+\.(json|csv)|scratch.*)$/.test(name))
      fs.rmSync(join(folder, name));
  fs.cpSync(folder, join(RECORDS, version, "stored"), { recursive: true });
  const record: Record<string, unknown> = {};
  for (const [name, [line]] of Object.entries(readings)) {
    record[name] = await inNewFolder(async (copy) => {
      fs.cpSync(folder, copy, { recursive: true });
      await runLines(root, copy, [line]);
      const { run, warnings, ...result } = JSON.parse(
        fs.readFileSync(join(copy, "1.json"), "utf8"),
      );
      return { line, result };
    });
  }
  writeRecord(version, "stored", record, 2);
}

if (fs.existsSync(join(RECORDS, version)))
  throw new Error(
    `Release ${version} is recorded already, and a record is never changed.`,
  );
fs.mkdirSync(join(RECORDS, version), { recursive: true });
const flags = flagsOf(root);
writeRecord(version, "flags", toFlagRecord(flags), 1);
writeRecord(version, "library", libraryOf(root), 2);
await recordStored();
await recordOutputs(Object.keys(flags));
