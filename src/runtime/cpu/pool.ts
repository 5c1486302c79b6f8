/** The threads of the CPU back end, started when they are first needed. */
import type { Outputs, Work } from "../job.js";
import { Recent } from "../recent.js";
import { startThread, type Thread } from "../workers.js";
import type { Reply, Request } from "./kernel.worker.js";
import source from "./kernel.worker.ts?worker-source";
import type { Task } from "./machine.js";

const KEPT_BYTES = 256 * 2 ** 20;

interface Member {
  thread: Thread<Request, Reply>;
  /** Mirrors the kept data that the thread holds. */
  held: Recent<number, true>;
  forget: number[];
}

/** This page or process may not start threads. */
export class NoThreads extends Error {}

async function startMember(): Promise<Member> {
  const thread = await startThread<Request, Reply>(
    source,
    () =>
      new Worker(new URL("./kernel.worker.js", import.meta.url), {
        type: "module",
      }),
  ).catch((error: Error) => Promise.reject(new NoThreads(error.message)));
  const forget: number[] = [];
  return {
    thread,
    forget,
    held: new Recent(KEPT_BYTES, (id) => forget.push(id)),
  };
}

export class Pool {
  private readonly idle: Member[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private stopped = false;

  constructor(private readonly size: number) {}

  async run(task: Task, kept: Request["kept"], work: Work): Promise<Outputs> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let member: Member | undefined;
    try {
      work.signal.throwIfAborted();
      member = this.idle.pop() ?? (await startMember());
      const outputs = await runOn(member, task, kept, work);
      if (this.stopped) member.thread.stop();
      else this.idle.push(member);
      return outputs;
    } catch (error) {
      // Ending the thread is the only way to interrupt WASM.
      member?.thread.stop();
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  stop(): void {
    this.stopped = true;
    this.idle.splice(0).forEach(({ thread }) => thread.stop());
  }
}

function runOn(
  { thread, held, forget }: Member,
  task: Task,
  kept: Request["kept"],
  { signal, onProgress }: Work,
): Promise<Outputs> {
  signal.throwIfAborted();
  const buffers = task.buffers.map((buffer) => {
    const { name, data } = buffer;
    if (!data) return buffer;
    let needed = !kept[name];
    if (kept[name])
      held.obtain(kept[name], () => (needed = true), data.byteLength);
    if (!needed) return { ...buffer, data: undefined };
    // Copied, not transferred: one detached buffer makes V8 slow down every
    // typed array of this thread for good.
    const isWhole = data.byteLength === data.buffer.byteLength;
    const isShared = !(data.buffer instanceof ArrayBuffer);
    return isWhole || isShared ? buffer : { ...buffer, data: data.slice() };
  });
  // Data that was dropped and then needed again for this task stays.
  const inUse = Object.values(kept);
  const dropped = forget.splice(0).filter((id) => !inUse.includes(id));

  let onAbort: () => void;
  return new Promise<Outputs>((resolve, reject) => {
    onAbort = () => reject(signal.reason);
    signal.addEventListener("abort", onAbort);
    thread.onError = reject;
    thread.onMessage = (reply) => {
      if ("share" in reply) onProgress(reply.share);
      else if ("outputs" in reply) resolve(reply.outputs);
      else reject(reply.error);
    };
    thread.setBusy(true);
    thread.send({ task: { ...task, buffers }, kept, forget: dropped });
  }).finally(() => {
    signal.removeEventListener("abort", onAbort);
    thread.setBusy(false);
  });
}
