import { Worker } from "bullmq";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { LEASE_SECONDS } from "../../src/cluster/messages.js";
import { scratch } from "../support/cli.js";
import { freePort, startWarpstat, until } from "../support/processes.js";
import { prepare } from "./jobs.js";
import { expectSameResult, PASSWORD, setUp, startWorkers } from "./redis.js";

async function expectFailure(running, reason) {
  const { status, out, err } = await running.ended;
  expect([status, out, err]).toEqual([1, "", expect.stringMatching(reason)]);
  expect(err).not.toContain(PASSWORD);
}

/** A worker on the first release's queue, which refuses what it gets, as that one does. */
async function startStranger(connection) {
  const refuse = () => Promise.reject(new Error("another version"));
  const worker = new Worker("warpstat", refuse, { connection });
  onTestFinished(() => worker.on("error", () => undefined).close(true));
  await worker.waitUntilReady();
}

const limitMemory = (connection, bytes) =>
  connection.config("SET", "maxmemory", bytes);

/** What is done to the server before the run, and the error that must follow. */
const FAULTS = {
  full: [
    ({ connection }) => limitMemory(connection, 1),
    /error: Redis at .* is full: it answered "OOM command not allowed/,
  ],
  replica: [
    async ({ connection }) =>
      connection.replicaof("127.0.0.1", await freePort()),
    /error: .* is a read-only replica: it answered "READONLY/,
  ],
  "without a disk": [
    async ({ connection }) => {
      // A folder stands where the snapshot is to go.
      const [, folder] = await connection.config("GET", "dir");
      mkdirSync(join(folder, "dump.rdb"));
      await connection.config("SET", "save", "3600 1");
      await connection.bgsave();
    },
    /error: .* cannot save to its disk.*MISCONF/,
  ],
  "workers of another version only": [
    ({ connection }) => startStranger(connection),
    /Waiting for one of this version[^]*error: The workers .* another version of warpstat \(0\.1\.0 as first released\)/,
  ],
};

// These spend their time waiting, so they share it.
it("ends with the cause when the server cannot do the run", async () => {
  const { cwd, command } = prepare("rhythms");
  await Promise.all(
    Object.values(FAULTS).map(async ([harm, reason]) => {
      const server = await setUp(scratch(), 0);
      await harm(server);
      const line = `${command} --redis ${server.url} --redis-wait 3`;
      await expectFailure(startWarpstat(line, { cwd }), reason);
    }),
  );
});

const MISHAPS = {
  "fills under waiting tiles": [
    ({ connection }) => limitMemory(connection, 1),
    /error: .* is full.*OOM/,
  ],
  "is gone": [({ redis }) => redis.child.kill("SIGKILL"), /error: .* is gone/],
  freezes: [({ redis }) => redis.child.kill("SIGSTOP"), /error: .* is gone/],
  // Eviction is imitated: a real one takes keys by chance.
  evicts: [
    async ({ connection }) => {
      await connection.config("SET", "maxmemory-policy", "allkeys-lru");
      const evicting = setInterval(() => connection.flushdb(), 100);
      onTestFinished(() => clearInterval(evicting));
    },
    /error: .* keeps losing tiles.*allkeys-lru.*noeviction/,
  ],
};

it("ends with the cause when the server fails midway", async () => {
  const { cwd, command } = prepare("rhythms");
  await Promise.all(
    Object.values(MISHAPS).map(async ([harm, reason]) => {
      const server = await setUp(scratch(), 0);
      const line = `${command} --redis ${server.url} --redis-wait 4`;
      const running = startWarpstat(line, { cwd });
      await until(async () => (await server.queue.getWaitingCount()) > 0);
      await harm(server);
      await expectFailure(running, reason);
    }),
  );
});

it("ends when a worker cannot store its answer, and leaves no values behind", async () => {
  const { cwd, command } = prepare("rhythms");
  const { url, connection, workers } = await setUp(cwd, 1);
  await connection.acl("SETUSER", "default", "-rpush");
  await expectFailure(
    startWarpstat(`${command} --redis ${url}`, { cwd }),
    /error: A worker could not run a tile: Redis at .*NOPERM/,
  );
  expect(workers[0].said.err).toMatch(/NOPERM/);
  expect(await connection.keys("warpstat:work:*")).toEqual([]);
});

it("lets a killed command's tiles expire, and runs beside another version's worker", async () => {
  const { cwd, command } = prepare("rhythms");
  const { url, connection, queue } = await setUp(cwd, 0);
  const killed = startWarpstat(`${command} --redis ${url}`, { cwd });
  await until(async () => (await connection.ttl(queue.keys.wait)) > 0);
  killed.child.kill("SIGKILL");
  await killed.ended;
  const large = [];
  for (const key of await connection.keys("*"))
    if ((await connection.memory("USAGE", key)) > 2000) large.push(key);
  expect(large.length).toBeGreaterThan(0);
  for (const key of large) {
    const seconds = await connection.ttl(key);
    expect(seconds > 0 && seconds <= LEASE_SECONDS, key).toBe(true);
  }
  // What has expired does not trouble the next run.
  const [job] = await queue.getWaiting();
  await connection.del(...large, queue.toKey(job.id));
  await startStranger(connection);
  await startWorkers(url, 1, { cwd });
  const running = startWarpstat(`${command} --redis ${url} --json`, { cwd });
  await expectSameResult(running, command, cwd);
  expect(await connection.keys("warpstat:work:*")).toEqual([]);
  expect(await connection.exists(queue.toKey(job.id))).toBe(0);
});

it("checks the server's version and policy on connecting", async () => {
  const { cwd, command } = prepare("rhythms");
  const { url, connection } = await setUp(cwd, 0);
  await connection.config("SET", "maxmemory-policy", "volatile-ttl");
  const [worker] = await startWorkers(url, 1, { cwd });
  expect(worker.said.err).toMatch(/policy volatile-ttl.*Set it to noeviction/);

  // The same server, through a relay that ages it.
  const relay = createServer((client) => {
    const server = connect(+new URL(url).port, "127.0.0.1");
    client.on("error", () => undefined).pipe(server);
    server
      .on("error", () => undefined)
      .on("data", (bytes) =>
        client.write(String(bytes).replace(/(redis_version:)\d/, "$14")),
      );
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void relay.close());
  await once(relay, "listening");
  const old = url.replace(/\d+$/, relay.address().port);
  for (const line of [command, "worker"])
    await expectFailure(
      startWarpstat(`${line} --redis ${old}`, { cwd }),
      /it is version 4\..*needs 5\.0 or later/,
    );
});
