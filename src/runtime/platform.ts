/** The few things that differ between Node and browsers. */
import type * as childProcess from "node:child_process";
import type * as events from "node:events";
import type * as fs from "node:fs";
import type * as module from "node:module";
import type * as os from "node:os";
import type * as path from "node:path";
import type * as workerThreads from "node:worker_threads";
import type * as zlib from "node:zlib";

interface NodeModules {
  child_process: typeof childProcess;
  events: typeof events;
  fs: typeof fs;
  module: typeof module;
  os: typeof os;
  path: typeof path;
  worker_threads: typeof workerThreads;
  zlib: typeof zlib;
}

export const inNode =
  typeof globalThis.process?.getBuiltinModule === "function";

/** A module of Node's, fetched in a way that browser bundlers leave alone. */
export function nodeModule<Name extends keyof NodeModules>(
  name: Name,
): NodeModules[Name] {
  return process.getBuiltinModule(name) as NodeModules[Name];
}

export function coreCount(): number {
  return inNode
    ? nodeModule("os").availableParallelism()
    : (navigator.hardwareConcurrency ?? 2);
}

/** Every tile under way listens to it, and Node would take more than ten for a leak. */
export function controllerForTiles(): AbortController {
  const controller = new AbortController();
  if (inNode) nodeModule("events").setMaxListeners(2 ** 20, controller.signal);
  return controller;
}

let lastTurn = 0;

/** Lets timers and abort signals run, if they have waited for 50 ms. */
export async function takeTurns(): Promise<void> {
  if (performance.now() - lastTurn < 50) return;
  await new Promise((resolve) => setTimeout(resolve));
  lastTurn = performance.now();
}
