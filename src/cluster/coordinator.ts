/** A back end that puts tiles on a BullMQ queue, and waits for workers' answers. */
import { checkInteger, checkNumber } from "../data/options.js";
import type { Backend, Outputs, Work } from "../runtime/job.js";
import type { Cluster } from "../runtime/scale.js";
import { Dispatcher } from "./dispatcher.js";
import { toMessage } from "./messages.js";
import { canTravel } from "./recipes.js";
import { redisAt } from "./redis.js";
import { checkServer } from "./server.js";
import { TileQueue } from "./tile-queue.js";
import { Watch } from "./watch.js";

export interface ClusterOptions {
  /** Tiles of one job on the queue at a time: about twice the workers' threads. Default 64. */
  tiles?: number;
  /** Seconds to wait for a Redis that is gone, or among workers of other versions only. Default 20. */
  redisWait?: number;
  /** Hears why nothing is happening. */
  onNotice?: (message: string) => void;
}

const TILE = {
  leastCost: 1.5e9,
  mostCost: 4e9,
  bytes: 2 ** 26,
  movedBytes: 2 ** 22,
};

/** For the option `workers` of any call. Close it, or the process stays alive. */
export async function connectCluster(
  url: string,
  options: ClusterOptions = {},
): Promise<Cluster> {
  const { onNotice } = options;
  const concurrency = checkInteger("tiles", options.tiles ?? 64, { min: 1 });
  const patience = checkNumber("redisWait", options.redisWait ?? 20, {
    min: 1,
  });
  const redis = await redisAt(url);
  const [connection, listener] = [await redis.connect(), await redis.connect()];
  await checkServer(redis, connection, onNotice);
  const queue = new TileQueue(redis, connection, listener);
  const dispatcher = new Dispatcher(
    queue,
    new Watch(redis.address, connection, patience, onNotice),
  );

  async function run(work: Work): Promise<Outputs> {
    const { outputs, adapter } = await dispatcher.answerTo(
      toMessage(work, queue.replyTo),
      work.signal,
    );
    if (adapter) work.onAdapter?.(adapter);
    return outputs;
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
    close: () => dispatcher.close(),
  };
}
