/** The checksums that zip, Parquet and zstd carry. fflate and fzstd export none. */
import { inNode, nodeModule } from "../runtime/platform.js";

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 && 0xedb88320);
  return crc;
});

/** CRC-32, going on from that of the bytes `before`. */
export function crc32(bytes: Uint8Array, before = 0): number {
  if (bytes.length === 0) return before;
  if (inNode) return nodeModule("zlib").crc32(bytes, before);
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++)
    crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The low 32 bits of XXH64 with seed 0. */
export function xxh64Low(bytes: Uint8Array): number {
  const [p1, p2, p3, p4, p5] = [
    0x9e3779b185ebca87n,
    0xc2b2ae3d27d4eb4fn,
    0x165667b19e3779f9n,
    0x85ebca77c2b2ae63n,
    0x27d4eb2f165667c5n,
  ];
  const wrap = (x: bigint): bigint => BigInt.asUintN(64, x);
  const turn = (x: bigint, by: bigint): bigint =>
    wrap(x << by) | (wrap(x) >> (64n - by));
  const round = (lane: bigint, word: bigint): bigint =>
    wrap(turn(lane + word * p2, 31n) * p1);
  const [view, { length }] = [viewOf(bytes), bytes];
  const lanes = BigUint64Array.of(p1 + p2, p2, 0n, -p1);
  let at = 0;
  for (; at < length - (length % 32); at += 8)
    lanes[(at >> 3) & 3] = round(
      lanes[(at >> 3) & 3],
      view.getBigUint64(at, true),
    );
  let hash = p5;
  if (at > 0) {
    hash = [1n, 7n, 12n, 18n].reduce(
      (sum, by, k) => sum + turn(lanes[k], by),
      0n,
    );
    for (const lane of lanes) hash = (hash ^ round(0n, lane)) * p1 + p4;
  }
  hash += BigInt(length);
  for (; at + 8 <= length; at += 8)
    hash = turn(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * p1 + p4;
  for (; at + 4 <= length; at += 4)
    hash = turn(hash ^ (BigInt(view.getUint32(at, true)) * p1), 23n) * p2 + p3;
  for (; at < length; at++)
    hash = turn(hash ^ (BigInt(bytes[at]) * p5), 11n) * p1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * p2);
  hash = wrap((hash ^ (hash >> 29n)) * p3);
  return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
}
