import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { workKey } from "../../src/cluster/messages.js";
import {
  freePort,
  startRedis,
  startWarpstat,
  until,
} from "../support/processes.js";
import { JOBS, prepare } from "./jobs.js";
import { expectSameResult, PASSWORD, setUp, startWorkers } from "./redis.js";

it("two workers give the single-process results of every kind of run", async () => {
  const { url, workers } = await setUp(prepare("rhythms").cwd);
  for (const name of Object.keys(JOBS).filter(
    (kind) => kind !== "neighbours",
  )) {
    const { cwd, command } = prepare(name);
    await expectSameResult(
      startWarpstat(`${command} --redis ${url} --json`, { cwd }),
      command,
      cwd,
    );
  }
  for (const { child, ended } of workers) {
    child.kill("SIGTERM");
    const { status, err } = await ended;
    expect([status, err]).toEqual([
      0,
      expect.stringMatching(/Stopped after [1-9]\d* tiles/),
    ]);
    expect(err).not.toContain(PASSWORD);
  }
});

it.each(["a worker is killed in mid-tile", "Redis restarts"])(
  "goes on when %s",
  async (mishap) => {
    const { cwd, command: short } = prepare("rhythms");
    // Long enough for a queue of tiles to wait.
    const command = short.replace("--bootstrap 400", "--bootstrap 4000");
    const { url, redis, restart, queue, workers } = await setUp(cwd);
    const running = startWarpstat(`${command} --redis ${url} --json`, { cwd });
    // Four active tiles fill both workers.
    await until(
      async () =>
        (await queue.getActiveCount()) === 4 &&
        (await queue.getWaitingCount()) > 8,
    );
    if (mishap === "Redis restarts") {
      redis.child.kill("SIGKILL");
      await redis.ended;
      await restart();
    } else {
      workers[0].child.kill("SIGKILL");
    }
    await expectSameResult(running, command, cwd);
  },
);

it("refuses another version's job, and a wrong password without printing it", async () => {
  const { cwd, command } = prepare("rhythms");
  const { url, connection, queue } = await setUp(cwd, 1);
  await connection.set(workKey("a"), "work");
  const { id } = await queue.add("tile", { build: "0.0.1" }, { jobId: "a" });
  await until(async () => (await queue.getJobState(id)) === "failed");
  expect((await queue.getJob(id)).failedReason).toMatch(
    /refused, because it is from warpstat version 0\.0\.1/,
  );

  const { status, err } = await startWarpstat(
    `${command} --redis ${url.replace(PASSWORD, "tr0ubador")}`,
    { cwd },
  ).ended;
  expect([status, err]).toEqual([
    1,
    expect.stringMatching(/Cannot use Redis at 127\.0\.0\.1:\d+: WRONGPASS/),
  ]);
  expect(err).not.toContain("tr0ubador");
});

it("works through TLS, and checks the certificate", async () => {
  const { cwd, command } = prepare("least squares");
  const request =
    "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  const port = await freePort();
  await startRedis(
    cwd,
    ...`--port 0 --tls-port ${port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no`.split(
      " ",
    ),
  );
  const line = `${command} --redis rediss://127.0.0.1:${port} --json`;
  expect((await startWarpstat(line, { cwd }).ended).err).toMatch(/self.signed/);
  const trusting = {
    cwd,
    env: { ...process.env, NODE_EXTRA_CA_CERTS: join(cwd, "cert.pem") },
  };
  await startWorkers(`rediss://127.0.0.1:${port}`, 1, trusting);
  await expectSameResult(startWarpstat(line, trusting), command, cwd);
});
