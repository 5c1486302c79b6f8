// A redis-server that each test starts for itself on loopback, and its workers.
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished } from "vitest";
import { QUEUE } from "../../src/cluster/messages.js";
import { warpstatJson } from "../support/cli.js";
import {
  freePort,
  startRedis,
  startWarpstat,
  until,
  withoutTiming,
} from "../support/processes.js";

export const PASSWORD = "correct-horse";

export async function startWorkers(url, count, options) {
  const workers = Array.from({ length: count }, () =>
    startWarpstat(`worker --redis ${url} --threads 1`, options),
  );
  await until(
    () => workers.every(({ said }) => /is ready/.test(said.err)),
    "the workers",
  );
  return workers;
}

export async function setUp(cwd, workers = 2) {
  const port = await freePort();
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const restart = () =>
    startRedis(cwd, "--port", port, "--requirepass", PASSWORD);
  const redis = await restart();
  const connection = new Redis(url, { maxRetriesPerRequest: null }).on(
    "error",
    () => undefined,
  );
  const queue = new Queue(QUEUE, { connection, skipVersionCheck: true }).on(
    "error",
    () => undefined,
  );
  onTestFinished(() => connection.disconnect());
  return {
    url,
    redis,
    restart,
    connection,
    queue,
    workers: await startWorkers(url, workers, { cwd }),
  };
}

export async function expectSameResult(running, command, cwd) {
  const { status, out, err } = await running.ended;
  expect(status, err).toBe(0);
  expect(out + err).not.toContain(PASSWORD);
  expect(withoutTiming(JSON.parse(out))).toEqual(
    withoutTiming(warpstatJson(command, { cwd })),
  );
}
