/**
 * Reads whole tables of an SQLite file (sqlite.org/fileformat.html). That takes only
 * a walk through a b-tree, where the engine itself would add a megabyte to the bundle.
 */

type Value = number | string | null;

const enum Page {
  Interior = 5,
  Leaf = 13,
}
const FILE_HEADER_BYTES = 100;
const ENCODINGS = ["utf-8", "utf-8", "utf-16le", "utf-16be"];
/** The bytes of a value, by its type. From 12 on, types are blobs and texts. */
const SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Reads past the end throw a RangeError. */
class Cursor {
  constructor(
    private readonly view: DataView,
    public at: number,
  ) {}

  /** Seven bits a byte, while the high bit is set; a ninth byte gives all eight. */
  varint(): number {
    let value = 0;
    for (let count = 0; count < 8; count++) {
      const byte = this.view.getUint8(this.at++);
      value = 128 * value + (byte & 127);
      if (byte < 128) return value;
    }
    return 256 * value + this.view.getUint8(this.at++);
  }
}

function integerAt(view: DataView, at: number, size: number): number {
  let value = view.getInt8(at);
  for (let k = 1; k < size; k++) value = 256 * value + view.getUint8(at + k);
  return value;
}

export class Database {
  private readonly view: DataView;
  private readonly pageBytes: number;
  private readonly usableBytes: number;
  private readonly decoder: TextDecoder;

  constructor(private readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
    const stated = this.view.getUint16(16);
    this.pageBytes = stated === 1 ? 2 ** 16 : stated;
    this.usableBytes = this.pageBytes - bytes[20];
    if (this.usableBytes < 480 || bytes.length % this.pageBytes > 0)
      throw new Error("it ends within a page");
    this.decoder = new TextDecoder(ENCODINGS[this.view.getUint32(56)]);
  }

  /** Undefined if there is no such table. An INTEGER PRIMARY KEY comes as null. */
  table(
    name: string,
  ): { names: string[]; rows: Iterable<Value[]> } | undefined {
    const [, , , root, sql] =
      [...this.rows(1, new Set())].find(
        ([kind, own]) => kind === "table" && String(own).toLowerCase() === name,
      ) ?? [];
    if (!root) return undefined;
    const names = String(sql)
      .replace(/^[^(]*\(|\([^)]*\)/g, "")
      .split(",")
      .map((definition) => /\w+/.exec(definition)?.[0] ?? "")
      .filter(
        (word) => !/^(primary|unique|constraint|foreign|check)$/i.test(word),
      );
    return { names, rows: this.rows(Number(root), new Set()) };
  }

  private startOf(page: number, seen: Set<number>): number {
    if (seen.has(page) || page < 1 || page * this.pageBytes > this.bytes.length)
      throw new Error(`page ${page} is missing or used twice`);
    seen.add(page);
    return (page - 1) * this.pageBytes;
  }

  private *rows(page: number, seen: Set<number>): Iterable<Value[]> {
    const { view } = this;
    const start = this.startOf(page, seen);
    const header = start + (page === 1 ? FILE_HEADER_BYTES : 0);
    const isLeaf = view.getUint8(header) === Page.Leaf;
    if (!isLeaf && view.getUint8(header) !== Page.Interior)
      throw new Error(`page ${page} is not part of a table`);
    const pointers = header + (isLeaf ? 8 : 12);
    for (let k = 0; k < view.getUint16(header + 3); k++) {
      const cell = start + view.getUint16(pointers + 2 * k);
      if (isLeaf) yield this.valuesIn(this.recordAt(cell, seen));
      else yield* this.rows(view.getUint32(cell), seen);
    }
    if (!isLeaf) yield* this.rows(view.getUint32(header + 8), seen);
  }

  /** A long record goes on in a chain of pages. The format fixes how much stays. */
  private recordAt(cell: number, seen: Set<number>): Uint8Array {
    const { bytes, view, usableBytes } = this;
    const cursor = new Cursor(view, cell);
    const [size] = [cursor.varint(), cursor.varint()];
    const most = usableBytes - 35;
    if (size <= most) return bytes.subarray(cursor.at, cursor.at + size);
    if (size > bytes.length) throw new Error("a row is longer than the file");
    const least = Math.floor(((usableBytes - 12) * 32) / 255) - 23;
    const even = least + ((size - least) % (usableBytes - 4));
    const local = even <= most ? even : least;
    const record = new Uint8Array(size);
    record.set(bytes.subarray(cursor.at, cursor.at + local));
    for (let done = local, link = cursor.at + local; done < size;) {
      link = this.startOf(view.getUint32(link), seen);
      const length = Math.min(usableBytes - 4, size - done);
      record.set(bytes.subarray(link + 4, link + 4 + length), done);
      done += length;
    }
    return record;
  }

  private valuesIn(record: Uint8Array): Value[] {
    const view = viewOf(record);
    const types = new Cursor(view, 0);
    const end = types.varint();
    const values: Value[] = [];
    for (let at = end; types.at < end;) {
      const type = types.varint();
      const size = SIZES[type] ?? Math.floor((type - 12) / 2);
      if (type >= 1 && type <= 6) values.push(integerAt(view, at, size));
      else if (type === 7) values.push(view.getFloat64(at));
      else if (type === 8 || type === 9) values.push(type - 8);
      else if (type < 12 || type % 2 === 0) values.push(null);
      else values.push(this.decoder.decode(record.subarray(at, at + size)));
      at += size;
    }
    return values;
  }
}
