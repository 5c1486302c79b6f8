/**
 * Files of checksummed records. Each is: the lengths of its label and its body
 * (4 bytes each), checksums of the two (8 bytes each), a JSON label, and a body.
 */
import { createHash } from "node:crypto";
import { fstatSync, readSync, writeFileSync } from "node:fs";
import { decode, encode } from "./codec.js";

const PREFIX = 24;

export interface StoredRecord<Label> {
  label: Label;
  /** Undefined if the body is damaged. */
  read(): unknown;
}

function checksum(...parts: Uint8Array[]): Buffer {
  return parts
    .reduce((hash, part) => hash.update(part), createHash("sha256"))
    .digest()
    .subarray(0, 8);
}

export function appendRecord(
  file: number,
  label: object,
  value: unknown = null,
): void {
  const [text, body] = [Buffer.from(JSON.stringify(label)), encode(value)];
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32LE(text.length, 0);
  lengths.writeUInt32LE(body.length, 4);
  writeFileSync(
    file,
    Buffer.concat([
      lengths,
      checksum(lengths, text),
      checksum(body),
      text,
      body,
    ]),
  );
}

function bytesAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}

/** The records up to the first that is torn. Bodies stay on disk until they are read. */
export function* recordsIn<Label>(file: number): Iterable<StoredRecord<Label>> {
  const { size } = fstatSync(file);
  for (let at = 0; at + PREFIX <= size;) {
    const prefix = bytesAt(file, at, PREFIX);
    const [labelLength, bodyLength] = [
      prefix.readUInt32LE(0),
      prefix.readUInt32LE(4),
    ];
    const bodyAt = at + PREFIX + labelLength;
    if (labelLength > 2 ** 26 || bodyAt + bodyLength > size) return;
    const text = bytesAt(file, at + PREFIX, labelLength);
    if (!checksum(prefix.subarray(0, 8), text).equals(prefix.subarray(8, 16)))
      return;
    const wanted = prefix.toString("hex", 16);
    yield {
      label: JSON.parse(text.toString()),
      read() {
        const body = bytesAt(file, bodyAt, bodyLength);
        return checksum(body).toString("hex") === wanted
          ? decode(body)
          : undefined;
      },
    };
    at = bodyAt + bodyLength;
  }
}
