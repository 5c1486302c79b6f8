/** How each of Parquet's types is read, with what Arrow and pandas note beside them. */
import type { FileMetaData, SchemaElement } from "hyparquet";
import { viewOf } from "../checksums.js";
import {
  type ColumnType,
  counted,
  intervalOf,
  isCoded,
  PER_SECOND,
  type TimeUnit,
  unreadableType,
  zoneOf,
} from "./column-types.js";

/** Parquet has no type for durations, and no place for a zone. */
interface Note {
  duration?: TimeUnit;
  /** Null for timestamps that are known to have none. */
  zone?: string | null;
  extension?: string;
}

type Notes = Map<string, Note>;

interface PandasColumn {
  name: string;
  field_name?: string;
  numpy_type?: string;
  metadata?: { timezone?: string };
}

function pandasNotes(json: string): Notes {
  const columns: PandasColumn[] = JSON.parse(json).columns;
  return new Map(
    columns.map(({ name, field_name, numpy_type = "", metadata }) => {
      const unit = /^timedelta64\[(\w+)\]/.exec(numpy_type)?.[1] ?? "";
      const note = {
        duration: unit in PER_SECOND ? (unit as TimeUnit) : undefined,
        zone:
          metadata?.timezone ??
          /^datetime64\[\w+, (.+)\]$/.exec(numpy_type)?.[1],
        extension: numpy_type.startsWith("period")
          ? "pandas.period"
          : undefined,
      };
      return [field_name ?? name, note];
    }),
  );
}

async function arrowNotes(base64: string): Promise<Notes> {
  const { DataType, tableFromIPC } = await import("apache-arrow");
  const { ARROW_UNITS, valueType } = await import("./arrow-types.js");
  const { schema } = tableFromIPC(
    Uint8Array.from(atob(base64), (mark) => mark.charCodeAt(0)),
  );
  return new Map(
    schema.fields.map((field) => {
      const type = valueType(field);
      const note = {
        duration: DataType.isDuration(type)
          ? ARROW_UNITS[type.unit]
          : undefined,
        zone: DataType.isTimestamp(type) ? type.timezone || null : undefined,
        extension: field.metadata.get("ARROW:extension:name"),
      };
      return [field.name, note];
    }),
  );
}

/** Arrow's notes outrank pandas'. Either may be absent, or of a kind that is not understood. */
async function notesOf({
  key_value_metadata: pairs = [],
}: FileMetaData): Promise<Notes> {
  const readers = { "ARROW:schema": arrowNotes, pandas: pandasNotes };
  for (const [key, read] of Object.entries(readers)) {
    const text = pairs.find((pair) => pair.key === key)?.value;
    const notes =
      text && (await (async () => read(text))().catch(() => undefined));
    if (notes) return notes;
  }
  return new Map();
}

const UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;

function fromInterval(bytes: Uint8Array): unknown {
  const [months, days, milliseconds] = [0, 4, 8].map((at) =>
    viewOf(bytes).getUint32(at, true),
  );
  return intervalOf(months, days, milliseconds);
}

function typeOf(element: SchemaElement, note: Note = {}): ColumnType {
  const { type, logical_type: logical, converted_type: old } = element;
  if (isCoded(note.extension)) return unreadableType(note.extension!);
  if (element.num_children || element.repetition_type === "REPEATED")
    return unreadableType(logical?.type ?? old ?? "nested");
  if (
    logical?.type === "TIMESTAMP" ||
    type === "INT96" ||
    old?.startsWith("TIMESTAMP")
  ) {
    const isInstant =
      logical?.type === "TIMESTAMP"
        ? logical.isAdjustedToUTC
        : note.zone !== null;
    return isInstant
      ? { kind: "instant", zone: zoneOf(note.zone) }
      : { kind: "wall" };
  }
  if (old === "DATE") return { kind: "wall" };
  const clockUnit =
    logical?.type === "TIME"
      ? logical.unit
      : /^TIME_(\w+)/.exec(old ?? "")?.[1];
  if (clockUnit)
    return counted(
      note.duration ? "duration" : "time",
      UNITS[clockUnit as keyof typeof UNITS],
    );
  if (note.duration) return counted("duration", note.duration);
  if (old === "INTERVAL") return { kind: "duration", convert: fromInterval };
  if (
    old === "BSON" ||
    logical?.type === "GEOMETRY" ||
    logical?.type === "GEOGRAPHY"
  )
    return unreadableType(old ?? logical!.type);
  return {};
}

/** The decoder goes by the older annotations, which a writer may leave out. */
function annotate(element: SchemaElement): void {
  const { logical_type: logical } = element;
  if (logical?.type === "DATE") element.converted_type = "DATE";
  if (logical?.type !== "DECIMAL") return;
  element.converted_type = "DECIMAL";
  element.scale = logical.scale;
}

/** Also prepares the `fields` for the decoder. */
export async function parquetTypes(
  metadata: FileMetaData,
  fields: SchemaElement[],
): Promise<ColumnType[]> {
  const mayHaveNotes = fields.some(
    ({ type }) => type === "INT64" || type === "INT96",
  );
  const notes: Notes = mayHaveNotes ? await notesOf(metadata) : new Map();
  fields.forEach(annotate);
  const types = fields.map((field) => typeOf(field, notes.get(field.name)));
  // The decoder refuses these two, but gives their bytes if it is not told.
  for (const field of fields)
    if (field.converted_type === "INTERVAL" || field.converted_type === "BSON")
      delete field.converted_type;
  return types;
}
