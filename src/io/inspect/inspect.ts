/** Reads a file as the commands would, and tells how it went. */
import type { Curve } from "../../data/curves.js";
import { InputError, quoted } from "../../data/errors.js";
import type { Landmarks } from "../../data/landmarks.js";
import { flagName } from "../../data/options.js";
import { subjectIds } from "../../data/subject-ids.js";
import { findColumn, withIdColumn } from "../../data/table.js";
import { range } from "../../numerics/summaries.js";
import { timeChoice } from "../choices.js";
import type { CurveColumns, CurveOptions } from "../curve-layouts.js";
import { eachFile } from "../open.js";
import { CHOICES, type ReadOptions } from "../options.js";
import {
  readLandmarks,
  readMatrices,
  readSurfaces,
} from "../read-containers.js";
import { streamCurves } from "../read-curves.js";
import { streamTables } from "../read-table.js";
import { hasColumns } from "../recordings/names.js";
import { cellsOf, type Rows } from "../rows.js";
import type { Source } from "../source.js";
import { findTimes } from "../time/column.js";
import { commandsFor, type Kind } from "./suggestions.js";
import { Summariser } from "./summariser.js";
import type { FileInspection } from "./types.js";

const FIRST_ROWS = 5;
const SHOWN_COLUMNS = 12;

async function firstRowsOf(
  rows: Rows,
  names = rows.names,
): Promise<FileInspection["firstRows"]> {
  const texts = [...rows.names.keys()].slice(0, SHOWN_COLUMNS);
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    if (batch.count === 0) continue;
    const columns = batch.texts.map(cellsOf);
    return range(Math.min(FIRST_ROWS, batch.count)).map((row) =>
      Object.fromEntries(texts.map((c) => [names[c], columns[c][row]])),
    );
  }
  return [];
}

function firstPointsOf(curve?: Curve): FileInspection["firstPoints"] {
  if (!curve) return [];
  const { id, t, value, dimension } = curve;
  return range(Math.min(FIRST_ROWS, value.length / dimension)).map((i) => ({
    id,
    t: t[i] ?? null,
    value: Array.from(value.subarray(i * dimension, (i + 1) * dimension)),
  }));
}

function kindOf(rows: Rows): Kind {
  if (hasColumns(rows, "landmark")) return "landmarks";
  if (hasColumns(rows, "row", "col") || hasColumns(rows, "row", "column"))
    return "matrices";
  return hasColumns(rows, "t", "s", "value") ? "surfaces" : "curves";
}

/** As `lsq` and `bootstrap` take it. */
async function readAsTable(
  source: Source,
  options: CurveOptions,
  first: Rows,
): Promise<void> {
  const { listener, value, time } = options;
  const named = [value, time].flat();
  for await (const table of streamTables(source, options))
    subjectIds(withIdColumn(table, options.id), { ...options, named });
  const times = await findTimes(first, options).catch(() => undefined);
  if (times) listener?.choice(timeChoice(times, options));
  const [name] = [
    value ?? ["value", "y"].filter((x) => hasColumns(first, x)),
  ].flat();
  if (name)
    listener?.choice({
      role: "value",
      columns: [first.names[findColumn(first.names, name)] ?? name],
      why: value ? "--value names it" : "it has the usual name",
    });
}

const READERS: Record<
  Kind,
  (source: Source, options: CurveOptions, first: Rows) => Promise<unknown>
> = {
  curves: async (source, options) => {
    const curves = streamCurves(source, options)[Symbol.asyncIterator]();
    while (!(await curves.next()).done);
  },
  landmarks: readLandmarks,
  matrices: readMatrices,
  surfaces: readSurfaces,
  table: readAsTable,
};

/** The options that settle a reading, which a command needs too. */
const SETTLING = [
  "id",
  "time",
  "value",
  "wide",
  "timeZone",
  "separator",
  "encoding",
  "na",
  "skipLines",
  "sheet",
  "outline",
  "wear",
  "notWorn",
  ...Object.keys(CHOICES),
];

function flagsOf(options: CurveOptions): string[] {
  return Object.entries(options)
    .filter(
      ([key, value]) =>
        SETTLING.includes(key) && value !== undefined && value !== false,
    )
    .map(([key, value]) =>
      value === true
        ? flagName(key)
        : `${flagName(key)}=${quoted(String(value))}`,
    );
}

async function inspectAs(
  kind: Kind,
  source: Source,
  given: CurveOptions,
  first: Rows,
): Promise<FileInspection> {
  const listener = new Summariser(
    typeof source === "string" ? source : undefined,
  );
  const warnings = new Set<string>();
  const onWarning = (message: string): void => void warnings.add(message);
  const read = await READERS[kind](
    source,
    { ...given, listener, onWarning },
    first,
  );
  const summary = listener.summary()!;
  // Only all files together show that a first column without a header numbers the points.
  const isNumbered =
    kind === "landmarks" &&
    first.format.isHeaderless &&
    first.names.length > (read as Landmarks).dimension;
  if (isNumbered)
    summary.columns = ["number", ..."xyz"].slice(0, first.names.length);
  return {
    ...summary,
    firstRows: await firstRowsOf(
      listener.first!,
      isNumbered ? summary.columns : undefined,
    ),
    firstPoints: firstPointsOf(listener.firstCurve),
    commands: commandsFor(kind, summary, flagsOf(given)),
    warnings: [...warnings],
  };
}

async function firstFile(source: Source, options: ReadOptions): Promise<Rows> {
  const files = eachFile(source, { ...options, onWarning: () => undefined });
  return (await files[Symbol.asyncIterator]().next()).value;
}

/** The shape commands take specimens that no other does, such as points without a header. */
async function inspectSpecimens(
  source: Source,
  options: CurveOptions,
  complaint: InputError,
): Promise<FileInspection> {
  const first = await firstFile(source, { ...options, reads: "landmarks" });
  const found = await inspectAs("landmarks", source, options, first);
  if (!(found.subjects! > 1)) throw complaint;
  found.warnings.push(
    `It can be read as landmarks, but not as curves: ${complaint.message}`,
  );
  return found;
}

/**
 * How a file, or a folder, will be read: its format, the columns of ids, times and
 * values with the reasons, its subjects, epoch and gaps, and the commands that suit it.
 * What the readers warn of is in the result's `warnings`.
 */
export async function inspectFile(
  source: Source,
  options: CurveColumns & ReadOptions = {},
): Promise<FileInspection> {
  try {
    return await inspectTable(source, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return inspectSpecimens(source, options, error).catch(() => {
      throw error;
    });
  }
}

async function inspectTable(
  source: Source,
  options: CurveOptions,
): Promise<FileInspection> {
  const first = await firstFile(source, options);
  const kind = kindOf(first);
  try {
    return await inspectAs(kind, source, options, first);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // If it is not even a table, the first complaint is the more exact.
    const table = await inspectAs("table", source, options, first).catch(() => {
      throw error;
    });
    const isMeant = kind !== "curves" || table.time;
    if (isMeant)
      table.warnings.push(
        `It can be read as a table, but not as ${kind}: ${error.message}`,
      );
    return table;
  }
}
