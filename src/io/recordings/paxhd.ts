/** NHANES 2011-14's header file, which says when each monitor started. */
import { InputError } from "../../data/errors.js";
import { requireColumn } from "../../data/table.js";
import { inNode, nodeModule } from "../../runtime/platform.js";
import { isDataFile, namesIn, stemOf } from "../folder.js";
import { eachFile } from "../open.js";
import type { ReadOptions } from "../options.js";
import { cellError, cellsOf, lineOf, type Rows } from "../rows.js";
import type { OneSource } from "../source.js";
import { splitTimeOfDay } from "../time/stamps.js";
import { codeNumber, codeText } from "./codes.js";
import { firstColumn } from "./names.js";
import { weekdayIn } from "./day-columns.js";

export interface Start {
  /** Since midnight. */
  seconds: number;
  weekday?: number;
}

export const START_WANTED = "a time of day such as 12:30:00";

/** From 12:30:00, or SAS's seconds since midnight. NaN for an empty cell. */
export function startSeconds(cell: string): number | undefined {
  const { date, time } = splitTimeOfDay(codeText(cell));
  const number = codeNumber(cell);
  if (Number.isNaN(number)) return NaN;
  const seconds = number ?? (date ? NaN : time / 1000);
  return seconds >= 0 && seconds < 86_400 ? seconds : undefined;
}

const nameOf = (file: OneSource): string =>
  typeof file === "string" ? file : ((file as File).name ?? "");

/** The letter of the survey cycle, as in PAXMIN_H. */
const cycleOf = (stem: string): string | undefined =>
  /pax(?:min|hd)_([a-z])(?![a-z])/i.exec(stem)?.[1].toUpperCase();

/** The one named as the minutes are; or else all that are of no other cycle. */
function headersAmong(files: readonly OneSource[], own: string): OneSource[] {
  const stem = (file: OneSource): string => stemOf(nameOf(file)).toLowerCase();
  const headers = files.filter(
    (file) => stem(file).includes("paxhd") && isDataFile(nameOf(file)),
  );
  const twin = stem(own).replace("paxmin", "paxhd");
  const named = headers.find((file) => stem(file) === twin);
  const cycle = cycleOf(twin);
  return named
    ? [named]
    : headers.filter(
        (file) => !cycle || (cycleOf(stem(file)) ?? cycle) === cycle,
      );
}

function findHeaders({ source, given = [] }: Rows): OneSource[] {
  const listed = headersAmong(given, source);
  if (!inNode || source === "-" || !given.includes(source)) return listed;
  const path = nodeModule("path");
  const folder = path.dirname(source);
  const beside = namesIn(folder).map((name) => path.join(folder, name));
  const own = listed.filter((file) => path.dirname(nameOf(file)) === folder);
  if (listed.length > 0) return own.length > 0 ? own : listed;
  return headersAmong(beside, source);
}

/** Some tools write SEQN as 73557.0. */
const keyOf = (id: string): string => String(codeNumber(id) ?? id);

async function addStarts(
  rows: Rows,
  starts: Map<string, Start>,
): Promise<void> {
  const clock = requireColumn(rows, "PAXFTIME");
  const id = requireColumn(
    rows,
    rows.names[firstColumn(rows, "SEQN", "id")] ?? "SEQN",
  );
  const texts = [id, clock, firstColumn(rows, "PAXFDAY")].filter((c) => c >= 0);
  for await (const batch of rows.scan({ texts, numbers: [] })) {
    const [ids, clocks, days] = batch.texts.map(cellsOf);
    ids.forEach((subject, row) => {
      const seconds = startSeconds(clocks[row]);
      const fail = (problem: string): never => {
        throw cellError(rows, lineOf(batch, row), clock, problem);
      };
      if (seconds === undefined)
        return fail(`"${clocks[row].slice(0, 40)}" is not ${START_WANTED}`);
      // People without a recording are listed too.
      if (Number.isNaN(seconds)) return;
      if ((starts.get(keyOf(subject))?.seconds ?? seconds) !== seconds)
        fail(`subject ${subject} has a second start. Check --paxhd`);
      const weekday = weekdayIn(days?.[row] ?? "", true) || undefined;
      starts.set(keyOf(subject), { seconds, weekday });
    });
  }
}

/** Gives a subject's start, from the header file of these minutes. */
export async function readStarts(
  minutes: Rows,
  options: ReadOptions,
): Promise<(id: string) => Start> {
  const { paxhd, signal, onWarning, onOpen } = options;
  const files = paxhd ? [paxhd] : findHeaders(minutes);
  if (files.length === 0)
    throw new InputError(
      `${minutes.source} holds NHANES minutes, whose clock times need PAXFTIME from the header file PAXHD of the same cycle. Put that beside it, or name it with --paxhd.`,
    );
  const starts = new Map<string, Start>();
  const sources: string[] = [];
  for (const file of files)
    for await (const rows of eachFile(file, { signal, onWarning, onOpen })) {
      sources.push(rows.source);
      await addStarts(rows, starts);
    }
  return (id) => {
    const start = starts.get(keyOf(id));
    if (start) return start;
    throw new InputError(
      `${sources.join(", ")} has no start time (PAXFTIME) for subject ${id} of ${minutes.source}. Give the header file of the same cycle, with --paxhd if it lies elsewhere.`,
    );
  };
}
