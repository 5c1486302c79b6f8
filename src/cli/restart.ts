/**
 * Under `ulimit -v` the command starts itself again, with settings that reserve
 * few addresses. Node takes them only at its start.
 */
import { spawn, type StdioOptions } from "node:child_process";
import { constants } from "node:os";
import { getHeapStatistics } from "node:v8";
import {
  addressSpaceLeft,
  hasGuardPages,
  NO_GUARD_PAGES,
  threadsThatFit,
} from "../runtime/address-space.js";
import { coreCount } from "../runtime/platform.js";

const MARK = "WARPSTAT_RESTARTED";
const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** A signal that comes again within this many milliseconds is the same one. */
const ECHO = 500;

/** The standard streams, descriptors that arguments name, and a line to the parent. */
function descriptors(): StdioOptions {
  const named = process.argv.flatMap(
    (word) => /\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? [],
  );
  const kept = [0, 1, 2, ...named.map(Number)];
  const inherited = Array.from({ length: Math.max(...kept) + 1 }, (_, fd) =>
    kept.includes(fd) ? fd : ("ignore" as const),
  );
  return [...inherited, "ipc"];
}

/** So that garbage is collected before the addresses run out. */
function heapFlags(): string[] {
  const left = addressSpaceLeft();
  const isChosen = /max.old.space/.test(process.env.NODE_OPTIONS ?? "");
  return isChosen || getHeapStatistics().heap_size_limit < left
    ? []
    : [`--max-old-space-size=${Math.ceil(left / 2 ** 20)}`];
}

function restart(): void {
  const flags = [NO_GUARD_PAGES, ...heapFlags(), ...process.execArgv];
  const child = spawn(process.execPath, [...flags, ...process.argv.slice(1)], {
    stdio: descriptors(),
    env: { MALLOC_ARENA_MAX: "2", ...process.env, [MARK]: "1" },
  });
  for (const name of SIGNALS) process.on(name, () => child.kill(name));
  child.on("error", ({ message }) => {
    process.stderr.write(
      `error: ${message}. Under ulimit -v, set NODE_OPTIONS=${NO_GUARD_PAGES}.\n`,
    );
    process.exit(1);
  });
  child.on("exit", (code, signal) =>
    process.exit(code ?? 128 + constants.signals[signal!]),
  );
}

/** Ends with the parent. A terminal or a scheduler signals both, and that counts once. */
function followParent(): void {
  delete process.env[MARK];
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.channel?.unref();
  for (const name of SIGNALS) {
    let last = -Infinity;
    process.on(name, () => {
      if (performance.now() - last < ECHO) return;
      last = performance.now();
      if (process.listenerCount(name) > 1) return;
      process.removeAllListeners(name).kill(process.pid, name);
    });
  }
}

/** True if another process now does the work. */
export function restartIfLimited(): boolean {
  if (process.env[MARK]) followParent();
  // The calling thread runs WASM too.
  if (!hasGuardPages() || threadsThatFit({ runWasm: true }) > coreCount())
    return false;
  restart();
  return true;
}
