/** The layouts of cohorts and tools, told by their columns, so that they need no flags. */
import { InputError, listSome } from "../../data/errors.js";
import { signOfName } from "../../data/join/id-signs.js";
import type { SubjectChoice } from "../../data/subject-choice.js";
import { stemOf } from "../folder.js";
import { eachFile } from "../open.js";
import { warn } from "../options.js";
import {
  type CurveOptions,
  hasTimesAsNames,
  idColumn,
} from "../curve-layouts.js";
import type { Rows } from "../rows.js";
import type { Source } from "../source.js";
import { besideRowIds, findSubjects, tallyIds } from "../subject-column.js";
import { timeColumns } from "../time/column.js";
import { timedColumns } from "../wide-curves.js";
import { biobankColumn } from "./biobank.js";
import { findDayTable } from "./day-table.js";
import { firstColumn, hasColumns, hasUsualValues, idByName } from "./names.js";
import { hasNamedZones, USUAL_VALUES } from "./signals.js";

/** A file, and the options with the columns that its layout implies. */
export interface Recognised {
  rows: Rows;
  options: CurveOptions;
  subjects: SubjectChoice;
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

/** NHANES' and MESA's files name their subjects, also in a folder. */
function cohortId(rows: Rows): number {
  const isCohort = rows.names.some((name) =>
    /^(PAX|linetime$|MIN_?0*1$)/i.test(name),
  );
  return isCohort ? firstColumn(rows, "SEQN", "mesaid") : -1;
}

/** In a wide table, a column that names each row is the id because it never repeats. */
async function wideId(rows: Rows): Promise<SubjectChoice> {
  const found = (await tallyIds(rows)).find(
    ({ name, singles, rows: count }) =>
      signOfName(name) === "subject id" && count > 0 && singles === count,
  );
  return found
    ? { column: found.column, why: "it names each row" }
    : { column: -1, why: "no column names each row" };
}

async function subjectsOf(
  rows: Rows,
  options: CurveOptions,
  hasTimes: boolean,
): Promise<SubjectChoice> {
  const { id, wide, wear = "", notWorn = "" } = options;
  // A companion of the recordings, such as PAXHD, lacks the times that are named.
  const times = options.time
    ? [...new Set([options.time, ...options.time.split(",")])]
        .map((name) => firstColumn(rows, name))
        .filter((c) => c >= 0)
    : timeColumns(rows);
  const values = options.value ?? ["value", "activity", "x", "y", "z"];
  const named = [times.map((c) => rows.names[c]), values, wear, notWorn].flat();
  const column = idColumn(rows, options);
  if (column >= 0 && id) return { column, why: "--id names it" };
  if (column >= 0) {
    const isLong = hasTimes && !wide && (options.value || hasUsualValues(rows));
    const other = isLong ? await besideRowIds(rows, named) : undefined;
    return other ?? { column, why: "it is called id" };
  }
  if (id !== undefined)
    return {
      column,
      why: rows.subject ? "each file is a subject" : "--id is none",
    };
  if (cohortId(rows) >= 0)
    return { column: cohortId(rows), why: "it is the cohort's id" };
  if (hasTimes && wide) return { column, why: "each column is a subject" };
  const days = findDayTable(rows, -1, options);
  if (days && days.id >= 0)
    return idByName(rows) >= 0
      ? { column: days.id, why: "it is named like ids" }
      : { column: days.id, why: "it is the first that serves nothing else" };
  if (!hasTimes && !rows.subject && hasTimesAsNames(rows, options))
    return wideId(rows);
  // A tool's own columns, such as GGIR's class_id, are no sign of pooled subjects.
  const isKnown = Boolean(rows.isDevice || options.isValueImplied);
  return findSubjects(rows, { named, times, isKnown });
}

async function recognise(rows: Rows, given: CurveOptions): Promise<Recognised> {
  const time = given.time ?? impliedTime(rows);
  const hasTimes = time !== undefined || timeColumns(rows).length > 0;
  const value =
    given.value ?? (given.wide ? undefined : impliedValue(rows, hasTimes));
  const hasOwnValues = value !== given.value;
  const options = { ...given, time, value, isValueImplied: hasOwnValues };
  const subjects = await subjectsOf(rows, options, hasTimes);
  const id = rows.names[subjects.column] ?? given.id;
  // Any other table that is one subject has the id 1.
  const isNamedByFile =
    biobankColumn(rows) >= 0 ||
    hasNamedZones(rows) ||
    (hasOwnValues && subjects.column < 0);
  const subject = rows.subject ?? (isNamedByFile ? rows.stem : undefined);
  return { rows: { ...rows, subject }, options: { ...options, id }, subjects };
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
  for await (const rows of eachFile(source, { ...options, reads: "curves" })) {
    const file = await recognise(rows, options);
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
