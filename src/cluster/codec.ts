/**
 * Plain data as bytes: the length of a JSON text, that text, then the typed
 * arrays it refers to, little-endian. Every number comes back exactly.
 */
const ARRAYS = {
  Float64Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint8Array,
};
type Kind = keyof typeof ARRAYS;

export function encode(value: unknown): Buffer {
  const arrays: Uint8Array[] = [];
  let at = 0;
  const text = JSON.stringify(value, (_, part) => {
    if (
      typeof part === "number" &&
      (!Number.isFinite(part) || Object.is(part, -0))
    ) {
      return { $number: Object.is(part, -0) ? "-0" : String(part) };
    }
    if (!ArrayBuffer.isView(part)) return part;
    arrays.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return {
      $array: part.constructor.name,
      from: at,
      to: (at += part.byteLength),
    };
  });
  const json = Buffer.from(text);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(json.length);
  return Buffer.concat([length, json, ...arrays]);
}

export function decode(bytes: Buffer): unknown {
  const start = 4 + bytes.readUInt32LE(0);
  let used = 0;
  return JSON.parse(bytes.toString("utf8", 4, start), (_, part) => {
    if (typeof part?.$number === "string") return Number(part.$number);
    if (typeof part?.$array !== "string") return part;
    // Arrays follow one another, so a small text cannot ask for much memory.
    if (
      !Object.hasOwn(ARRAYS, part.$array) ||
      part.from !== used ||
      !(part.to >= used && start + part.to <= bytes.length)
    ) {
      throw new Error("an array lies outside its record");
    }
    used = part.to;
    return new ARRAYS[part.$array as Kind](
      new Uint8Array(bytes.subarray(start + part.from, start + part.to)).buffer,
    );
  });
}
