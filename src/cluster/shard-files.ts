/** A shard's file: a head, a record for each of its units, and a tail. */
import * as fs from "node:fs";
import { InputError, listSome } from "../data/errors.js";
import { checkFormatVersion } from "../data/format-version.js";
import { fileError } from "../io/source.js";
import { range } from "../numerics/summaries.js";
import type { Notes, Sharding } from "../runtime/scale.js";
import { BUILD, FIRST_RELEASE } from "./build.js";
import { differences, type Identity } from "./identity.js";
import { appendRecord, recordsIn, type StoredRecord } from "./records.js";

/** Since 2, the rhythm commands have other defaults, and store an account of their cleaning. */
const SHARD_VERSION = 2;

export interface ShardHead {
  /** Set in a shard that was read. */
  formatVersion?: number;
  /** Likewise: the build that wrote it. */
  version?: string;
  /** Counted from 1. */
  shard: number;
  of: number;
  identity: Identity;
  /** The command line, parsed, for the merge to run again. */
  call: { command: string; file: string; flags: Record<string, unknown> };
  /** The way from the shard's folder to each absolute path in `call`. */
  relativePaths?: Record<string, string>;
}

type Label = Partial<ShardHead> & {
  unit?: number;
  notes?: Notes;
};

/** Writes into an open file. `moreWarnings` are those of the readers. */
export function writeShard(
  file: number,
  head: ShardHead,
  moreWarnings: Iterable<string>,
): Sharding {
  appendRecord(file, { formatVersion: SHARD_VERSION, version: BUILD, ...head });
  return {
    index: head.shard - 1,
    count: head.of,
    save: (unit, part) => appendRecord(file, { unit }, part),
    units: () => [],
    load: () => undefined,
    exchange(notes) {
      appendRecord(file, {
        notes: { ...notes, warnings: [...moreWarnings, ...notes.warnings] },
      });
      return [];
    },
  };
}

interface Shard {
  path: string;
  head: ShardHead;
  parts: StoredRecord<Label>[];
  notes: Notes;
}

const damaged = (path: string): InputError =>
  new InputError(`${path} is incomplete or damaged. Run that shard again.`);

function readShard(path: string): Shard {
  let records: StoredRecord<Label>[];
  try {
    records = [...recordsIn<Label>(fs.openSync(path, "r"))];
  } catch (error) {
    throw fileError("read", path, error);
  }
  const [head, notes] = [records[0]?.label, records.at(-1)?.label.notes];
  checkFormatVersion(path, head, SHARD_VERSION);
  if (!head?.shard)
    throw new InputError(
      `${path} is not a shard. Shards are written by --shard I/N --out FILE.`,
    );
  if (!notes) throw damaged(path);
  return {
    path,
    head: { version: FIRST_RELEASE, ...head } as ShardHead,
    parts: records.slice(1, -1),
    notes,
  };
}

function checkComplete(shards: Shard[]): void {
  const describe = ({ head }: Shard): Identity => ({
    ...head.identity,
    "number of shards": head.of,
    version: head.version,
    "format version": head.formatVersion,
  });
  const agreeing = (one: Shard): number =>
    shards.filter(
      (other) => differences(describe(one), describe(other)).length === 0,
    ).length;
  const usual = shards.reduce((best, shard) =>
    agreeing(shard) > agreeing(best) ? shard : best,
  );
  for (const shard of shards) {
    if (shard.head.version !== usual.head.version)
      throw new InputError(
        `${shard.path} is from warpstat version ${shard.head.version}, and ${usual.path} from ${usual.head.version}. Run all shards with one version.`,
      );
    const changed = differences(describe(usual), describe(shard));
    if (changed.length > 0) {
      throw new InputError(
        `${shard.path} is from another run than ${usual.path}: they differ in ${changed.join(", ")}.`,
      );
    }
  }
  const { of } = usual.head;
  const paths = range(of).map((i) =>
    shards.filter(({ head }) => head.shard === i + 1).map(({ path }) => path),
  );
  const repeated = paths.findIndex(({ length }) => length > 1);
  if (repeated >= 0)
    throw new InputError(
      `Shard ${repeated + 1}/${of} is repeated: ${paths[repeated].join(", ")}.`,
    );
  const missing = range(of)
    .filter((i) => paths[i].length === 0)
    .map((i) => `${i + 1}/${of}`);
  if (missing.length > 0)
    throw new InputError(`Missing shards: ${listSome(missing, 50)}.`);
}

export function readShards(paths: string[]): {
  head: ShardHead;
  sharding: Sharding;
} {
  const shards = paths
    .map(readShard)
    .sort((a, b) => a.head.shard - b.head.shard);
  checkComplete(shards);
  const parts = new Map(
    shards.flatMap(({ path, parts }) =>
      parts.map(({ label, read }) => [label.unit!, { path, read }]),
    ),
  );
  const sharding: Sharding = {
    count: shards.length,
    save: () => undefined,
    units: () => [...parts.keys()].sort((a, b) => a - b),
    load(unit) {
      const part = parts.get(unit);
      const value = part?.read();
      if (part && value === undefined) throw damaged(part.path);
      return value;
    },
    exchange: () => shards.map(({ notes }) => notes),
  };
  return { head: shards[0].head, sharding };
}
