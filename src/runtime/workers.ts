/** Worker threads, alike in Node and in browsers. */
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

/**
 * Starts a bundled `*.worker.ts`. A page first tries `fromFile`, which a strict
 * content security policy allows, then the source text, which needs no file.
 */
export async function startThread<Sent, Received>(
  source: string,
  fromFile: () => Worker,
): Promise<Thread<Sent, Received>> {
  if (inNode) return ready(nodeThread(source));
  try {
    return await ready(browserThread(fromFile()));
  } catch {
    const blob = new Blob([source], { type: "text/javascript" });
    const worker = new Worker(URL.createObjectURL(blob), { type: "module" });
    return ready(browserThread(worker));
  }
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
  const url = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
  const worker = new (nodeModule("worker_threads").Worker)(url, {
    execArgv: [],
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
