/** Scans the pieces of a text file on several threads, and keeps their order. */
import { inNode } from "../../runtime/platform.js";
import { startThread, type Thread } from "../../runtime/workers.js";
import { CsvScanner, type Layout, type Scanned } from "./csv-scanner.js";
import type { Piece } from "./csv.worker.js";
import source from "./csv.worker.ts?worker-source";

/** Pieces that a thread holds, so that it never waits for the next. */
const DEPTH = 3;
const ROOM_BYTES = 2 ** 21;

/** The pieces that may still be needed when the next is asked for. */
export function mostWaiting(helpers: number): number {
  return (DEPTH + 1) * helpers;
}

class Helper {
  private thread?: Thread<Layout | Piece, Scanned | null>;
  private readonly waiting: ((batch: Scanned | null) => void)[] = [];
  private isStopped = false;

  /** If no thread can start, the helper is simply never free. */
  constructor(layout: Layout) {
    startThread<Layout | Piece, Scanned | null>(
      source,
      () =>
        new Worker(new URL("./csv.worker.js", import.meta.url), {
          type: "module",
        }),
    ).then(
      (thread) => {
        if (this.isStopped) return thread.stop();
        thread.onMessage = (batch) => {
          this.waiting.shift()?.(batch);
          thread.setBusy(this.waiting.length > 0);
        };
        thread.onError = () => this.stop();
        thread.send(layout);
        this.thread = thread;
      },
      () => undefined,
    );
  }

  get load(): number {
    return this.thread ? this.waiting.length : Infinity;
  }

  scan(piece: Piece): Promise<Scanned | null> {
    this.thread!.setBusy(true);
    this.thread!.send(piece);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  stop(): void {
    this.isStopped = true;
    this.thread?.stop();
    this.thread = undefined;
    for (const resolve of this.waiting.splice(0)) resolve(null);
  }
}

/** This thread scans what no helper is free for, and repeats a piece that failed. */
export async function* scanPieces(
  pieces: AsyncIterable<Uint8Array>,
  layout: Layout,
  line: number,
  helperCount: number,
): AsyncIterable<Scanned> {
  const scanner = new CsvScanner(layout);
  const helpers: Helper[] = [];
  const queue: { bytes: Uint8Array; reply?: Promise<Scanned | null> }[] = [];
  const rooms: Float64Array[] = [];
  let turn = 0;
  const nextRoom = (): Float64Array | undefined => {
    turn = (turn + 1) % (mostWaiting(helperCount) + 1);
    return inNode
      ? (rooms[turn] ??= new Float64Array(new SharedArrayBuffer(ROOM_BYTES)))
      : undefined;
  };
  const next = async (): Promise<Scanned> => {
    const { bytes, reply } = queue.shift()!;
    const batch = (await reply) ?? scanner.scan(bytes, line);
    batch.line = line;
    line += batch.count + batch.skipped.length;
    return batch;
  };
  try {
    for await (const bytes of pieces) {
      const [helper] = helpers.toSorted((a, b) => a.load - b.load || 0);
      queue.push({
        bytes,
        reply:
          helper?.load < DEPTH
            ? helper.scan({ bytes, room: nextRoom() })
            : undefined,
      });
      while (queue.length > mostWaiting(helpers.length)) yield await next();
      // Only now: a caller may have wanted just the first rows.
      while (helpers.length < helperCount) helpers.push(new Helper(layout));
    }
    while (queue.length > 0) yield await next();
  } finally {
    for (const helper of helpers) helper.stop();
  }
}
