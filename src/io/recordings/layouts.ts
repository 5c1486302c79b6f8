/** The layouts of cohorts and tools, told by their columns, so that they need no flags. */
import { InputError, listSome } from "../../data/errors.js";
import { stemOf } from "../folder.js";
import { eachFile } from "../open.js";
import { warn } from "../options.js";
import type { CurveOptions } from "../curve-layouts.js";
import type { Rows } from "../rows.js";
import type { Source } from "../source.js";
import { timeColumns } from "../time/column.js";
import { timedColumns } from "../wide-curves.js";
import { biobankColumn } from "./biobank.js";
import { firstColumn, hasColumns, hasUsualValues, idByName } from "./names.js";
import { hasNamedZones, USUAL_VALUES } from "./signals.js";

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
  return hasUsualValues(rows) || !hasTimes
    ? undefined
    : rows.names[firstColumn(rows, ...USUAL_VALUES)];
}

/** Unless its layout has its own ids, a file of a folder keeps its name as its id. */
function impliedId(rows: Rows, hasOwnValues: boolean): string | undefined {
  const isCohort = rows.names.some((name) =>
    /^(PAX|linetime$|MIN_?0*1$)/i.test(name),
  );
  if (hasColumns(rows, "id") || (rows.subject && !isCohort)) return undefined;
  const cohort = firstColumn(rows, "SEQN", "mesaid");
  return rows.names[cohort < 0 && hasOwnValues ? idByName(rows) : cohort];
}

function recognise(rows: Rows, given: CurveOptions): Recognised {
  const time = given.time ?? impliedTime(rows);
  const hasTimes = time !== undefined || timeColumns(rows).length > 0;
  const value =
    given.value ?? (given.wide ? undefined : impliedValue(rows, hasTimes));
  const hasOwnValues = value !== given.value;
  const id = given.id ?? impliedId(rows, hasOwnValues);
  // Any other table that is one subject has the id 1.
  const isNamedByFile =
    biobankColumn(rows) >= 0 || hasNamedZones(rows) || (hasOwnValues && !id);
  const subject = rows.subject ?? (isNamedByFile ? rows.stem : undefined);
  return { rows: { ...rows, subject }, options: { ...given, id, time, value } };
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
