/** Arrow IPC files and streams, and Feather 2. */
import {
  compressionRegistry,
  CompressionType,
  DataType,
  tableFromIPC,
} from "apache-arrow";
import { decompress as unzstd } from "fzstd";
import { decompress as unlz4 } from "lz4js";
import { damaged, startsWith, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS } from "../options.js";
import type { Bytes } from "../source.js";

export async function openArrow(file: Bytes): Promise<Columns> {
  const bytes = await wholeOf(file, LIMITS.binaryBytes);
  // Copies, because Arrow views its buffers at aligned offsets.
  compressionRegistry.set(CompressionType.LZ4_FRAME, {
    decode: (data) => Uint8Array.from(unlz4(data)),
  });
  compressionRegistry.set(CompressionType.ZSTD, {
    decode: (data) => unzstd(data).slice(),
  });
  try {
    const isFile = startsWith(bytes, "ARROW1");
    const ending = isFile ? "ARROW1" : "\0\0\0\0";
    if (
      bytes.length < 24 ||
      !startsWith(bytes.subarray(-ending.length), ending)
    )
      throw new Error("its end mark is missing");
    const { schema, batches } = tableFromIPC(bytes);
    const stamps: Columns["stamps"] = new Map();
    schema.fields.forEach(({ type }, c) => {
      if (DataType.isTimestamp(type))
        stamps.set(c, type.timezone ? "instant" : "wall");
      else if (DataType.isDate(type)) stamps.set(c, "wall");
    });
    const data = async function* (
      wanted: number[],
    ): AsyncIterable<ArrayLike<unknown>[]> {
      for (const batch of batches) {
        yield wanted.map((c) => {
          const column = batch.getChildAt(c)!;
          const { type } = column;
          if (DataType.isDecimal(type))
            return Array.from(
              column,
              (cell) => cell && Number(String(cell)) / 10 ** type.scale,
            );
          const isPlain =
            DataType.isInt(type) ||
            (DataType.isFloat(type) && type.precision > 0);
          return isPlain && column.nullCount === 0
            ? column.toArray()
            : [...column];
        });
      }
    };
    return {
      source: file.name,
      names: schema.fields.map(({ name }) => name),
      stamps,
      data,
    };
  } catch (error) {
    throw damaged(file.name, "Arrow", error);
  }
}
