/** Zip archives: workbooks, and single data files. Every entry that is read has its CRC checked. */
import { InputError, listSome } from "../data/errors.js";
import {
  damaged,
  inflated,
  inflationLimit,
  inOrder,
  withSlices,
} from "./bytes.js";
import { crc32 } from "./checksums.js";
import { isDataFile } from "./folder.js";
import { checkNotRaw } from "./formats/raw.js";
import { type Bytes, CHUNK_BYTES } from "./source.js";

export interface ZipEntry {
  name: string;
  /** Decompressed. */
  size: number;
  open(): Bytes;
}

interface Stored extends Omit<ZipEntry, "open"> {
  isEncrypted: boolean;
  method: number;
  crc: number;
  packedSize: number;
  /** Of its local header. */
  start: number;
}

type Archive = Required<Bytes>;

const MARKS = { entry: 0x02014b50, end: 0x06054b50, zip64: 0x07064b50 };
const METHODS = { stored: 0, deflate: 8 };
/** A size or position with all bits set stands in the Zip64 record instead. */
const IN_ZIP64 = 0xffffffff;
/** The end record has 22 bytes, a comment after it, and perhaps Zip64's locator before. */
const TAIL_BYTES = 20 + 22 + 0xffff;

const long = (view: DataView, at: number): number =>
  Number(view.getBigUint64(at, true));

const nameIn = (view: DataView): string =>
  new TextDecoder().decode(view).replaceAll("\\", "/");

async function viewAt(
  zip: Archive,
  start: number,
  length: number,
): Promise<DataView> {
  if (start + length > zip.size) throw new Error("a part lies past its end");
  return new DataView(await zip.slice(start, start + length));
}

async function directoryOf(zip: Archive): Promise<Stored[]> {
  const length = Math.min(zip.size, TAIL_BYTES);
  const tail = await viewAt(zip, zip.size - length, length);
  let at = length - 22;
  while (at >= 0 && tail.getUint32(at, true) !== MARKS.end) at--;
  if (at < 0) throw new Error("its directory is missing");
  const isZip64 = at >= 20 && tail.getUint32(at - 20, true) === MARKS.zip64;
  const end = isZip64 && (await viewAt(zip, long(tail, at - 12), 56));
  const [count, size, start] = end
    ? [32, 40, 48].map((offset) => long(end, offset))
    : [
        tail.getUint16(at + 10, true),
        tail.getUint32(at + 12, true),
        tail.getUint32(at + 16, true),
      ];
  const entries = [...storedIn(await viewAt(zip, start, size))];
  if (entries.length < count) throw new Error("its directory lacks entries");
  return entries;
}

function* storedIn(directory: DataView): Iterable<Stored> {
  for (let at = 0; at < directory.byteLength;) {
    const short = (offset: number): number =>
      directory.getUint16(at + offset, true);
    const word = (offset: number): number =>
      directory.getUint32(at + offset, true);
    if (word(0) !== MARKS.entry) throw new Error("its directory is broken");
    const extrasEnd = 46 + short(28) + short(30);
    // Extra fields have a tag and a length. Zip64's tag is 1.
    let extra = 46 + short(28);
    while (extra + 4 <= extrasEnd && short(extra) !== 1)
      extra += 4 + short(extra + 2);
    const [size, packedSize, start] = [24, 20, 42].map((offset) =>
      word(offset) === IN_ZIP64
        ? long(directory, at + (extra += 8) - 4)
        : word(offset),
    );
    const name = nameIn(new DataView(directory.buffer, at + 46, short(28)));
    const isEncrypted = (short(8) & 1) === 1;
    yield {
      name,
      size,
      packedSize,
      start,
      isEncrypted,
      method: short(10),
      crc: word(16),
    };
    at += extrasEnd + short(32);
  }
}

function opened(zip: Archive, entry: Stored): Bytes {
  const { name, size, packedSize, start, method } = entry;
  if (entry.isEncrypted || !Object.values(METHODS).includes(method))
    throw new InputError(
      `${zip.name}: ${name} is ${entry.isEncrypted ? "encrypted" : "compressed by another method than deflate"}. Unpack it first.`,
    );
  async function* packed(): AsyncIterable<Uint8Array> {
    const header = await viewAt(zip, start, 30);
    const from =
      start + 30 + header.getUint16(26, true) + header.getUint16(28, true);
    for (let at = 0; at < packedSize; at += CHUNK_BYTES)
      yield new Uint8Array(
        (await viewAt(zip, from + at, Math.min(CHUNK_BYTES, packedSize - at)))
          .buffer,
      );
  }
  async function* checked(): AsyncIterable<Uint8Array> {
    let [crc, total] = [0, 0];
    try {
      for await (const part of method === METHODS.stored
        ? packed()
        : inflated(packed(), "deflate-raw")) {
        if ((total += part.length) > size) break;
        crc = crc32(part, crc);
        yield part;
      }
      if (total !== size || crc !== entry.crc)
        throw new Error(`${name} does not match its checksum`);
    } catch (error) {
      throw damaged(zip.name, "a zip archive", error);
    }
  }
  return inOrder(zip.name, size, checked);
}

/** More entries than a workbook has. A larger archive is refused anyway. */
const MOST_CHECKED = 2000;

/** No CRC covers a name, but it is stored twice. A damaged one would hide its entry. */
async function checkName(zip: Archive, { name, start }: Stored): Promise<void> {
  const length = (await viewAt(zip, start, 30)).getUint16(26, true);
  if (nameIn(await viewAt(zip, start + 30, length)) !== name)
    throw new Error(`${name} is stored under another name`);
}

export async function zipEntries(file: Bytes): Promise<ZipEntry[]> {
  const zip = await withSlices(file);
  try {
    const entries = await directoryOf(zip);
    for (const entry of entries.slice(0, MOST_CHECKED))
      await checkName(zip, entry);
    return entries.map((entry) => ({
      name: entry.name,
      size: entry.size,
      open: () => opened(zip, entry),
    }));
  } catch (error) {
    throw damaged(file.name, "a zip archive", error);
  }
}

/** Folders, hidden files, and what macOS adds. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.[^/]+$)/;
const NOTES = /(^|\/)(readme|licen[cs]e)[^/]*$/i;

/** The one data file of an archive; undefined for a workbook. */
export async function unzipped(
  file: Bytes,
  head: Uint8Array,
): Promise<Bytes | undefined> {
  checkNotRaw(file.name, head);
  const all = (await zipEntries(file)).filter(
    ({ name }) => !CLUTTER.test(name),
  );
  const names = all.map(({ name }) => name);
  if (names.includes("xl/workbook.xml")) return undefined;
  if (names.includes("mimetype") || names.includes("[Content_Types].xml"))
    throw new InputError(
      `${file.name} is an office document but no .xlsx workbook. Save it as .xlsx or CSV.`,
    );
  const data =
    all.length === 1
      ? all
      : all.filter(({ name }) => isDataFile(name) && !NOTES.test(name));
  if (data.length !== 1)
    throw new InputError(
      `${file.name} is a zip archive with ${data.length || "no"} data files (it holds ${listSome(names) || "nothing"}). Unpack it, and give the folder or one file.`,
    );
  if (data[0].size > inflationLimit(file))
    throw new InputError(
      `${file.name} has a decompressed size over the limit of ${Math.round(inflationLimit(file) / 2 ** 20)} MB. Unpack it first.`,
    );
  return data[0].open();
}
