/** Writes simulated NHANES 2011-14 files, one person at a time. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { xptHeader, xptPadding, xptRows } from "./xpt.js";

export interface Person {
  id: number;
  /** PAXFTIME, such as "12:30:00". */
  start: string;
  /** Of the first day, as NHANES counts: 1 (the default) is Sunday. */
  weekday?: number;
  /** PAXMTSM for each minute; -0.01 is the missing code. */
  values: ArrayLike<number>;
  /** PAXPREDM: 1 awake (the default), 2 asleep, 3 not worn, 4 unknown. */
  predictions?: ArrayLike<number>;
  /** PAXQFM: the count of quality flags (0). */
  flags?: ArrayLike<number>;
  /** PAXSSNMP (4800 a minute). */
  samples?: ArrayLike<number>;
}

const text = (name, length = 1) => ({ name, length, isText: true });
const numbers = (...names) => names.map((name) => ({ name }));

/** As in the codebook, with day numbers and codes stored as text. */
const MINUTES = [
  ...numbers("SEQN"),
  text("PAXDAYM"),
  text("PAXDAYWM"),
  ...numbers("PAXSSNMP", "PAXTSM", "PAXAISMM", "PAXMTSM"),
  ...numbers("PAXMXM", "PAXMYM", "PAXMZM"),
  text("PAXPREDM"),
  text("PAXTRANM"),
  ...numbers("PAXLXMM", "PAXLXSDM", "PAXQFM"),
  text("PAXFLGSM", 4),
];
const HEADER = [...numbers("SEQN"), text("PAXFDAY"), text("PAXFTIME", 8)];

function minuteCells(person: Person) {
  const {
    id,
    start,
    weekday = 1,
    values,
    predictions,
    flags,
    samples,
  } = person;
  const [hours, minutes] = start.split(":").map(Number);
  const day = (i) => Math.floor((60 * hours + minutes + i) / 1440);
  const axis = (i) =>
    values[i] < 0 ? -0.01 : Math.round(333 * values[i]) / 1000;
  const cells = {
    SEQN: () => id,
    PAXDAYM: (i) => Math.min(9, day(i) + 1),
    PAXDAYWM: (i) => ((weekday - 1 + day(i)) % 7) + 1,
    PAXSSNMP: (i) => samples?.[i] ?? 4800 * i,
    PAXTSM: () => 60,
    PAXMTSM: (i) => values[i],
    PAXMXM: axis,
    PAXMYM: axis,
    PAXMZM: axis,
    PAXPREDM: (i) => predictions?.[i] ?? 1,
    PAXQFM: (i) => flags?.[i] ?? 0,
    PAXFLGSM: (i) => (flags?.[i] ? "A" : ""),
  };
  return MINUTES.map(({ name }) => cells[name] ?? (() => 0));
}

function openTable(path, columns) {
  const isXpt = path.endsWith(".xpt");
  const file = openSync(path, "w");
  let written = 0;
  const write = (piece) => {
    writeFileSync(file, piece);
    written += piece.length;
  };
  write(isXpt ? xptHeader(columns) : `${columns.map(({ name }) => name)}\n`);
  return {
    add(count, cells) {
      if (isXpt) return write(xptRows(columns, count, cells));
      const line = (_, row) => `${cells.map((cell) => cell(row))}\n`;
      write(Array.from({ length: count }, line).join(""));
    },
    close() {
      if (isXpt) write(xptPadding(written));
      closeSync(file);
    },
  };
}

/** Writes PAXMIN_H and PAXHD_H. With a generator of people, memory stays small. */
export function writePaxmin(
  folder: string,
  people: Iterable<Person>,
  { format = "xpt", cycle = "H" } = {},
) {
  const [paxmin, paxhd] = ["PAXMIN", "PAXHD"].map((name) =>
    join(folder, `${name}_${cycle}.${format}`),
  );
  const [minutes, header] = [
    openTable(paxmin, MINUTES),
    openTable(paxhd, HEADER),
  ];
  for (const person of people) {
    const { id, weekday = 1, start, values } = person;
    minutes.add(values.length, minuteCells(person));
    header.add(1, [() => id, () => weekday, () => start]);
  }
  minutes.close();
  header.close();
  return { paxmin, paxhd };
}
