/** Reads a binary file field by field. Reading past its end is an error. */
export class Cursor {
  at = 0;
  isLittleEndian = true;
  readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  take(length: number): Uint8Array {
    if (!(length >= 0 && length <= this.left)) throw new Error("it ends early");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  /** A cursor of its own over the next bytes. */
  part(length: number): Cursor {
    return this.over(this.take(length));
  }

  /** Other bytes, in the same byte order. */
  over(bytes: Uint8Array): Cursor {
    const cursor = new Cursor(bytes);
    cursor.isLittleEndian = this.isLittleEndian;
    return cursor;
  }

  unsigned(length: number): number {
    const bytes = this.take(length);
    const shift = (total: number, byte: number): number => 256 * total + byte;
    return this.isLittleEndian
      ? bytes.reduceRight(shift, 0)
      : bytes.reduce(shift, 0);
  }

  int32(): number {
    return this.unsigned(4) | 0;
  }

  float64(): number {
    return this.part(8).view.getFloat64(0, this.isLittleEndian);
  }

  /** A damaged count fails at the file's end, and allocates nothing before. */
  repeat<Item>(count: number, read: () => Item): Item[] {
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}

/** One character for each byte: for marks, and names that are only compared. */
export function rawText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}
