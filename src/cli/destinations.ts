/** Checks, before any work, that each output of a command can be written. */
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../data/errors.js";
import { flagName } from "../data/options.js";
import { formatOf } from "../io/save.js";
import { checkDistinct, checkWritable } from "../io/write.js";
import { type Command, readsFile } from "./command.js";
import { badFlag } from "./flags.js";
import { checkNotInput } from "./input-guard.js";
import type { Destinations } from "./output.js";

type Given = Destinations & { shard?: unknown; checkpoint?: string };
type NamedPath = [key: string, path: string];

/** The files that the command's own flags name, in one role. */
function pathsOf(
  { flags }: Command,
  given: object,
  role: "input" | "output",
): NamedPath[] {
  return Object.entries(given)
    .filter(([key, value]) => flags[key]?.role === role && value)
    .flatMap(([key, value]) =>
      [value].flat().map((path): NamedPath => [key, path]),
    );
}

export function inputsOf(
  command: Command,
  file: string,
  given: object,
): string[] {
  const named = pathsOf(command, given, "input").map(([, path]) => path);
  return readsFile(command) ? [file, ...named] : named;
}

/** The folder is made later, with any that are missing above it. */
function checkFolder(key: string, folder: string): void {
  let existing = folder;
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory())
    throw new InputError(
      `${flagName(key)} takes a folder, but ${existing} is a file.`,
    );
  checkWritable(join(existing, "1.svg"));
}

function checkKinds(command: Command, given: Given): void {
  const { out, report, figures, json, shard } = given;
  if (shard && (!out || report || figures || json))
    throw new InputError(
      "--shard needs --out FILE, and gives nothing else: ask `warpstat merge` for tables and reports.",
    );
  if (out !== undefined && !shard && !("out" in command.flags))
    formatOf(out, "--out");
  if (report !== undefined && !/\.html?$/i.test(report))
    throw new InputError(
      `--report takes a file ending in .html, not "${report}".`,
    );
  if (figures !== undefined) checkFolder("figures", figures);
}

function filesFor(command: Command, [key, path]: NamedPath): NamedPath[] {
  const { holds: names, ending = "" } = command.flags[key] ?? {};
  if (!path.toLowerCase().endsWith(ending))
    throw badFlag(flagName(key), path, `a file ending in ${ending}`);
  if (!names) return [[key, path]];
  checkFolder(key, path);
  return existsSync(path) ? names.map((name) => [key, join(path, name)]) : [];
}

export async function checkDestinations(
  command: Command,
  given: Given,
  inputs: Iterable<string>,
): Promise<void> {
  checkKinds(command, given);
  const common = (["out", "report"] as const)
    .filter((key) => given[key] !== undefined && !(key in command.flags))
    .map((key): NamedPath => [key, given[key]!]);
  const files = [...common, ...pathsOf(command, given, "output")].flatMap(
    (named) => filesFor(command, named),
  );
  for (const [key, path] of files) {
    checkWritable(path);
    await checkNotInput(path, inputs, flagName(key));
  }
  const paths = files.map(([, path]) => path);
  const { checkpoint } = given;
  if (checkpoint && existsSync(`${checkpoint}/`))
    paths.push(join(checkpoint, "checkpoint.json"));
  checkDistinct(paths);
}
