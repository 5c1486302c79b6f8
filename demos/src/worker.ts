/** Runs the pages' tasks off the main thread. */
import { listDevices, type Progress, type RunOptions } from "warpstat";
import * as benchmark from "./tasks/benchmark.js";
import * as chains from "./tasks/chains.js";
import type { Context } from "./tasks/context.js";
import * as curves from "./tasks/curves.js";
import * as registration from "./tasks/registration.js";
import * as rhythms from "./tasks/rhythms.js";

const TASKS = {
  listDevices,
  ...rhythms,
  ...curves,
  ...registration,
  ...chains,
  ...benchmark,
};
export type Tasks = typeof TASKS;

export type Request = { id: number } & (
  | { cancel: true }
  | { task: keyof Tasks; input: unknown; backend: RunOptions["backend"] }
);
export type Message =
  | { progress: Progress }
  | { warning: string }
  | { update: unknown }
  | { result: unknown }
  | { error: string };

const running = new Map<number, AbortController>();

onmessage = async ({ data: request }: MessageEvent<Request>) => {
  const { id } = request;
  if ("cancel" in request) return running.get(id)?.abort();
  const send = (message: Message): void => postMessage({ id, ...message });
  const controller = new AbortController();
  running.set(id, controller);
  const context: Context<unknown> = {
    options: {
      backend: request.backend,
      signal: controller.signal,
      onProgress: (progress) => send({ progress }),
      onWarning: (warning) => send({ warning }),
    },
    update: (update) => send({ update }),
  };
  try {
    send({
      result: await TASKS[request.task](request.input as never, context),
    });
  } catch (error) {
    send({ error: (error as Error).message });
  } finally {
    running.delete(id);
  }
};
