/** Where input comes from. */
import { InputError } from "../data/errors.js";
import { inNode, nodeModule } from "../runtime/platform.js";

/** A path (in Node; "-" is standard input), a browser's File, or bytes. */
export type OneSource = string | Blob | Uint8Array;

/** A file; or one file a subject, as a folder's path or a list. */
export type Source = OneSource | readonly (string | Blob)[];

export interface Bytes {
  name: string;
  size: number;
  /** From the start, as often as needed. */
  chunks(): AsyncIterable<Uint8Array>;
  /** Absent if the bytes come only in order. */
  slice?(start: number, end: number): Promise<ArrayBuffer>;
}

export const CHUNK_BYTES = 2 ** 20;

const PROBLEMS: Record<string, string | undefined> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  EFTYPE: "it is a device or a pipe",
};

/** An error of the file system that the user can mend becomes an InputError. */
export function fileError(action: string, path: string, error: unknown): Error {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const problem = PROBLEMS[code];
  const Kind = problem ? InputError : Error;
  return new Kind(`Cannot ${action} ${path}: ${problem ?? message}.`);
}

export function fromBlob(name: string, blob: Blob): Bytes {
  async function* chunks(): AsyncIterable<Uint8Array> {
    for (let at = 0; at < blob.size; at += CHUNK_BYTES) {
      yield new Uint8Array(
        await blob.slice(at, at + CHUNK_BYTES).arrayBuffer(),
      );
    }
  }
  const slice = (start: number, end: number): Promise<ArrayBuffer> =>
    blob.slice(start, end).arrayBuffer();
  return { name, size: blob.size, chunks, slice };
}

/** A pipe can be read only once, so it is held in memory. */
async function drain(
  stream: AsyncIterable<Uint8Array<ArrayBuffer>>,
): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const part of stream) parts.push(new Blob([part]));
  return new Blob(parts);
}

async function readRange(
  path: string,
  start: number,
  end: number,
): Promise<ArrayBuffer> {
  const file = await nodeModule("fs").promises.open(path);
  try {
    const bytes = new Uint8Array(end - start);
    await file.read(bytes, 0, bytes.length, start);
    return bytes.buffer;
  } finally {
    await file.close();
  }
}

const pipes = new Map<string, Promise<Blob>>();

async function holds(file: Bytes, blob: Blob): Promise<boolean> {
  if (file.size !== blob.size) return false;
  let at = 0;
  for await (const chunk of file.chunks()) {
    const other = await blob.slice(at, (at += chunk.length)).arrayBuffer();
    if (!Buffer.from(other).equals(chunk)) return false;
  }
  return true;
}

/** Whether a pipe has given the very bytes of this file. */
export async function wasPiped(path: string): Promise<boolean> {
  for (const blob of pipes.values())
    if (await holds(await fromPath(path), await blob)) return true;
  return false;
}

async function fromPath(path: string): Promise<Bytes> {
  const fs = nodeModule("fs");
  const open = (): AsyncIterable<Uint8Array<ArrayBuffer>> =>
    path === "-"
      ? process.stdin
      : fs.createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    const stats = path === "-" ? undefined : await fs.promises.stat(path);
    if (stats?.isFile()) {
      await fs.promises.access(path, fs.constants.R_OK);
      return {
        name: path,
        size: stats.size,
        chunks: open,
        slice: (start, end) => readRange(path, start, end),
      };
    }
    if (!pipes.has(path)) pipes.set(path, drain(open()));
    return fromBlob(
      path === "-" ? "standard input" : path,
      await pipes.get(path)!,
    );
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export async function openSource(source: OneSource): Promise<Bytes> {
  if (source instanceof Blob)
    return fromBlob((source as File).name ?? "the input", source);
  if (source instanceof Uint8Array)
    return fromBlob("the input", new Blob([source as Uint8Array<ArrayBuffer>]));
  if (typeof source === "string" && inNode) return fromPath(source);
  throw new InputError(
    "Give a File, a Blob, a Uint8Array or, in Node, a path.",
  );
}
