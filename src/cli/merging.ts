/** `warpstat merge`: the command that wrote the shards, as it is to be run again. */
import { realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { BUILD } from "../cluster/build.js";
import { readShards, type ShardHead } from "../cluster/shard-files.js";
import { InputError } from "../data/errors.js";
import { flagName } from "../data/options.js";
import { idTallies } from "../data/subject-choice.js";
import { findColumn } from "../data/table.js";
import { eachFile } from "../io/open.js";
import type { Command } from "./command.js";
import { execute, type Given } from "./execute.js";

import { keysInRole } from "./long-runs.js";
import { InputFinder } from "./moved-inputs.js";

/** Shards of format 1 were computed with these, and name only the flags that were given. */
const RELEASE_1_DEFAULTS: Record<string, object> = {
  "rhythm fit": { clean: "none", errors: "textbook" },
  "rhythm measures": { clean: "none" },
  "rhythm scan": { clean: "none" },
  "rhythm regress": {
    clean: "none",
    outliers: "none",
    alphaPrior: "uniform",
    contrastScope: "subjects",
  },
  "rhythm sample": { clean: "none" },
};

/** The first release pooled a file that had no column "id", whatever else it had. */
async function release1Id(
  file: string,
  flags: object,
): Promise<{ id?: string }> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return {};
  for await (const { names } of eachFile(file, flags))
    if (findColumn(names, "id") < 0 && idTallies(names).length > 0)
      return { id: "none" };
  return {};
}

async function commandOf(path: string, name: string): Promise<Command> {
  const file = COMMAND_FILES.find((known) => known === name.replace(" ", "-"));
  if (file) return (await import(`./commands/${file}.ts`)).default;
  throw new InputError(
    `${path} is from the command "${name}", which this warpstat lacks.`,
  );
}

/** The shards' call, with each input where it lies now. */
async function relocate(
  command: Command,
  { call, identity, relativePaths }: ShardHead,
  finder: InputFinder,
): Promise<ShardHead["call"]> {
  const find = (name: string, path: string, hash: unknown): Promise<string> =>
    finder.find({
      name,
      path,
      relative: relativePaths?.[path],
      hash: String(hash),
    });
  const file = await find("input", call.file, identity.input);
  const flags = { ...call.flags };
  for (const key of keysInRole(command, "input").filter((key) => flags[key])) {
    const hashes = identity[key] as string[];
    const found: string[] = [];
    for (const [i, path] of ([flags[key]].flat() as string[]).entries())
      found.push(await find(flagName(key), path, hashes[i]));
    flags[key] = Array.isArray(flags[key]) ? found : found[0];
  }
  return { ...call, file, flags };
}

/** Runs the shards' command again, with their parts in place of its heavy work. */
export async function merge(
  paths: string[],
  { input: named = [], ...given }: Given & { input?: string[] },
): Promise<void> {
  const { head, sharding } = readShards(paths);
  const command = await commandOf(paths[0], head.call.command);
  // A shard that is a link may have its inputs beside either end.
  const folders = paths
    .flatMap((path) => [resolve(path), realpathSync(path)])
    .map(dirname);
  const finder = new InputFinder({
    shardFolders: [...new Set(folders)],
    named,
  });
  const { file, flags } = await relocate(command, head, finder);
  if (head.version !== BUILD && !given.quiet)
    process.stderr.write(
      `The shards are from warpstat ${head.version}, and are merged by ${BUILD}.\n`,
    );
  const defaults =
    head.formatVersion === 1
      ? {
          ...RELEASE_1_DEFAULTS[command.name],
          ...(await release1Id(file, flags)),
        }
      : {};
  await execute(
    command,
    file,
    { ...defaults, ...flags, ...given },
    sharding,
    paths,
  ).catch((error) => {
    throw finder.explain(error);
  });
}
