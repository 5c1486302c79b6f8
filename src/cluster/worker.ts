/** Takes tiles from the queue, and runs them on this machine's GPU or CPU. */
import { setTimeout as sleep } from "node:timers/promises";
import { type EngineOptions, EngineState } from "../runtime/engine.js";
import type { Outputs } from "../runtime/job.js";
import { controllerForTiles } from "../runtime/platform.js";
import { Run } from "../runtime/run.js";
import { runJob } from "../runtime/scheduler.js";
import { BUILD } from "./build.js";
import { encode } from "./codec.js";
import {
  type Answer,
  type Envelope,
  fromMessage,
  LEASE_SECONDS,
  QUEUE,
  type ReceivedWork,
  workKey,
} from "./messages.js";
import { redisAt, transact } from "./redis.js";
import { checkServer, describeRefusal, isRefusal } from "./server.js";

export interface WorkerOptions extends Omit<EngineOptions, "precision"> {
  /** Hears of the start, of tiles that were refused, and of what Redis refuses. */
  onNotice?: (message: string) => void;
}

export interface ClusterWorker {
  /** Tiles computed so far. */
  readonly tiles: number;
  /** Tiles under way go back to the queue. */
  close(): Promise<void>;
}

/** A dead worker's tiles are handed on after about this long. */
const STALLS = {
  lockDuration: 4000,
  stalledInterval: 2000,
  maxStalledCount: 8,
};

async function compute(
  run: Run,
  { program, tile, precision, cost }: ReceivedWork,
): Promise<Outputs> {
  let outputs: Outputs = {};
  const job = {
    name: "working",
    program,
    items: 1,
    cost,
    bytes: 0,
    tile: () => tile,
  };
  await runJob(
    run,
    { ...job, collect: (_first, _count, read) => (outputs = read) },
    precision,
  );
  return outputs;
}

export async function startWorker(
  url: string,
  options: WorkerOptions = {},
): Promise<ClusterWorker> {
  const { backend, threads, device, onNotice } = options;
  const engine = new EngineState({ backend, threads, device });
  const gpu = (await engine.isCpuOnly()) ? undefined : await engine.openGpu();
  const redis = await redisAt(url);
  const connection = await redis.connect();
  await checkServer(redis, connection, onNotice);
  const stop = controllerForTiles();
  let tiles = 0;
  let lastRefusal: string | undefined;

  /** Redis repeats a refusal every second, and once is enough to say it. */
  function explain(error: Error): Error {
    if (!isRefusal(error)) return error;
    const refusal = describeRefusal(redis.address, error);
    if (refusal !== lastRefusal) onNotice?.(refusal);
    lastRefusal = refusal;
    return new Error(refusal);
  }

  function open(envelope: Envelope, work: Buffer): ReceivedWork {
    try {
      return fromMessage({ ...envelope, work });
    } catch (error) {
      const refusal = `the job was refused, because ${(error as Error).message.slice(0, 200)}.`;
      onNotice?.(refusal);
      throw new redis.bullmq.UnrecoverableError(refusal);
    }
  }

  async function process(id: string, envelope: Envelope): Promise<void> {
    const work = await connection.getBuffer(workKey(id));
    // Expired or evicted: its sender is gone, or else will send it again.
    if (!work || !envelope.build) return;
    const run = new Run({ engine, signal: stop.signal });
    const answer: Answer = {
      id,
      outputs: await compute(run, open(envelope, work)),
      adapter: run.notes.adapter ?? undefined,
    };
    await transact(
      connection
        .multi()
        .rpush(envelope.replyTo, encode(answer))
        .expire(envelope.replyTo, LEASE_SECONDS)
        .del(workKey(id)),
    );
    lastRefusal = undefined;
    tiles++;
  }

  const worker = new redis.bullmq.Worker<Envelope>(
    QUEUE,
    ({ id, data }) =>
      process(id!, data).catch((error) => Promise.reject(explain(error))),
    {
      connection,
      skipVersionCheck: true,
      concurrency: engine.cpu.threads + 1,
      runRetryDelay: 1000,
      // For a job that has expired, and its own options with it.
      removeOnComplete: { count: 0 },
      ...STALLS,
    },
  ).on("error", explain);
  await worker.waitUntilReady();
  onNotice?.(
    `Worker ${BUILD} is ready at ${redis.address}, on ${gpu?.adapter.name ?? `${engine.cpu.threads} CPU thread(s)`}.`,
  );
  return {
    get tiles() {
      return tiles;
    },
    async close() {
      await Promise.race([
        worker.close(true),
        sleep(500, undefined, { ref: false }),
      ]);
      redis.disconnect();
      stop.abort();
      engine.destroy();
    },
  };
}
