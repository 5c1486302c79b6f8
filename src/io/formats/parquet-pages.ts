/** Checks the CRCs that a Parquet file's pages may carry. */
import type { ColumnMetaData } from "hyparquet";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { crc32 } from "../checksums.js";
import type { Bytes } from "../source.js";

export async function checkPages(
  file: Required<Bytes>,
  chunk: ColumnMetaData,
): Promise<void> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = Math.min(start + Number(chunk.total_compressed_size), file.size);
  const bytes = new Uint8Array(await file.slice(start, end));
  const reader = { view: new DataView(bytes.buffer), offset: 0 };
  while (reader.offset < bytes.length) {
    // Fields 3 and 4 of a PageHeader.
    const { field_3: size, field_4: crc } = deserializeTCompactProtocol(reader);
    // A writer gives all pages a CRC, or none.
    if (crc === undefined) return;
    const page = bytes.subarray(reader.offset, (reader.offset += size));
    if (!(size >= 0) || crc32(page) !== crc >>> 0)
      throw new Error(
        `a page of column ${chunk.path_in_schema[0]} does not match its checksum`,
      );
  }
}
