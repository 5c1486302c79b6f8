import { once } from "node:events";
import { InputError } from "../../data/errors.js";
import { defineCommand } from "../command.js";
import { number } from "../flags.js";
import { REDIS_FLAG } from "../long-run-flags.js";

export default defineCommand({
  name: "worker",
  summary: "Compute tiles for commands that run with --redis, until stopped",
  kind: "service",
  flags: {
    ...REDIS_FLAG,
    idle: number("SECONDS", "stop after this long without a tile (never)"),
  },
  example: [
    "redis-server --bind 127.0.0.1 --port 6391 --save '' > redis.log & sleep 1",
    "warpstat worker --redis redis://127.0.0.1:6391 --idle 1; kill $!",
  ],
  async run({ options, notice }) {
    const { redis, idle = Infinity, signal } = options;
    if (!redis) throw new InputError("A worker needs --redis URL.");
    const { startWorker } = await import("../../cluster/worker.js");
    const worker = await startWorker(redis, { ...options, onNotice: notice });
    let [seen, quietSince] = [0, performance.now()];
    const bored = new AbortController();
    const watch = setInterval(() => {
      if (worker.tiles > seen)
        [seen, quietSince] = [worker.tiles, performance.now()];
      if (performance.now() - quietSince > 1000 * idle) bored.abort();
    }, 200);
    if (!signal!.aborted)
      await once(AbortSignal.any([signal!, bored.signal]), "abort");
    clearInterval(watch);
    await worker.close();
    notice(`Stopped after ${worker.tiles} tiles.`);
    // Connections that are waiting for Redis to return would keep it alive.
    process.exit(0);
  },
});
