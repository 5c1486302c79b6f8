/** What a job's first item shows of the whole job. */
import type { Job, Precision, Tile } from "./job.js";
import { DEFAULT_LANES } from "./link.js";
import { borrowRoom } from "./room.js";

export interface FirstItem {
  /** In its widest stage, on a GPU. */
  invocations: number;
  /** The share of its memory that is input or output, and not scratch. */
  movedShare: number;
}

function numbersMoved({ buffers, read }: Tile): number {
  let numbers = 0;
  for (const [name, source] of Object.entries(buffers)) {
    if (typeof source === "number") numbers += read.includes(name) ? source : 0;
    else if ("id" in source) numbers += source.data.length;
    else if (!("each" in source)) numbers += source.length;
  }
  return numbers;
}

export function examineFirstItem(job: Job, precision: Precision): FirstItem {
  const room = borrowRoom(precision);
  const tile = job.tile(0, 1, precision, room.take);
  room.giveBack();
  const widths = tile.stages
    .flatMap((step) => ("times" in step ? step.stages : step))
    .map(({ count, each, program = job.program }) =>
      each === "thread" ? count : count * (program.lanes ?? DEFAULT_LANES),
    );
  const bytes = typeof job.bytes === "number" ? job.bytes : job.bytes(0);
  return {
    invocations: Math.max(1, ...widths),
    movedShare: Math.min(1, (4 * numbersMoved(tile) + 1) / (bytes + 1)),
  };
}
