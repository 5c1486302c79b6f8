/** Flags for runs that are large or long. */
import { badFlag, type Flag, number, text } from "./flags.js";

const MEGABYTES: Record<string, number> = { "": 1, m: 1, g: 1024, t: 2 ** 20 };

export const REDIS_FLAG = {
  redis: text("URL", "the Redis server that hands tiles to `warpstat worker`s"),
};

export const MEMORY_FLAG = {
  memory: {
    placeholder: "SIZE",
    help: "stream within about this much, such as 800M or 4G",
    parse(given, _, flag) {
      const [, size, unit] =
        /^(\d+\.?\d*) ?([mgt]?)(?:(?<=[mgt])i?b)?$/.exec(given.toLowerCase()) ??
        [];
      if (size === undefined)
        throw badFlag(flag, given, "a size such as 800M or 4G");
      return Number(size) * MEGABYTES[unit];
    },
  } satisfies Flag<number>,
};

export const LONG_RUN_FLAGS = {
  checkpoint: text("DIR", "save progress here, and go on from it"),
  ...REDIS_FLAG,
  redisWait: number(
    "SECONDS",
    "for a lost Redis, or for a worker of this version among others (20)",
  ),
};

export const SHARD_FLAG = {
  shard: {
    placeholder: "I/N",
    help: "do the I-th of N parts, into --out, for `warpstat merge`",
    parse(given, _, flag) {
      const [index, count] =
        /^(\d+)\/(\d+)$/.exec(given)?.slice(1).map(Number) ?? [];
      if (index >= 1 && index <= count && count <= 10_000)
        return [index, count];
      throw badFlag(flag, given, "I/N with I from 1 to N, such as 2/8");
    },
  } satisfies Flag<[number, number]>,
};
