/** A back end that puts tiles on a BullMQ queue, and waits for workers' answers. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { BackendError } from "../data/errors.js";
import { checkInteger } from "../data/options.js";
import type { Backend, Outputs, Work } from "../runtime/job.js";
import type { Cluster } from "../runtime/scale.js";
import { decode } from "./codec.js";
import { type Answer, QUEUE, type TileMessage, toMessage } from "./messages.js";
import { canTravel } from "./recipes.js";
import { redisAt } from "./redis.js";

export interface ClusterOptions {
  /** Tiles of one job on the queue at a time: about twice the workers' threads. Default 64. */
  tiles?: number;
  /** Hears why nothing is happening. */
  onNotice?: (message: string) => void;
}

interface Waiting {
  message: TileMessage;
  /** Checks in a row at which the queue did not have it. */
  absences: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

const CHECK_MS = 1000;
const PATIENCE_MS = 10_000;
const TILE = {
  leastCost: 1.5e9,
  mostCost: 4e9,
  bytes: 2 ** 26,
  movedBytes: 2 ** 22,
};
const RETRIES = {
  attempts: 3,
  removeOnComplete: true,
  removeOnFail: { age: 3600 },
};

/** For the option `workers` of any call. Close it, or the process stays alive. */
export async function connectCluster(
  url: string,
  options: ClusterOptions = {},
): Promise<Cluster> {
  const concurrency = checkInteger("tiles", options.tiles ?? 64, { min: 1 });
  const redis = await redisAt(url);
  const [connection, listener] = [await redis.connect(), await redis.connect()];
  const queue = new redis.bullmq.Queue<TileMessage>(QUEUE, { connection }).on(
    "error",
    () => undefined,
  );
  const replyTo = `warpstat:answers:${randomUUID()}`;
  const waiting = new Map<string, Waiting>();
  const closed = new AbortController();
  let heard = performance.now();
  // A failure to add is made good by the next check.
  const submit = (id: string, message: TileMessage): Promise<unknown> =>
    queue
      .add("tile", message, { ...RETRIES, jobId: id })
      .catch(() => undefined);

  async function listen(): Promise<void> {
    const reply = await listener.blpopBuffer(replyTo, 1);
    if (!reply) return;
    const answer = decode(reply[1]) as Answer;
    heard = performance.now();
    waiting.get(answer.id)?.resolve(answer);
  }

  /** The queue retries for dead workers. What a restart of Redis loses is sent again from here. */
  async function check(): Promise<void> {
    await sleep(CHECK_MS, undefined, { signal: closed.signal });
    await Promise.all(
      [...waiting].map(async ([id, tile]) => {
        const state = await queue.getJobState(id);
        if (state === "failed") {
          tile.reject(
            new BackendError(
              `A worker could not run a tile: ${(await queue.getJob(id))?.failedReason}`,
            ),
          );
        }
        tile.absences = state === "unknown" ? tile.absences + 1 : 0;
        if (tile.absences > 1 && waiting.has(id))
          await submit(id, tile.message);
      }),
    );
  }

  for (const step of [listen, check]) {
    void (async () => {
      while (!closed.signal.aborted) await step().catch(() => sleep(100));
    })();
  }
  const watch = setInterval(() => {
    if (waiting.size > 0 && performance.now() - heard < PATIENCE_MS) return;
    heard = performance.now();
    const what =
      connection.status === "ready"
        ? "a worker (warpstat worker --redis URL)"
        : "Redis to come back";
    if (waiting.size > 0)
      options.onNotice?.(`Waiting for ${what} at ${redis.address}.`);
  }, CHECK_MS);

  async function run(work: Work): Promise<Outputs> {
    const [id, message] = [randomUUID(), toMessage(work, replyTo)];
    const onAbort = (): void => {
      waiting.get(id)?.reject(work.signal.reason);
      queue.remove(id).catch(() => undefined);
    };
    try {
      const { outputs, adapter } = await new Promise<Answer>(
        (resolve, reject) => {
          closed.signal.throwIfAborted();
          waiting.set(id, { message, absences: 0, resolve, reject });
          work.signal.addEventListener("abort", onAbort);
          void submit(id, message);
        },
      );
      if (adapter) work.onAdapter?.(adapter);
      return outputs;
    } finally {
      waiting.delete(id);
      work.signal.removeEventListener("abort", onAbort);
    }
  }

  const backend: Backend = {
    name: "cluster",
    concurrency,
    tileSize: (_, total) => ({
      cost: Math.min(
        TILE.mostCost,
        Math.max(TILE.leastCost, total / concurrency),
      ),
      bytes: TILE.bytes,
      movedBytes: TILE.movedBytes,
    }),
    run,
  };
  return {
    backendFor: (program) => (canTravel(program) ? backend : undefined),
    async close() {
      closed.abort(new BackendError("The cluster has been closed."));
      clearInterval(watch);
      waiting.forEach(({ reject }) => reject(closed.signal.reason));
      await Promise.race([
        connection.del(replyTo).catch(() => undefined),
        sleep(200, undefined, { ref: false }),
      ]);
      await queue.close();
      redis.disconnect();
    },
  };
}
