/** The compressions within Arrow and Parquet files, with the checksums that they carry. */
import { Gunzip } from "fflate";
import { decompress as unzstd } from "fzstd";
import { decompressBlock } from "lz4js";
import { hash } from "lz4js/xxh32.js";
import { inNode, nodeModule } from "../../runtime/platform.js";
import { joinBytes } from "../bytes.js";
import { crc32, viewOf, xxh64Low } from "../checksums.js";

const xxh32 = (bytes: Uint8Array): number =>
  hash(0, bytes, 0, bytes.length) >>> 0;

function check(isSound: boolean): void {
  if (!isSound) throw new Error("compressed data do not match their checksum");
}

function withLength(output: Uint8Array, length: number): Uint8Array {
  if (output.length !== length) throw new Error("a page has the wrong length");
  return output;
}

/** One gzip member, or several in a row. */
export function gunzip(input: Uint8Array, length: number): Uint8Array {
  if (inNode)
    return withLength(
      new Uint8Array(
        nodeModule("zlib").gunzipSync(input, { maxOutputLength: length || 1 }),
      ),
      length,
    );
  const parts: Uint8Array[] = [];
  let total = 0;
  new Gunzip((part) => {
    if ((total += part.length) > length) throw new Error("a page is too long");
    parts.push(part);
  }).push(input, true);
  const output = withLength(joinBytes(parts), length);
  // The last member ends with its CRC and its length.
  const end = viewOf(input.subarray(-8));
  check(
    crc32(output.subarray(length - end.getUint32(4, true))) ===
      end.getUint32(0, true),
  );
  return output;
}

const ZSTD_MARK = 0xfd2fb528;

/** Where a zstd frame's blocks end (RFC 8878, section 3.1.1). */
function endOfBlocks(frame: Uint8Array): number {
  const isOneSegment = (frame[4] >> 5) & 1;
  const dictionaryBytes = [0, 1, 2, 4][frame[4] & 3];
  const sizeBytes = [isOneSegment, 2, 4, 8][frame[4] >> 6];
  let at = 6 - isOneSegment + dictionaryBytes + sizeBytes;
  for (let isLast = 0; !isLast && at < frame.length;) {
    const header = frame[at] | (frame[at + 1] << 8) | (frame[at + 2] << 16);
    const isOneByteRepeated = ((header >> 1) & 3) === 1;
    isLast = header & 1;
    at += 3 + (isOneByteRepeated ? 1 : header >> 3);
  }
  return at;
}

/** One zstd frame, or several in a row. */
export function zstd(input: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  while (input.length > 0) {
    if (viewOf(input).getUint32(0, true) !== ZSTD_MARK)
      return joinBytes([...parts, unzstd(input)]);
    const [end, checksumBytes] = [endOfBlocks(input), input[4] & 4];
    const part = unzstd(input.subarray(0, end + checksumBytes));
    if (checksumBytes)
      check(xxh64Low(part) === viewOf(input).getUint32(end, true));
    parts.push(part);
    input = input.subarray(end + checksumBytes);
  }
  return joinBytes(parts);
}

export function lz4Block(input: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  if (decompressBlock(input, output, 0, input.length, 0) !== length)
    throw new Error("a page has the wrong length");
  return output;
}

const LZ4_MARK = 0x184d2204;
const LZ4_FLAGS = { dictionary: 1, checksum: 4, size: 8, blockChecksums: 16 };
/** No byte of a block makes more bytes than this. */
const LZ4_GROWTH = 255;

export function lz4Frame(input: Uint8Array): Uint8Array {
  const word = (at: number): number => viewOf(input).getUint32(at, true);
  const has = (flag: keyof typeof LZ4_FLAGS): boolean =>
    (input[4] & LZ4_FLAGS[flag]) > 0;
  if (word(0) !== LZ4_MARK) throw new Error("an LZ4 frame has no mark");
  const blocks: { bytes: Uint8Array; isStored: boolean }[] = [];
  let at = 7 + (has("size") ? 8 : 0) + (has("dictionary") ? 4 : 0);
  for (let header; (header = word(at)) !== 0;) {
    const bytes = input.subarray(at + 4, (at += 4 + (header & 0x7fffffff)));
    blocks.push({ bytes, isStored: header >>> 31 === 1 });
    if (has("blockChecksums")) check(xxh32(bytes) === word((at += 4) - 4));
  }
  const blockBytes = 2 ** (8 + 2 * ((input[5] >> 4) & 7));
  const output = new Uint8Array(
    Math.min(blocks.length * blockBytes, LZ4_GROWTH * input.length),
  );
  let length = 0;
  for (const { bytes, isStored } of blocks) {
    if (isStored) output.set(bytes, length);
    length = isStored
      ? length + bytes.length
      : decompressBlock(bytes, output, 0, bytes.length, length);
  }
  if (has("checksum"))
    check(xxh32(output.subarray(0, length)) === word(at + 4));
  return output.slice(0, length);
}
