/** --checkpoint, --redis and --shard: what a command is given before it runs. */
import { closeSync, existsSync, fsyncSync, openSync } from "node:fs";
import { resolve } from "node:path";
import { openCheckpoint } from "../cluster/checkpoint.js";
import { differences, hashInput, type Identity } from "../cluster/identity.js";
import {
  readShards,
  type ShardHead,
  writeShard,
} from "../cluster/shard-files.js";
import { InputError } from "../data/errors.js";
import { withDraft } from "../io/write.js";
import type { RunOptions } from "../runtime/run.js";
import { type Sharding, ShardFinished } from "../runtime/scale.js";
import type { Command } from "./command.js";

export interface LongRunFlags {
  checkpoint?: string;
  redis?: string;
  redisWait?: number;
  shard?: [index: number, count: number];
}

type Given = Record<string, unknown>;

/** These change where and how fast, but not what. */
const INCIDENTAL = ["backend", "device", "threads", "memory", "redisWait"];

/** Shards of format 1 were computed with these, and name only the flags that were given. */
const RELEASE_1_DEFAULTS: Record<string, Given> = {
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

const namesInputs = (command: Command, key: string): boolean =>
  /^FILES?$/.test(command.flags[key]?.placeholder ?? "");

async function identityOf(
  command: Command,
  file: string,
  flags: Given,
  signal?: AbortSignal,
): Promise<Identity> {
  const identity: Identity = {
    command: command.name,
    input: await hashInput(file, signal),
    seed: 1,
    precision: "auto",
  };
  for (const [key, value] of Object.entries(flags)) {
    if (INCIDENTAL.includes(key)) continue;
    const paths = namesInputs(command, key)
      ? ([value].flat() as string[])
      : undefined;
    identity[key] = paths
      ? await Promise.all(paths.map((path) => hashInput(path, signal)))
      : value;
  }
  return identity;
}

export class LongRun {
  readonly options: Pick<RunOptions, "checkpoint" | "workers"> = {};
  private identity?: Identity;

  constructor(
    private readonly command: Command,
    private readonly file: string,
    private readonly flags: Given,
  ) {}

  async open(
    { checkpoint, redis, redisWait, shard }: LongRunFlags,
    signal: AbortSignal,
    onNotice?: (message: string) => void,
  ): Promise<void> {
    if (checkpoint || shard)
      this.identity = await identityOf(
        this.command,
        this.file,
        this.flags,
        signal,
      );
    if (checkpoint)
      this.options.checkpoint = openCheckpoint(checkpoint, this.identity);
    if (!redis) return;
    const { connectCluster } = await import("../cluster/coordinator.js");
    this.options.workers = await connectCluster(redis, { redisWait, onNotice });
  }

  /** Runs the command until its share of the work is in the file `out`. */
  writeShard(
    [shard, of]: number[],
    out: string,
    warnings: Iterable<string>,
    run: (sharding: Sharding) => Promise<unknown>,
  ): Promise<void> {
    const { command, identity } = this;
    const flags = Object.entries(this.flags)
      .filter(([key]) => !INCIDENTAL.includes(key))
      .map(([key, value]) => [
        key,
        namesInputs(command, key) && typeof value === "string"
          ? resolve(value)
          : value,
      ]);
    const call = {
      command: command.name,
      file: resolve(this.file),
      flags: Object.fromEntries(flags),
    };
    return withDraft(out, async (draft) => {
      const file = openSync(draft, "w");
      try {
        await run(
          writeShard(file, { shard, of, identity: identity!, call }, warnings),
        );
        throw new InputError(
          "With these options the command cannot be cut into shards.",
        );
      } catch (error) {
        if (!(error instanceof ShardFinished)) throw error;
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
    });
  }

  async close(): Promise<void> {
    this.options.checkpoint?.close();
    await this.options.workers?.close();
  }
}

/** The command that wrote the shards. Inputs that it may read again must be unchanged. */
export async function commandToMerge(
  paths: string[],
): Promise<ShardHead["call"] & { found: Command; sharding: Sharding }> {
  const {
    head: { call, identity, formatVersion },
    sharding,
  } = readShards(paths);
  const name = COMMAND_FILES.find(
    (file) => file === call.command.replace(" ", "-"),
  );
  if (!name)
    throw new InputError(
      `${paths[0]} is from the command "${call.command}", which this warpstat lacks.`,
    );
  const found: Command = (await import(`./commands/${name}.ts`)).default;
  const changed = existsSync(call.file)
    ? differences(identity, await identityOf(found, call.file, call.flags))
    : [];
  if (changed.length > 0) {
    throw new InputError(
      `The ${changed.join(" and ")} of ${call.command} ${call.file} changed after the shards were run.`,
    );
  }
  const defaults = formatVersion === 1 ? RELEASE_1_DEFAULTS[call.command] : {};
  return { ...call, flags: { ...defaults, ...call.flags }, found, sharding };
}
