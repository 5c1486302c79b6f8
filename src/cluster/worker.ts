/** Takes tiles from the queue, and runs them on this machine's GPU or CPU. */
import { setTimeout as sleep } from "node:timers/promises";
import { type EngineOptions, EngineState } from "../runtime/engine.js";
import type { Outputs } from "../runtime/job.js";
import { controllerForTiles } from "../runtime/platform.js";
import { Run } from "../runtime/run.js";
import { runJob } from "../runtime/scheduler.js";
import { encode } from "./codec.js";
import {
  type Answer,
  fromMessage,
  QUEUE,
  type ReceivedWork,
  type TileMessage,
} from "./messages.js";
import { BUILD } from "./recipes.js";
import { redisAt } from "./redis.js";

export interface WorkerOptions extends Omit<EngineOptions, "precision"> {
  /** Hears of the start, and of tiles that were refused. */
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
const ANSWER_SECONDS = 3600;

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
  const stop = controllerForTiles();
  let tiles = 0;

  async function process({
    id,
    data,
  }: {
    id?: string;
    data: TileMessage;
  }): Promise<void> {
    let work: ReceivedWork;
    try {
      work = fromMessage(data);
    } catch (error) {
      const refusal = `the job was refused, because ${(error as Error).message.slice(0, 200)}.`;
      onNotice?.(refusal);
      throw new redis.bullmq.UnrecoverableError(refusal);
    }
    const run = new Run({ engine, signal: stop.signal });
    const answer: Answer = {
      id: id!,
      outputs: await compute(run, work),
      adapter: run.notes.adapter ?? undefined,
    };
    await connection
      .multi()
      .rpush(data.replyTo, encode(answer))
      .expire(data.replyTo, ANSWER_SECONDS)
      .exec();
    tiles++;
  }

  const worker = new redis.bullmq.Worker<TileMessage>(QUEUE, process, {
    connection,
    concurrency: engine.threads + 1,
    runRetryDelay: 1000,
    ...STALLS,
  }).on("error", () => undefined);
  await worker.waitUntilReady();
  onNotice?.(
    `Worker ${BUILD} is ready at ${redis.address}, on ${gpu?.adapter.name ?? `${engine.threads} CPU thread(s)`}.`,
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
