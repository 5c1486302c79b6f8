/** The layouts of cohorts and tools, told by their columns, so that they need no flags. */
import { InputError, listSome } from "../../data/errors.js";
import { findColumn } from "../../data/table.js";
import { stemOf } from "../folder.js";
import { eachFile } from "../open.js";
import { warn } from "../options.js";
import type { CurveOptions } from "../read-curves.js";
import type { Rows } from "../rows.js";
import type { Source } from "../source.js";
import { timeColumns } from "../time/column.js";
import { timedColumns } from "../wide-curves.js";
import { biobankColumn } from "./biobank.js";
import { firstColumn, hasColumns } from "./codes.js";
import { isOxford, USUAL_VALUES } from "./signals.js";

/** A file, and the options with the columns that its layout implies. */
export interface Recognised {
  rows: Rows;
  options: CurveOptions;
}

function impliedTime(rows: Rows): string | undefined {
  const [usual] = timeColumns(rows);
  // GGIR may write part 5's stamps in UTC. Its Unix times draw the warning for that.
  const isUtc = /Z$/.test(rows.sample?.[0]?.[usual] ?? "");
  if (isUtc && hasColumns(rows, "timenum")) return "timenum";
  if (usual !== undefined && !/^date$/i.test(rows.names[usual]))
    return undefined;
  const names = ["PAXSSNMP", "PAXN", "linetime", "timenum"];
  return rows.names[firstColumn(rows, ...names)];
}

function impliedValue(rows: Rows, hasTimes: boolean): string | undefined {
  if (biobankColumn(rows) >= 0) return rows.names[biobankColumn(rows)];
  const hasUsual =
    firstColumn(rows, "value", "activity") >= 0 ||
    ["x", "y", "z"].filter((name) => hasColumns(rows, name)).length > 1;
  return hasUsual || !hasTimes
    ? undefined
    : rows.names[firstColumn(rows, ...USUAL_VALUES)];
}

function recognise(rows: Rows, given: CurveOptions): Recognised {
  const time = given.time ?? impliedTime(rows);
  const hasTimes = time !== undefined || timeColumns(rows).length > 0;
  const implied = given.wide ? undefined : impliedValue(rows, hasTimes);
  // Elsewhere, a file of a folder keeps its name as its id.
  const isCohort = rows.names.some((name) =>
    /^(PAX|linetime$|MIN_?0*1$)/i.test(name),
  );
  const id =
    hasColumns(rows, "id") || (rows.subject && !isCohort)
      ? undefined
      : rows.names[firstColumn(rows, "SEQN", "mesaid")];
  // A table that is one subject by the usual columns has the id 1.
  const isNamedByFile =
    biobankColumn(rows) >= 0 ||
    (isOxford(rows) &&
      /]$/.test(rows.sample?.[0]?.[findColumn(rows.names, "time")] ?? "")) ||
    (implied !== undefined && !given.value && !given.id);
  return {
    rows: isNamedByFile
      ? { ...rows, subject: rows.subject ?? rows.stem }
      : rows,
    options: {
      ...given,
      id: given.id ?? id,
      time,
      value: given.value ?? implied,
    },
  };
}

/** A table of NHANES that holds no recordings, such as PAXHD or DEMO. */
function isCompanion({ rows, options }: Recognised): boolean {
  const { time = "" } = options;
  return (
    firstColumn(rows, "SEQN", "PAXFTIME") >= 0 &&
    timeColumns(rows).length === 0 &&
    time.split(",").every((name) => !name || !hasColumns(rows, name)) &&
    // Questionnaires have families such as DMD140, but not mostly of one.
    2 * timedColumns(rows, -1).length < rows.names.length &&
    !options.wide
  );
}

/** The files of a source that may hold curves. */
export async function* eachRecognised(
  source: Source,
  options: CurveOptions,
): AsyncIterable<Recognised> {
  const skipped: string[] = [];
  let count = 0;
  for await (const rows of eachFile(source, options)) {
    const file = recognise(rows, options);
    if (rows.given!.length > 1 && isCompanion(file)) skipped.push(rows.source);
    else if (++count) yield file;
  }
  if (count === 0)
    throw new InputError(
      `${listSome(skipped)} hold no recordings. Give PAXMIN or PAXRAW, or name the times with --time.`,
    );
  const others = skipped.filter((name) => !/paxhd/i.test(stemOf(name)));
  if (others.length > 0)
    warn(options, `Not read as recordings: ${listSome(others)}.`);
}
