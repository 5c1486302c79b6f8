/** Streams a delimited text file. */
import { InputError } from "../../data/errors.js";
import { threadsThatFit } from "../../runtime/address-space.js";
import { coreCount, inNode, takeTurns } from "../../runtime/platform.js";
import { headOf, joinBytes } from "../bytes.js";
import { LIMITS, type ReadOptions, warn } from "../options.js";
import {
  type Batch,
  type Format,
  lineOf,
  type Rows,
  type Selection,
} from "../rows.js";
import type { Bytes } from "../source.js";
import { tabbedFile } from "./aligned.js";
import { endOfRows } from "./cells.js";
import { type Dialect, findDialect } from "./dialect.js";
import { Doubts } from "./doubts.js";
import { mostWaiting, scanPieces } from "./parallel.js";

/** A thread pays for its start with about this much to scan. */
const BYTES_A_HELPER = 2 ** 24;
const MOST_HELPERS = 6;
const LINE_FEED = Uint8Array.of(10);

function rowTooLong(name: string): InputError {
  return new InputError(
    `${name} has a line of over 16 MB, which is the limit, or a quotation mark that is never closed.`,
  );
}

/** Pieces that each hold whole rows. Each is overwritten `kept` pieces later. */
async function* wholeRows(
  file: Bytes,
  { start, separator }: Dialect,
  kept: number,
  options: ReadOptions,
): AsyncIterable<Uint8Array> {
  // Threads see shared memory without a copy.
  const Memory = inNode && kept > 1 ? SharedArrayBuffer : ArrayBuffer;
  const buffers: Uint8Array[] = [];
  let turn = 0;
  let rest: Uint8Array = new Uint8Array();
  let done = 0;
  for await (const chunk of file.chunks()) {
    await takeTurns();
    options.signal?.throwIfAborted();
    const fresh = chunk.subarray(Math.max(0, start - done));
    const length = rest.length + fresh.length;
    if (!(buffers[turn]?.length >= length))
      buffers[turn] = new Uint8Array(new Memory(length + 2 ** 14));
    const bytes = buffers[turn].subarray(0, length);
    bytes.set(rest);
    bytes.set(fresh, rest.length);
    done += chunk.length;
    options.onProgress?.({
      stage: "reading",
      done,
      total: Math.max(done, file.size),
    });
    const end = endOfRows(bytes, separator);
    if (end > 0) {
      yield bytes.subarray(0, end);
      turn = (turn + 1) % kept;
    }
    rest = bytes.subarray(end);
    if (rest.length > LIMITS.rowBytes) throw rowTooLong(file.name);
  }
  if (rest.length > 0) yield joinBytes([rest, LINE_FEED]);
}

/** The first lines, whole. */
async function firstLines(file: Bytes): Promise<Uint8Array> {
  for (let length = 2 ** 16; ; length *= 4) {
    const head = await headOf(file, length);
    if (head.length < length) return head;
    let [lines, end] = [0, 0];
    for (let at; lines < 500 && (at = head.indexOf(10, end)) >= 0; lines++)
      end = at + 1;
    if (lines > 5 || (lines > 0 && length >= LIMITS.rowBytes))
      return head.subarray(0, end);
    if (length >= LIMITS.rowBytes) throw rowTooLong(file.name);
  }
}

function helpersFor({ size }: Bytes, { threads }: ReadOptions): number {
  if (size < BYTES_A_HELPER) return 0;
  return Math.min(
    (threads ?? coreCount()) - 1,
    Math.floor(size / BYTES_A_HELPER),
    MOST_HELPERS,
    // The kernels' threads run beside them.
    Math.floor(threadsThatFit({ runWasm: false }) / 2),
  );
}

export async function openCsv(
  file: Bytes,
  options: ReadOptions,
): Promise<Rows> {
  const dialect = findDialect(file.name, await firstLines(file), options);
  const { names, notation, separator, sample, alignment } = dialect;
  if (alignment) file = tabbedFile(file, alignment);
  const helpers = helpersFor(file, options);
  const format: Format = {
    name: "text",
    separator: alignment ? " " : String.fromCharCode(separator),
    ...(dialect.isHeaderless && { isHeaderless: true }),
  };
  let hasWarned = false;

  async function* scan(selection: Selection): AsyncIterable<Batch> {
    const layout = {
      source: file.name,
      names,
      notation,
      separator,
      isAligned: Boolean(alignment),
      ...selection,
    };
    const doubts = new Doubts({ ...layout, unit: "line" }, format.separator);
    const pieces = wholeRows(file, dialect, mostWaiting(helpers) + 1, options);
    for await (const batch of scanPieces(
      pieces,
      layout,
      dialect.line,
      helpers,
    )) {
      if (batch.isGuessed && !hasWarned)
        warn(
          options,
          `${file.name} is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding.`,
        );
      if (batch.isGuessed) format.encoding = "windows-1252";
      hasWarned ||= batch.isGuessed;
      batch.evidence?.forEach((found, slot) =>
        doubts.add(selection.numbers[slot], found, lineOf(batch, found.row)),
      );
      yield batch;
    }
    doubts.settle(options);
  }
  return {
    source: file.name,
    format,
    names,
    notation,
    unit: "line",
    sample,
    scan,
  };
}
