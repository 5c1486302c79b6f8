/** Writes a matrix that is too large for memory to an NPY file, a strip of rows at a time. */
import { nodeModule } from "../runtime/platform.js";
import { npyHeader } from "./formats/npy.js";

export class MatrixFile {
  private readonly header: Uint8Array;
  private readonly height: number;
  private readonly strip: Float64Array;
  private first = 0;

  /** A symmetric matrix is given its upper triangle only. */
  constructor(
    private readonly file: number,
    private readonly rows: number,
    private readonly columns: number,
    private readonly isSymmetric: boolean,
    bytes: number,
  ) {
    this.header = npyHeader(rows, columns);
    this.height = Math.max(
      1,
      Math.min(rows, Math.floor(bytes / (8 * columns))),
    );
    this.strip = new Float64Array(this.height * columns);
    this.write(this.header, 0);
  }

  /** Rows must come in rising order. */
  set(row: number, column: number, value: number): void {
    while (row >= this.first + this.height) this.flush();
    this.strip[(row - this.first) * this.columns + column] = value;
  }

  finish(): void {
    while (this.first < this.rows) this.flush();
    nodeModule("fs").fsyncSync(this.file);
  }

  private flush(): void {
    const { strip, first, columns } = this;
    const count = Math.min(this.height, this.rows - first);
    const place = (row: number, column: number): number =>
      this.header.length + 8 * (row * columns + column);
    for (let r = 0; r < count; r++) {
      const from = this.isSymmetric ? first + r : 0;
      this.write(
        strip.subarray(r * columns + from, (r + 1) * columns),
        place(first + r, from),
      );
    }
    // The strip's columns are the start of the rows below it.
    const mirrored = new Float64Array(count);
    for (
      let column = first + 1;
      this.isSymmetric && column < columns;
      column++
    ) {
      const length = Math.min(count, column - first);
      for (let r = 0; r < length; r++)
        mirrored[r] = strip[r * columns + column];
      this.write(mirrored.subarray(0, length), place(column, first));
    }
    strip.fill(0);
    this.first += count;
  }

  private write(data: Uint8Array | Float64Array, position: number): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    for (let done = 0; done < bytes.length;) {
      done += nodeModule("fs").writeSync(
        this.file,
        bytes,
        done,
        bytes.length - done,
        position + done,
      );
    }
  }
}
