/**
 * Room under `ulimit -v`, which counts addresses that are only reserved. V8
 * reserves 10 GB around each WASM memory unless Node is started with a flag.
 */
import { inNode, nodeModule } from "./platform.js";

export const NO_GUARD_PAGES = "--disable-wasm-trap-handler";
/** A thread's code, stack, heap and tiles. */
export const THREAD_BYTES = 2 ** 27;
/** For each thread, glibc may reserve as much again. */
const ARENA_BYTES = 2 ** 27;
const GUARD_BYTES = 10 * 2 ** 30;

/** Infinity without a limit, and where the system does not tell. */
export function addressSpaceLeft(): number {
  if (!inNode) return Infinity;
  const read = (file: string, pattern: RegExp): number =>
    Number(
      pattern.exec(
        nodeModule("fs").readFileSync(`/proc/self/${file}`, "utf8"),
      )?.[1],
    );
  try {
    const limit = read("limits", /address space +(\d+)/);
    return limit ? limit - 1024 * read("status", /VmSize:\s+(\d+)/) : Infinity;
  } catch {
    return Infinity;
  }
}

export function hasGuardPages(): boolean {
  const flags = `${process.execArgv} ${process.env.NODE_OPTIONS}`;
  return !flags.includes(NO_GUARD_PAGES);
}

/** Threads take at most half of what is left; the rest is for data. */
export function threadsThatFit({ runWasm }: { runWasm: boolean }): number {
  const left = addressSpaceLeft();
  if (left === Infinity) return left;
  const each =
    THREAD_BYTES +
    (process.env.MALLOC_ARENA_MAX ? 0 : ARENA_BYTES) +
    (runWasm && hasGuardPages() ? GUARD_BYTES : 0);
  return Math.floor(left / 2 / each);
}

/** The cause and the way out, for a message. */
export function whyNoRoom(): string {
  if (addressSpaceLeft() === Infinity) return "lower option threads or memory";
  const wayOut = hasGuardPages()
    ? `start Node with ${NO_GUARD_PAGES}`
    : "lower option threads";
  return `the address space is limited. Raise ulimit -v, or ${wayOut}`;
}
