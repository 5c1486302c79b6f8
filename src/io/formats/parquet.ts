/** Parquet, read one row group at a time. */
import { gunzipSync } from "fflate";
import { decompress as unzstd } from "fzstd";
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { decompressBlock } from "lz4js";
import { InputError } from "../../data/errors.js";
import { checkFormatVersion } from "../../data/format-version.js";
import { inNode, nodeModule } from "../../runtime/platform.js";
import { damaged, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS, type ReadOptions } from "../options.js";
import { type Bytes, fromBlob } from "../source.js";

type Decompress = (input: Uint8Array, length: number) => Uint8Array;

const compressors: Record<string, Decompress> = {
  GZIP: (input, length) => gunzipSync(input, { out: new Uint8Array(length) }),
  ZSTD: (input, length) => unzstd(input, new Uint8Array(length)),
  LZ4_RAW(input, length) {
    const output = new Uint8Array(length);
    if (decompressBlock(input, output, 0, input.length, 0) !== length)
      throw new Error("a page has the wrong length");
    return output;
  },
  // Browsers have no Brotli decoder to call.
  ...(inNode && {
    BROTLI: (input, length) =>
      new Uint8Array(
        nodeModule("zlib").brotliDecompressSync(input, {
          maxOutputLength: length || 1,
        }),
      ),
  }),
};
const CODECS = ["UNCOMPRESSED", "SNAPPY", ...Object.keys(compressors)];

const parsers = {
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (micros: bigint) => Number(micros) / 1000,
  timestampFromNanoseconds: (nanos: bigint) => Number(nanos / 1000n) / 1000,
  dateFromDays: (days: number) => days * 86_400_000,
};

function stampKind({
  type,
  logical_type: logical,
  converted_type: converted,
}: SchemaElement): "instant" | "wall" | undefined {
  if (logical?.type === "TIMESTAMP")
    return logical.isAdjustedToUTC ? "instant" : "wall";
  if (type === "INT96" || converted?.startsWith("TIMESTAMP")) return "instant";
  return converted === "DATE" ? "wall" : undefined;
}

export async function openParquet(
  given: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const { name, size, slice } = given.slice
    ? given
    : fromBlob(
        given.name,
        new Blob([await wholeOf(given, LIMITS.binaryBytes)]),
      );
  const file = {
    byteLength: size,
    slice: (start: number, end = size) => slice!(start, Math.min(end, size)),
  };
  const fail = (error: unknown): never => {
    throw damaged(name, "Parquet", error);
  };
  const metadata = await parquetMetadataAsync(file, { parsers }).catch(fail);
  const ours = metadata.key_value_metadata?.find(
    ({ key }) => key === "warpstat.formatVersion",
  );
  checkFormatVersion(name, { formatVersion: ours?.value });
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  for (const group of metadata.row_groups) {
    if (group.total_byte_size > LIMITS.binaryBytes || group.num_rows > 2 ** 26)
      throw new InputError(
        `${name} has a row group over the limit of 2 GB or 67 million rows. Save it with smaller row groups.`,
      );
    const codec = group.columns
      .map(({ meta_data }) => meta_data?.codec)
      .find((used) => used && !CODECS.includes(used));
    if (codec)
      throw new InputError(
        `${name} is compressed with ${codec}. Save it with Snappy, zstd or gzip.`,
      );
  }

  async function* data(wanted: number[]): AsyncIterable<ArrayLike<unknown>[]> {
    const columns = wanted.map((c) => fields[c].name);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const parts = new Map(
        columns.map((column) => [
          column,
          new Array<unknown>(rowEnd - rowStart),
        ]),
      );
      await parquetRead({
        file,
        metadata,
        columns,
        rowStart,
        rowEnd,
        compressors,
        parsers,
        onChunk({ columnName, columnData, rowStart: from }) {
          const part = parts.get(columnName)!;
          for (let i = 0; i < columnData.length; i++)
            part[from - rowStart + i] = columnData[i];
        },
      }).catch(fail);
      yield columns.map((column) => parts.get(column)!);
      rowStart = rowEnd;
      options.onProgress?.({
        stage: "reading",
        done: rowEnd,
        total: Number(metadata.num_rows),
      });
    }
  }
  const stamps: Columns["stamps"] = new Map();
  fields.map(stampKind).forEach((kind, c) => kind && stamps.set(c, kind));
  return {
    source: name,
    names: fields.map((field) => field.name),
    stamps,
    data,
  };
}
