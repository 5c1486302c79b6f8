/** Reused memory for packing tiles. Fresh pages cost more than filling them does. */
import type { Precision, Room } from "./job.js";

const MOST_SPARES = 8;
const LARGEST_SPARE = 2 ** 24;

/** Threads read shared memory without a copy. Most pages do not have it. */
const Memory = globalThis.SharedArrayBuffer ?? ArrayBuffer;
const spares: ArrayBufferLike[] = [];

/** For one tile at a time. */
export function borrowRoom(precision: Precision): {
  take: Room;
  giveBack(): void;
} {
  let memory = spares.pop() ?? new Memory(0);
  return {
    take(length) {
      const bytes = length * (precision === "f64" ? 8 : 4);
      if (memory.byteLength < bytes)
        memory = new Memory(Math.ceil(1.25 * bytes));
      return precision === "f64"
        ? new Float64Array(memory, 0, length)
        : new Float32Array(memory, 0, length);
    },
    giveBack() {
      if (spares.length < MOST_SPARES && memory.byteLength <= LARGEST_SPARE)
        spares.push(memory);
    },
  };
}
