/** The rows of an SPSS file, with its compression undone. */
import { joinBytes, tooLarge } from "../bytes.js";
import { LIMITS } from "../options.js";
import type { Cursor } from "./cursor.js";
import { type Dictionary, SLOT } from "./spss-dictionary.js";

export const SYSTEM_MISSING = -Number.MAX_VALUE;

/** Codes from 1 to 251 are small whole numbers. */
const CODES = { padding: 0, end: 252, literal: 253, spaces: 254, missing: 255 };
const SPACE = 32;

/** Eight codes stand for eight slots, and are followed by those that are literal. */
function eachCode(
  packed: Cursor,
  visit: (code: number, literalAt: number) => void,
): void {
  for (packed.at = 0; packed.left > 0;) {
    for (const code of packed.take(SLOT)) {
      if (code === CODES.end) return;
      if (code === CODES.padding) continue;
      if (code === CODES.literal) packed.take(SLOT);
      visit(code, packed.at - SLOT);
    }
  }
}

function expandCodes(source: string, packed: Cursor, bias: number): Cursor {
  let length = 0;
  eachCode(packed, () => (length += SLOT));
  if (length > LIMITS.binaryBytes) throw tooLarge(source, LIMITS.binaryBytes);
  const { bytes, view, isLittleEndian } = packed.over(new Uint8Array(length));
  let at = 0;
  eachCode(packed, (code, literalAt) => {
    if (code === CODES.literal)
      bytes.set(packed.bytes.subarray(literalAt, literalAt + SLOT), at);
    else if (code === CODES.spaces) bytes.fill(SPACE, at, at + SLOT);
    else
      view.setFloat64(
        at,
        code === CODES.missing ? SYSTEM_MISSING : code - bias,
        isLittleEndian,
      );
    at += SLOT;
  });
  return packed.over(bytes);
}

/** The platform's zlib, which unlike fflate's verifies the checksum. */
async function inflateBlock(
  block: Uint8Array,
  length: number,
): Promise<Uint8Array> {
  const stream = new Blob([block.slice()]).stream();
  const reader = stream
    .pipeThrough<Uint8Array>(new DecompressionStream("deflate"))
    .getReader();
  const bytes = new Uint8Array(length);
  let at = 0;
  for (let part; !(part = await reader.read()).done; at += part.value.length)
    bytes.set(part.value, at);
  if (at < length) throw new Error("a compressed block ends early");
  return bytes;
}

/** A .zsav file lists its blocks at its end. */
async function inflateBlocks(source: string, cursor: Cursor): Promise<Cursor> {
  const [, listAt] = cursor.repeat(3, () => cursor.unsigned(8));
  const blocks = cursor.part(listAt - cursor.at);
  // The bias, a zero, and the usual size of a block.
  cursor.take(20);
  const sizes = cursor.repeat(cursor.unsigned(4), () => {
    cursor.take(16);
    return { whole: cursor.unsigned(4), packed: cursor.unsigned(4) };
  });
  if (sizes.reduce((total, { whole }) => total + whole, 0) > LIMITS.binaryBytes)
    throw tooLarge(source, LIMITS.binaryBytes);
  const parts: Uint8Array[] = [];
  for (const { whole, packed } of sizes)
    parts.push(await inflateBlock(blocks.take(packed), whole));
  return cursor.over(joinBytes(parts));
}

/** `cursor` stands at the end of the dictionary. */
export async function readRows(
  source: string,
  cursor: Cursor,
  { compression, bias, rowCount, slots }: Dictionary,
): Promise<Cursor> {
  if (![0, 1, 2].includes(compression))
    throw new Error("its compression is unknown");
  const stored =
    compression === 2
      ? await inflateBlocks(source, cursor)
      : cursor.part(cursor.left);
  const rows = compression === 0 ? stored : expandCodes(source, stored, bias);
  const rowBytes = slots * SLOT;
  return rows.part(
    rowBytes * (rowCount < 0 ? Math.ceil(rows.left / rowBytes) : rowCount),
  );
}
