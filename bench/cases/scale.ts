/** Large cohorts in bounded memory, and two workers against one. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { cached, command, compare, note } from "../harness.js";

/** Copies of 100 simulated subject-weeks under new ids. */
function writeCohort(copies: number): string {
  const [small, file] = [
    cached("cohort-100.csv"),
    cached(`cohort-${100 * copies}-copied.csv`),
  ];
  if (!existsSync(small)) command("simulate", "rhythm", "--out", small);
  const bytes = Buffer.from(
    readFileSync(small, "latin1")
      .replace(/^.*\n/, "")
      .replace(/^(?=\d)/gm, "000-"),
    "latin1",
  );
  const starts: number[] = [];
  for (let at = 0; at < bytes.length; at = bytes.indexOf(10, at) + 1)
    starts.push(at);
  writeFileSync(file, "id,t,value\n");
  for (let copy = 0; copy < copies; copy++) {
    const [a, b, c] = Buffer.from(String(copy).padStart(3, "0"));
    for (const at of starts)
      [bytes[at], bytes[at + 1], bytes[at + 2]] = [a, b, c];
    writeFileSync(file, bytes, { flag: "a" });
  }
  return file;
}

function cohorts(): void {
  const [small, large] = [20, 200].map((copies) => {
    const file = writeCohort(copies);
    const figures = command("rhythm", "fit", file, "--backend", "cpu");
    rmSync(file);
    note(
      `${100 * copies} subject-weeks`,
      `${figures.seconds.toFixed(1)} s, ${figures.megabytes.toFixed(0)} MB`,
    );
    return figures;
  });
  note(
    "ten times the subjects",
    `${(large.seconds / small.seconds).toFixed(1)} times the time (target 11, under 1024 MB)`,
  );
}

async function started(
  program: string,
  args: string[],
  ready: RegExp,
): Promise<ChildProcess> {
  const child = spawn(program, args);
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => ready.test(text) && resolve());
    child.on("close", () => reject(new Error(`${program} ended.`)));
  });
  return child;
}

async function workers(): Promise<void> {
  if (spawnSync("redis-server", ["--version"]).error)
    return console.log("  left out: needs redis-server");
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const [url, file] = [`redis://127.0.0.1:${port}`, cached("curves-1000.csv")];
  command(
    "simulate",
    "elastic",
    "--subjects",
    "1000",
    "--points",
    "101",
    "--out",
    file,
  );
  const running = [
    await started(
      "redis-server",
      ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""],
      /Ready to/,
    ),
  ];
  try {
    const seconds: number[] = [];
    while (seconds.length < 2) {
      running.push(
        await started(
          process.execPath,
          [
            "dist/cli.js",
            "worker",
            "--redis",
            url,
            "--threads",
            "1",
            "--backend",
            "cpu",
          ],
          /ready/,
        ),
      );
      seconds.push(
        command(
          "elastic",
          "distance",
          file,
          "--redis",
          url,
          "--out",
          cached("distances.npy"),
        ).seconds,
      );
    }
    compare(
      "all pairs of 1,000 curves, two one-thread workers",
      seconds[1],
      "one",
      seconds[0],
      1.7,
    );
  } finally {
    running.forEach((child) => child.kill());
  }
}

export default async function run(): Promise<void> {
  cohorts();
  await workers();
}
