import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.js";

/** A process that is killed, at the latest, when the test ends. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, options);
  const said = { out: "", err: "" };
  child.stdout.on("data", (text) => (said.out += text));
  child.stderr.on("data", (text) => (said.err += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return {
    child,
    said,
    ended: once(child, "close").then(([status]) => ({ status, ...said })),
  };
}

export const startWarpstat = (line, options) =>
  start(process.execPath, [CLI, ...line.split(" ")], options);

export async function until(holds, what = "the condition") {
  for (let waited = 0; !(await holds()); waited += 10) {
    if (waited > 90_000) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(10);
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A Redis server of the test's own on loopback, which keeps nothing on disk. */
export async function startRedis(cwd, ...flags) {
  const redis = start(
    "redis-server",
    ["--bind", "127.0.0.1", "--save", "", ...flags.map(String)],
    { cwd },
  );
  await Promise.race([
    until(() => /Ready to accept/.test(redis.said.out), "Redis"),
    redis.ended.then(({ out }) => Promise.reject(new Error(out))),
  ]);
  return redis;
}

/** A result without the fields that differ from run to run. */
export function withoutTiming({ run: { seconds, threads, ...run }, ...rest }) {
  return { ...rest, run };
}
