/** Tables as Parquet, written one row group at a time. */
import {
  ByteWriter,
  ParquetWriter,
  type SchemaElement,
} from "hyparquet-writer";
import { InputError } from "../../data/errors.js";
import { FORMAT_VERSION } from "../../data/format-version.js";
import { cellToText, type TableRows } from "../format.js";

const GROUP_ROWS = 2 ** 17;

type Row = Record<string, unknown>;

function* groupsOf(rows: TableRows): Iterable<Row[]> {
  let group: Row[] = [];
  for (const row of rows) {
    if (group.push(row as Row) < GROUP_ROWS) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

/** A column's type is that of its cells in the first group. */
function fieldOf(name: string, rows: Row[]): SchemaElement {
  const kinds = new Set(
    rows
      .map((row) => row[name])
      .flatMap((cell) =>
        cell === null || cell === undefined ? [] : [typeof cell],
      ),
  );
  const [kind = "number"] = kinds;
  const field = { name, repetition_type: "OPTIONAL" } as const;
  if (kinds.size > 1 || (kind !== "number" && kind !== "boolean"))
    return { ...field, type: "BYTE_ARRAY", converted_type: "UTF8" };
  return { ...field, type: kind === "number" ? "DOUBLE" : "BOOLEAN" };
}

function encode(cell: unknown, { name, type }: SchemaElement): unknown {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return null;
  if (type === "BYTE_ARRAY") return cellToText(cell);
  if (typeof cell === (type === "DOUBLE" ? "number" : "boolean")) return cell;
  throw new InputError(
    `Column ${name} changes its type, which Parquet cannot hold. Write CSV instead.`,
  );
}

export function* toParquet(rows: TableRows): Iterable<Uint8Array> {
  const writer = new ByteWriter();
  const kvMetadata = [
    { key: "warpstat.formatVersion", value: String(FORMAT_VERSION) },
  ];
  const start = (fields: SchemaElement[]): ParquetWriter =>
    new ParquetWriter({
      writer,
      kvMetadata,
      schema: [{ name: "root", num_children: fields.length }, ...fields],
    });
  // The writer's offset runs on when its buffer is emptied.
  const drain = (): Uint8Array => {
    const bytes = new Uint8Array(writer.getBuffer());
    writer.index = 0;
    return bytes;
  };
  let fields: SchemaElement[] | undefined;
  let file: ParquetWriter | undefined;
  for (const group of groupsOf(rows)) {
    fields ??= Object.keys(group[0]).map((name) => fieldOf(name, group));
    file ??= start(fields);
    const columnData = fields.map((field) => ({
      name: field.name,
      data: group.map((row) => encode(row[field.name], field)),
    }));
    file.write({ columnData, rowGroupSize: GROUP_ROWS });
    yield drain();
  }
  (file ?? start([])).finish();
  yield drain();
}
