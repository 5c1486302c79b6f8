/** Lays arrays side by side in one buffer. */
import {
  type Precision,
  type Reals,
  reals,
  type Room,
} from "../runtime/job.js";

export const quadsIn = (rows: number): number => Math.ceil(rows / 4);

/** Into shared memory, `set` converts at half this speed. */
function narrow(from: Float64Array, to: Float32Array, at: number): void {
  let i = 0;
  let j = at | 0;
  for (const last = from.length - 3; i < last; i += 4, j += 4) {
    to[j] = from[i];
    to[j + 1] = from[i + 1];
    to[j + 2] = from[i + 2];
    to[j + 3] = from[i + 3];
  }
  while (i < from.length) to[j++] = from[i++];
}

export class Packer {
  private length = 0;
  private readonly offsets = new Map<object, number>();
  private readonly parts: {
    values: ArrayLike<number>;
    at: number;
    end: number;
    repeats: boolean;
  }[] = [];

  /**
   * Returns the offset of the values, padded with zeros to `length`.
   * An array that is added twice, such as a shared design, is stored once.
   */
  add(values: ArrayLike<number>, length = values.length): number {
    return this.once(values, () => this.append(values, length, false));
  }

  /** Columns one after another, each padded to whole quads with its last row. */
  addColumns(columns: ArrayLike<number>[]): number {
    return this.once(columns, () => {
      const start = this.length;
      for (const column of columns) {
        const length = 4 * quadsIn(column.length);
        this.append(column, length, true);
      }
      return start;
    });
  }

  finish(precision: Precision, room?: Room): Reals {
    const buffer = room ? room(this.length) : reals(precision, this.length);
    for (const { values, at, end, repeats } of this.parts) {
      if (values instanceof Float64Array && buffer instanceof Float32Array)
        narrow(values, buffer, at);
      else buffer.set(values, at);
      const last = at + values.length - 1;
      for (let i = last + 1; i < end; i++)
        buffer[i] = repeats ? buffer[last] : 0;
    }
    return buffer;
  }

  private append(
    values: ArrayLike<number>,
    length: number,
    repeats: boolean,
  ): number {
    this.parts.push({
      values,
      at: this.length,
      end: this.length + length,
      repeats,
    });
    return (this.length += length) - length;
  }

  private once(key: object, place: () => number): number {
    let offset = this.offsets.get(key);
    if (offset === undefined) this.offsets.set(key, (offset = place()));
    return offset;
  }
}
