/** Arrow IPC files and streams, and Feather 2. */
import {
  compressionRegistry,
  CompressionType,
  DataType,
  tableFromIPC,
  type Vector,
} from "apache-arrow";
import { InputError } from "../../data/errors.js";
import { damaged, startsWith, wholeOf } from "../bytes.js";
import type { Columns } from "../columns.js";
import { LIMITS } from "../options.js";
import type { Bytes } from "../source.js";
import { arrowType } from "./arrow-types.js";
import { lz4Frame, zstd } from "./codecs.js";
import { converted, stampsOf } from "./column-types.js";

function cellsOf(column: Vector): ArrayLike<unknown> {
  const { type } = column;
  const isPlain =
    DataType.isInt(type) || (DataType.isFloat(type) && type.precision > 0);
  return isPlain && column.nullCount === 0 ? column.toArray() : [...column];
}

function fault(name: string, error: unknown): Error {
  const type = /^Unrecognized type.*?: "?(\w+)/.exec(
    (error as Error)?.message,
  )?.[1];
  return type
    ? new InputError(
        `${name} has a column of a type that cannot be read (${type}). Save it with plain columns, or as Parquet.`,
      )
    : damaged(name, "Arrow", error);
}

export async function openArrow(file: Bytes): Promise<Columns> {
  const bytes = await wholeOf(file, LIMITS.binaryBytes);
  // Both give fresh buffers, which Arrow needs to view them at aligned offsets.
  compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: lz4Frame });
  compressionRegistry.set(CompressionType.ZSTD, { decode: zstd });
  try {
    const isFile = startsWith(bytes, "ARROW1");
    const ending = isFile ? "ARROW1" : "\0\0\0\0";
    if (
      bytes.length < 24 ||
      !startsWith(bytes.subarray(-ending.length), ending)
    )
      throw new Error("its end mark is missing");
    const { schema, batches } = tableFromIPC(bytes);
    const types = schema.fields.map(arrowType);
    return {
      source: file.name,
      names: schema.fields.map(({ name }) => name),
      ...stampsOf(types),
      async *data(wanted) {
        try {
          for (const batch of batches)
            yield wanted.map((c) =>
              converted(cellsOf(batch.getChildAt(c)!), types[c]),
            );
        } catch (error) {
          throw fault(file.name, error);
        }
      },
    };
  } catch (error) {
    throw fault(file.name, error);
  }
}
