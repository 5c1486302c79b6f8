/** Worker threads, alike in Node and in browsers. */
import { addressSpaceLeft, THREAD_BYTES, whyNoRoom } from "./address-space.js";
import { inNode, nodeModule } from "./platform.js";

export interface Thread<Sent, Received> {
  send(message: Sent, transfer?: ArrayBuffer[]): void;
  onMessage?: (message: Received) => void;
  onError?: (error: Error) => void;
  /** An idle thread does not keep the process alive. */
  setBusy(busy: boolean): void;
  stop(): void;
}

const READY = "ready";

/** Under a limit. V8 would reserve 512 MB for the code of each thread. */
const CODE_MEGABYTES = 32;

/**
 * Whether a worker's file is likely to be served: this module still lies in
 * our own build, or a bundler has emitted the file under a name of its own.
 */
function hasFile(fromFile: () => Worker): boolean {
  return (
    /\/chunk\.\w+\.js/.test(import.meta.url) ||
    !/\.worker\.js/.test(String(fromFile))
  );
}

/**
 * Starts a bundled `*.worker.ts`. A page has two ways: `fromFile`, which a strict
 * content security policy allows, and the source text, which needs no file.
 * The likelier goes first, since a failure shows in the console.
 */
export async function startThread<Sent, Received>(
  source: string,
  fromFile: () => Worker,
): Promise<Thread<Sent, Received>> {
  if (inNode) return ready(nodeThread(source));
  const fromText = (): Worker => {
    const blob = new Blob([source], { type: "text/javascript" });
    return new Worker(URL.createObjectURL(blob), { type: "module" });
  };
  const start = async (way: () => Worker): Promise<Thread<Sent, Received>> =>
    ready(browserThread(way()));
  const [first, second] = hasFile(fromFile)
    ? [fromFile, fromText]
    : [fromText, fromFile];
  return start(first)
    .catch(() => start(second))
    .catch(() => {
      throw new Error(
        "this page may not start workers. Allow worker-src blob: in its content security policy",
      );
    });
}

function ready<Sent, Received>(
  thread: Thread<Sent, Received>,
): Promise<Thread<Sent, Received>> {
  return new Promise((resolve, reject) => {
    thread.onError = reject;
    thread.onMessage = () => {
      thread.setBusy(false);
      resolve(thread);
    };
  });
}

function nodeThread<Sent, Received>(source: string): Thread<Sent, Received> {
  const left = addressSpaceLeft();
  // A thread that finds no room aborts the whole process.
  if (left < 2 * THREAD_BYTES) throw new Error(whyNoRoom());
  const url = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
  const worker = new (nodeModule("worker_threads").Worker)(url, {
    execArgv: [],
    resourceLimits: left < Infinity ? { codeRangeSizeMb: CODE_MEGABYTES } : {},
  });
  const thread: Thread<Sent, Received> = {
    send: (message, transfer) => worker.postMessage(message, transfer),
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
  worker.on("message", (message) => thread.onMessage?.(message));
  worker.on("error", (error) => thread.onError?.(error));
  return thread;
}

function browserThread<Sent, Received>(worker: Worker): Thread<Sent, Received> {
  const thread: Thread<Sent, Received> = {
    send: (message, transfer = []) => worker.postMessage(message, transfer),
    setBusy: () => undefined,
    stop: () => worker.terminate(),
  };
  worker.onmessage = ({ data }) => thread.onMessage?.(data);
  worker.onerror = ({ message }) => thread.onError?.(new Error(message));
  return thread;
}

/** The worker's side: calls `handle` for each message. */
export function serve<Received, Sent>(
  handle: (
    message: Received,
    reply: (message: Sent, transfer?: ArrayBuffer[]) => void,
  ) => void,
): void {
  const port = (inNode
    ? nodeModule("worker_threads").parentPort
    : self) as unknown as MessagePort;
  port.onmessage = ({ data }) =>
    handle(data, (message, transfer = []) =>
      port.postMessage(message, transfer),
    );
  port.postMessage(READY);
}
