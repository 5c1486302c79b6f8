/** What a Redis server must be, and what its refusals mean. */
import type { Redis } from "ioredis";
import { BackendError } from "../data/errors.js";
import { FIRST_RELEASE } from "./build.js";
import type { Connector } from "./redis.js";

/** The queue needs streams, which came with Redis 5. */
const LEAST_VERSION = 5;

/** By the first word of Redis's reply: its state, and the way out. */
const REFUSALS: Record<string, [state: string, advice: string]> = {
  OOM: ["is full", "Raise its maxmemory, or free some of it."],
  READONLY: ["is a read-only replica", "Give the address of the primary."],
  MISCONF: [
    "cannot save to its disk, and so takes no writes",
    'Mend that, or run it with --save "": warpstat needs nothing on disk.',
  ],
};

/** A reply of the server, as against a lost connection. One that is starting up has not refused yet. */
export function isRefusal(error: unknown): error is Error {
  const { name, message } = error as Error;
  return name === "ReplyError" && !message.startsWith("LOADING");
}

export function describeRefusal(address: string, { message }: Error): string {
  const word = Object.keys(REFUSALS).find((key) => message.includes(key));
  const [state, advice] = word
    ? REFUSALS[word]
    : ["refuses a command", "See what it must be in docs/large-runs.md."];
  // The rest names a script by its hash, or quotes the command's arguments.
  const reply = message.split(/ script: |, with args/)[0].slice(0, 200);
  return `Redis at ${address} ${state}: it answered "${reply}" ${advice}`;
}

/** The fields of INFO. None, if the server keeps them to itself. */
export async function serverFacts(
  connection: Redis,
): Promise<Record<string, string | undefined>> {
  const text = await connection.info().catch(() => "");
  return Object.fromEntries(
    Array.from(text.matchAll(/^(\w+):(.*)$/gm), ([, key, x]) => [key, x]),
  );
}

/** An evicting server works as long as it has room, so it is only warned of. */
export async function checkServer(
  { address, disconnect }: Connector,
  connection: Redis,
  warn: (message: string) => void = console.warn,
): Promise<void> {
  const {
    redis_version: version = "",
    redis_mode: mode = "standalone",
    maxmemory_policy: policy = "noeviction",
  } = await serverFacts(connection);
  const fault =
    parseInt(version) < LEAST_VERSION
      ? `it is version ${version}, and warpstat needs ${LEAST_VERSION}.0 or later`
      : mode !== "standalone" &&
        `it runs in ${mode} mode, and warpstat needs a single server`;
  if (fault) {
    disconnect();
    throw new BackendError(`Cannot use Redis at ${address}: ${fault}.`);
  }
  if (policy !== "noeviction")
    warn(
      `Redis at ${address} has the maxmemory-policy ${policy}, and will drop tiles when it is full. Set it to noeviction.`,
    );
}

/**
 * The builds of the workers that are connected to this database. BullMQ names
 * a worker's connection after its queue, in base 64. The first release's queue
 * has no build in its name.
 */
export async function workerBuilds(connection: Redis): Promise<string[]> {
  const clients = await connection.client("LIST").catch(() => "");
  const named = String(clients).matchAll(/ name=bull:([\w+/=]+).* db=(\d+)/g);
  const builds = Array.from(named)
    .filter(([, , database]) => +database === (connection.options.db ?? 0))
    .map(([, name]) => Buffer.from(name, "base64").toString())
    .map((queue) => /^warpstat(?:-(\d[\w.+-]{0,40}))?$/.exec(queue))
    .flatMap((found) => (found ? (found[1] ?? FIRST_RELEASE) : []));
  return [...new Set(builds)];
}
