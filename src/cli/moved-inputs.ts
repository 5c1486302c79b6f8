/** Finds a sharded run's inputs again, wherever they and the shards have gone. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { hashInput } from "../cluster/identity.js";
import { InputError } from "../data/errors.js";

/** An input as the shards describe it. */
export interface RecordedInput {
  /** "input" or "--covariates". */
  name: string;
  /** Absolute, on the machine that ran the shard. */
  path: string;
  /** From the shard's folder. The first release did not record it. */
  relative?: string;
  hash: string;
}

export interface Search {
  shardFolders: string[];
  /** From `--input`: the inputs themselves, or folders that hold them. */
  named: string[];
}

/** c.csv, b/c.csv and a/b/c.csv for /a/b/c.csv, also for a path of Windows. */
function endingsOf(path: string): string[] {
  const parts = path.split(/[\\/]/).filter(Boolean);
  return parts.map((_, i) => join(...parts.slice(-1 - i)));
}

function withAncestors(folder: string): string[] {
  const above = dirname(folder);
  return above === folder ? [folder] : [folder, ...withAncestors(above)];
}

/** The likeliest first. A folder that moved whole has kept some ending of each path. */
function placesFor(
  { path, relative }: RecordedInput,
  { shardFolders, named }: Search,
): string[] {
  const under = (folder: string): string[] =>
    endingsOf(path).map((ending) => resolve(folder, ending));
  const places = [
    ...named.flatMap((given) => [resolve(given), ...under(given)]),
    ...shardFolders.flatMap((folder) =>
      relative === undefined ? [] : resolve(folder, relative),
    ),
    path,
    ...shardFolders.flatMap(withAncestors).flatMap(under),
    ...under("."),
  ];
  return [...new Set(places)].filter((place) => existsSync(place));
}

export class InputFinder {
  /** For each input that was not found, its old path and what to tell the user. */
  private readonly lost = new Map<string, string>();
  private readonly hashes = new Map<string, string | undefined>();

  constructor(private readonly search: Search) {}

  /** A path with the recorded contents; or else the old one, at which there is nothing. */
  async find(input: RecordedInput): Promise<string> {
    const places = placesFor(input, this.search);
    for (const place of places)
      if ((await this.hashOf(place)) === input.hash) return place;
    const { name, path } = input;
    const advice = "Name the file or folder that they read with --input PATH.";
    if (existsSync(path))
      throw new InputError(
        `The ${name} ${path} changed after the shards were run. ${advice}`,
      );
    const others = places.length > 0 ? ` ${places[0]} has other contents.` : "";
    this.lost.set(
      path,
      `The merge needs the shards' ${name}, which is no longer at ${path}, nor beside them.${others} ${advice}`,
    );
    return path;
  }

  /** Many merges never open their input, so a lost one is an error only when it is missed. */
  explain(error: unknown): unknown {
    const missed = [...this.lost].find(
      ([path]) => error instanceof InputError && error.message.includes(path),
    );
    return missed ? new InputError(missed[1]) : error;
  }

  private async hashOf(place: string): Promise<string | undefined> {
    if (!this.hashes.has(place))
      this.hashes.set(place, await hashInput(place).catch(() => undefined));
    return this.hashes.get(place);
  }
}
