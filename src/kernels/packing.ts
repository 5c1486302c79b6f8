/** Lays arrays side by side in one buffer. */
import {
  type Precision,
  type Reals,
  reals,
  type Room,
} from "../runtime/job.js";

export const quadsIn = (rows: number): number => Math.ceil(rows / 4);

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
      buffer.set(values, at);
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
