/** --checkpoint, --redis and --shard: what a command is given before it runs. */
import { closeSync, fsyncSync, openSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { openCheckpoint } from "../cluster/checkpoint.js";
import { hashInput, type Identity } from "../cluster/identity.js";
import { type ShardHead, writeShard } from "../cluster/shard-files.js";
import { InputError } from "../data/errors.js";
import { withDraft } from "../io/write.js";
import type { RunOptions } from "../runtime/run.js";
import { type Sharding, ShardFinished } from "../runtime/scale.js";
import type { Command } from "./command.js";
import type { Flag } from "./flags.js";

export interface LongRunFlags {
  checkpoint?: string;
  redis?: string;
  redisWait?: number;
  shard?: [index: number, count: number];
}

type Given = Record<string, unknown>;

/** These change where and how fast, but not what. */
const INCIDENTAL = ["backend", "device", "threads", "memory", "redisWait"];

/** These choose what is shown. Like the output files, they may change under a checkpoint. */
const SHOWING = ["keepReplicates", "matrix", "perDay"];

export const keysInRole = (
  { flags }: Command,
  role: Flag<unknown>["role"],
): string[] => Object.keys(flags).filter((key) => flags[key].role === role);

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
    const paths = keysInRole(command, "input").includes(key)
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
      this.options.checkpoint = openCheckpoint(checkpoint, this.identity, {
        onNotice,
        mayChange: [...keysInRole(this.command, "output"), ...SHOWING],
      });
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
    const head = {
      shard,
      of,
      identity: this.identity!,
      ...this.callFrom(dirname(out)),
    };
    return withDraft(out, async (draft) => {
      const file = openSync(draft, "w");
      try {
        await run(writeShard(file, head, warnings));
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

  /** Each input is named twice: the shards may be moved with it, or without it. */
  private callFrom(folder: string): Pick<ShardHead, "call" | "relativePaths"> {
    const relativePaths: Record<string, string> = {};
    const record = (given: string): string => {
      const path = resolve(given);
      relativePaths[path] = relative(folder, path).replaceAll(sep, "/");
      return path;
    };
    const flags = { ...this.flags };
    for (const key of INCIDENTAL) delete flags[key];
    for (const key of keysInRole(this.command, "input")) {
      const given = flags[key] as string | string[] | undefined;
      if (given)
        flags[key] = Array.isArray(given) ? given.map(record) : record(given);
    }
    const call = { command: this.command.name, file: record(this.file), flags };
    return { call, relativePaths };
  }

  async close(): Promise<void> {
    this.options.checkpoint?.close();
    await this.options.workers?.close();
  }
}
