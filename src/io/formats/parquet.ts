/** Parquet, read one row group at a time. */
import { parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import { InputError } from "../../data/errors.js";
import { checkFormatVersion } from "../../data/format-version.js";
import { inNode, nodeModule } from "../../runtime/platform.js";
import { damaged, withSlices } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS, type ReadOptions } from "../options.js";
import type { Bytes } from "../source.js";
import { gunzip, lz4Block, zstd } from "./codecs.js";
import { converted, stampsOf } from "./column-types.js";
import { checkPages } from "./parquet-pages.js";
import { parquetTypes } from "./parquet-types.js";

type Decompress = (input: Uint8Array, length: number) => Uint8Array;

const compressors: Record<string, Decompress> = {
  GZIP: gunzip,
  ZSTD: zstd,
  LZ4_RAW: lz4Block,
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

export async function openParquet(
  given: Bytes,
  options: ReadOptions,
): Promise<Columns> {
  const held = await withSlices(given);
  const { name, size, slice } = held;
  const file = {
    byteLength: size,
    slice: (start: number, end = size) => slice(start, Math.min(end, size)),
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
  const types = await parquetTypes(metadata, fields);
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
      for (const { meta_data: chunk } of group.columns)
        if (chunk && parts.has(chunk.path_in_schema[0]))
          await checkPages(held, chunk).catch(fail);
      let cellCount = 0;
      await parquetRead({
        file,
        metadata,
        columns,
        rowStart,
        rowEnd,
        compressors,
        parsers,
        onChunk({ columnName, columnData, rowStart: from }) {
          cellCount += columnData.length;
          const part = parts.get(columnName)!;
          for (let i = 0; i < columnData.length; i++)
            part[from - rowStart + i] = columnData[i];
        },
      }).catch(fail);
      if (cellCount < parts.size * (rowEnd - rowStart))
        fail(new Error("a column has too few rows"));
      yield wanted.map((c, k) => converted(parts.get(columns[k])!, types[c]));
      rowStart = rowEnd;
      options.onProgress?.({
        stage: "reading",
        done: rowEnd,
        total: Number(metadata.num_rows),
      });
    }
  }
  return {
    source: name,
    names: fields.map((field) => field.name),
    ...stampsOf(types),
    data,
  };
}
