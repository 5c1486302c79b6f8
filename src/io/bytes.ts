/** Parts of a file, and gzip. */
import { InputError } from "../data/errors.js";
import { LIMITS } from "./options.js";
import { type Bytes, CHUNK_BYTES, fromBlob } from "./source.js";

export function joinBytes(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((n, { length }) => n + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** At least `length` bytes, if the file has them. */
export async function headOf(
  file: Bytes,
  length: number,
): Promise<Uint8Array<ArrayBuffer>> {
  if (file.slice)
    return new Uint8Array(await file.slice(0, Math.min(length, file.size)));
  const parts: Uint8Array[] = [];
  for await (const chunk of file.chunks()) {
    parts.push(chunk);
    if ((length -= chunk.length) <= 0) break;
  }
  return joinBytes(parts);
}

export function tooLarge(name: string, limit: number): InputError {
  return new InputError(
    `${name} is over ${Math.round(limit / 2 ** 20)} MB, the limit for its format. Save it as CSV or Parquet.`,
  );
}

export async function wholeOf(
  file: Bytes,
  limit: number,
): Promise<Uint8Array<ArrayBuffer>> {
  if (file.size > limit) throw tooLarge(file.name, limit);
  const bytes = await headOf(file, limit + 1);
  if (bytes.length > limit) throw tooLarge(file.name, limit);
  return bytes;
}

export function startsWith(bytes: Uint8Array, magic: string): boolean {
  return [...magic].every((mark, i) => bytes[i] === mark.charCodeAt(0));
}

/** A library's complaint about a file becomes an InputError that names it. */
export function damaged(name: string, format: string, error: unknown): Error {
  if (error instanceof InputError) return error;
  const detail =
    (error as Error)?.message?.slice(0, 100).replace(/\s+/g, " ") ||
    "no details";
  return new InputError(
    `${name} is truncated or damaged: it cannot be read as ${format} (${detail}).`,
  );
}

/** The same bytes, held whole if they come only in order. */
export async function withSlices(file: Bytes): Promise<Required<Bytes>> {
  const held = file.slice
    ? file
    : fromBlob(file.name, new Blob([await wholeOf(file, LIMITS.binaryBytes)]));
  return held as Required<Bytes>;
}

/** A file from small parts, which are gathered into chunks. */
export function inOrder(
  name: string,
  size: number,
  source: () => AsyncIterable<Uint8Array>,
): Bytes {
  async function* chunks(): AsyncIterable<Uint8Array> {
    const parts: Uint8Array[] = [];
    let length = 0;
    for await (const part of source()) {
      parts.push(part);
      if ((length += part.length) < CHUNK_BYTES) continue;
      length = 0;
      yield joinBytes(parts.splice(0));
    }
    yield joinBytes(parts);
  }
  return { name, size, chunks };
}

/** The decoder checks gzip's CRC and length. */
export async function* inflated(
  chunks: AsyncIterable<Uint8Array>,
  format: "gzip" | "deflate-raw",
): AsyncIterable<Uint8Array> {
  const packed = chunks[Symbol.asyncIterator]();
  const reader = new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await packed.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await packed.return?.()),
  })
    .pipeThrough<Uint8Array>(new DecompressionStream(format))
    .getReader();
  try {
    for (let part; !(part = await reader.read()).done;) yield part.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

export function inflationLimit({ size }: Bytes): number {
  return Math.max(LIMITS.textBytes, LIMITS.inflation * size);
}

export async function gunzipped(given: Bytes): Promise<Bytes> {
  const file = await withSlices(given);
  const limit = inflationLimit(file);
  const refusal = (): InputError =>
    new InputError(
      `${file.name} is truncated, or its decompressed size is over the limit of ${Math.round(limit / 2 ** 20)} MB. Decompress it first.`,
    );
  // The last four bytes state the size, modulo 2^32; they may be wrong.
  const end = await file.slice(Math.max(0, file.size - 4), file.size);
  const stated = end.byteLength < 4 ? 0 : new DataView(end).getUint32(0, true);
  if (stated > limit) throw refusal();

  return inOrder(file.name, Math.max(stated, file.size), async function* () {
    let total = 0;
    try {
      for await (const part of inflated(file.chunks(), "gzip")) {
        if ((total += part.length) > limit) throw refusal();
        yield part;
      }
    } catch (error) {
      throw damaged(file.name, "gzip", error);
    }
  });
}
