/** Timing, peers and the printed rows of the benchmark. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { createEngine, type Engine, listDevices } from "../dist/core.js";
import { median } from "../src/numerics/summaries.js";

export const devices = await listDevices();

/** The CPU back end, and the GPU if there is a real one. */
export const engines: { name: string; engine: Engine }[] = [
  { name: "CPU", engine: createEngine({ backend: "cpu" }) },
  ...(devices.auto.backend === "gpu"
    ? [{ name: "GPU", engine: createEngine({ backend: "gpu" }) }]
    : []),
];

/** Peers run on one core, and without the page faults that slow NumPy down. */
const PEER_ENV = {
  ...process.env,
  MALLOC_MMAP_THRESHOLD_: "2000000000",
  MALLOC_TRIM_THRESHOLD_: "2000000000",
  OPENBLAS_NUM_THREADS: "1",
  OMP_NUM_THREADS: "1",
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  PYTHONDONTWRITEBYTECODE: "1",
};

/** A path for a generated input. */
export function cached(name: string): string {
  mkdirSync(".cache/bench", { recursive: true });
  return join(".cache/bench", name);
}

/** A real data set, if WARPSTAT_REFERENCE names the folder that has it. */
export function realData(path: string): string | undefined {
  const root = process.env.WARPSTAT_REFERENCE;
  if (root && existsSync(join(root, path))) return join(root, path);
  console.log(`  left out: needs ${path} under WARPSTAT_REFERENCE`);
  return undefined;
}

/** The median seconds of some runs, after one to warm up. */
export async function time(work: () => unknown, runs = 3): Promise<number> {
  await work();
  const seconds: number[] = [];
  for (let i = 0; i < runs; i++) {
    const started = performance.now();
    await work();
    seconds.push((performance.now() - started) / 1000);
  }
  return median(seconds);
}

/** On Linux maxRSS starts from the parent's size, so the process's own mark is read. */
const PEAK_MEMORY = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  import { readFileSync } from "node:fs";
  function peak() {
    if (process.platform !== "linux") return process.resourceUsage().maxRSS;
    return readFileSync("/proc/self/status", "utf8").match(/VmHWM:[^0-9]*([0-9]+)/)[1];
  }
  if (isMainThread) process.on("exit", () => console.error("peak", peak()))`;

/** Runs the command once, from start to exit. */
export function command(...args: string[]): {
  seconds: number;
  megabytes: number;
} {
  const started = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", PEAK_MEMORY, "dist/cli.js", ...args],
    {
      encoding: "utf8",
      stdio: ["ignore", "ignore", "pipe"],
    },
  );
  if (status !== 0) throw new Error(stderr);
  const megabytes = Number(/peak (\d+)/.exec(stderr)![1]) / 1024;
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

/** Runs a script in peers/ and parses its last line; undefined if it cannot run. */
export function peer<Figures = Record<string, number>>(
  script: string,
  ...args: (string | number)[]
): Figures | undefined {
  const programs = script.endsWith(".R")
    ? ["Rscript"]
    : ["python3", "/usr/bin/python3"];
  let complaint = "";
  for (const program of programs) {
    const { status, stdout, stderr, error } = spawnSync(
      program,
      [join("bench/peers", script), ...args.map(String)],
      {
        env: PEER_ENV,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      },
    );
    if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1)!);
    complaint = error?.message ?? stderr.trim().split("\n").slice(-2).join(" ");
  }
  console.log(`  left out: ${script} (${complaint})`);
  return undefined;
}

/** A peer from bench/package.json, if it is installed. */
export async function peerPackage<Module>(
  name: string,
): Promise<Module | undefined> {
  return import(name).catch((error) => {
    console.log(`  left out: ${name} (${error.message.split("\n")[0]})`);
    return undefined;
  });
}

/** Prints how many times as fast we are. Both figures are seconds for the same work. */
export function compare(
  what: string,
  ours: number,
  peerName: string,
  theirs: number | undefined,
  target?: number,
): void {
  if (theirs === undefined) return note(what, `${ours.toPrecision(3)} s`);
  const ratio = theirs / ours;
  const verdict = target
    ? `  target ${target}x ${ratio >= target ? "met" : "MISSED"}`
    : "";
  note(
    what,
    `${ours.toPrecision(3)} s, ${peerName} ${theirs.toPrecision(3)} s: ${+ratio.toPrecision(3)}x${verdict}`,
  );
}

export function note(what: string, figure: string): void {
  console.log(`  ${what}: ${figure}`);
}
