/**
 * Node's `webgpu` polls the device on every turn of the event loop, which keeps a
 * core busy for as long as the GPU is. Short naps between idle turns free it.
 */
import { inNode } from "../platform.js";

/** A nap lengthens a wait by at most this share, and this many milliseconds. */
const NAP_SHARE = 0.05;
const LONGEST_NAP = 2;
/** A turn that took more milliseconds than this had other work to do. */
const IDLE_TURN = 0.2;

/** When each wait under way began. */
const waits = new Set<{ since: number }>();
let isNapping = false;
let neverSet: Int32Array | undefined;

function nap(lastTurn: number): void {
  isNapping = waits.size > 0;
  if (!isNapping) return;
  const now = performance.now();
  const latest = [...waits].at(-1)!;
  const length = Math.min(LONGEST_NAP, NAP_SHARE * (now - latest.since));
  if (now - lastTurn < IDLE_TURN) {
    neverSet ??= new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(neverSet, 0, 0, length);
  }
  setImmediate(nap, performance.now()).unref();
}

export async function waitForDevice<Result>(
  answer: Promise<Result>,
): Promise<Result> {
  if (!inNode) return answer;
  const wait = { since: performance.now() };
  waits.add(wait);
  if (!isNapping) nap(wait.since);
  try {
    return await answer;
  } finally {
    waits.delete(wait);
  }
}
