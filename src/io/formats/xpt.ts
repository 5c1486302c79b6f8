/** SAS transport files (.xpt), streamed. Only the wanted columns are decoded. */
import { takeTurns } from "../../runtime/platform.js";
import { startsWith } from "../bytes.js";
import type { Columns } from "../columns.js";
import { type ReadOptions, warn } from "../options.js";
import type { Bytes } from "../source.js";
import { cellsAt } from "./xpt-cells.js";
import {
  brokenXpt,
  readXptHeader,
  RECORD,
  SECTION,
  type XptHeader,
} from "./xpt-header.js";

const SPACE = 32;
const NEXT_TABLE = `${SECTION}MEMB`;

/** Where a further table starts, or -1. `position` is that of `bytes` in the file. */
function nextTableIn(bytes: Uint8Array, position: number): number {
  const first = (RECORD - (position % RECORD)) % RECORD;
  const mark = NEXT_TABLE.charCodeAt(0);
  for (let at = first; at < bytes.length; at += RECORD)
    if (bytes[at] === mark && startsWith(bytes.subarray(at), NEXT_TABLE))
      return at;
  return -1;
}

/** The file states no count of rows: the last record is filled up with spaces. */
function withoutPadding(bytes: Uint8Array, rowBytes: number): number {
  const filled = bytes.findLastIndex((byte) => byte !== SPACE) + 1;
  const least = Math.max(filled, bytes.length - RECORD + 1);
  return rowBytes * Math.ceil(least / rowBytes);
}

/** Pieces that hold whole rows. Each is overwritten by the next. */
async function* wholeRows(
  file: Bytes,
  { start, rowBytes }: XptHeader,
  options: ReadOptions,
): AsyncIterable<Uint8Array> {
  let buffer = new Uint8Array(8);
  let rest = buffer.subarray(0, 0);
  let done = 0;
  let hasMore = false;
  for await (const chunk of file.chunks()) {
    await takeTurns();
    const fresh = chunk.subarray(Math.max(0, start - done));
    const length = rest.length + fresh.length;
    if (buffer.length < length + 8) buffer = new Uint8Array(length + 2 ** 14);
    buffer.set(rest);
    buffer.set(fresh, rest.length);
    rest = buffer.subarray(0, length);
    done += chunk.length;
    const total = Math.max(done, file.size);
    options.onProgress?.({ stage: "reading", done, total });
    const next = nextTableIn(rest, done - length);
    if ((hasMore = next >= 0)) {
      rest = rest.subarray(0, next);
      break;
    }
    // The last two records wait: they may be padding and part of a header.
    const end = rowBytes * Math.floor((length - 2 * RECORD) / rowBytes);
    if (end <= 0) continue;
    yield rest.subarray(0, end);
    rest = rest.subarray(end);
  }
  const end = withoutPadding(rest, rowBytes);
  if (hasMore)
    warn(options, `${file.name} holds several tables. The first was read.`);
  else if (end > rest.length || done % RECORD > 0)
    throw brokenXpt(file.name, "it ends within a row or a record");
  if (end > 0 && end <= rest.length) yield rest.subarray(0, end);
}

export async function openXpt(
  file: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const header = await readXptHeader(file);
  const { variables, rowBytes } = header;
  // Said at once, and not after hours of work on the rows that are there.
  if (file.slice && file.size % RECORD > 0)
    throw brokenXpt(file.name, "it ends within a record");
  const stamps: Columns["stamps"] = new Map();
  variables.forEach(({ kind }, c) => {
    if (kind === "date" || kind === "datetime") stamps.set(c, "wall");
  });
  return {
    source: file.name,
    names: variables.map(({ name }) => name),
    stamps,
    async *data(wanted) {
      for await (const rows of wholeRows(file, header, options))
        yield wanted.map((c) => cellsAt(rows, rowBytes, variables[c]));
    },
  };
}
