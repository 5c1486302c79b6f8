/** The header of a SAS transport file, versions 5 and 8 (SAS technical note TS-140). */
import { InputError } from "../../data/errors.js";
import { headOf } from "../bytes.js";
import type { Bytes } from "../source.js";
import { decodeText } from "../text/cells.js";

/** The file is a series of records of this many bytes. */
export const RECORD = 80;
/** Every record of the header that opens a section starts so. */
export const SECTION = "HEADER RECORD*******";

/** The records before the first variable's description. */
const OPENING_RECORDS = 8;
/** A variable of version 8 may add a name, a label and two formats of this size. */
const MOST_LABEL_BYTES = 512;

export interface Variable {
  name: string;
  kind: "text" | "number" | "date" | "datetime" | "time";
  /** Its bytes within a row. */
  offset: number;
  length: number;
}

export interface XptHeader {
  variables: Variable[];
  rowBytes: number;
  /** The byte at which the rows start. */
  start: number;
}

/** Only a number's display format says that it is a date or a time. */
const FORMATS: [RegExp, Variable["kind"]][] = [
  [
    /^(DATETIME|DATEAMPM|MDYAMPM|NLDATM|[BE]8601D[NTZ]|IS8601D[NTZ])/,
    "datetime",
  ],
  [/^(TIME|TOD|HHMM|NLTIME|[BE]8601TM|IS8601TM)/, "time"],
  [
    /^(DATE|DDMMYY|MMDDYY|YYMMDD|MONYY|WEEKDAT|WORDDAT|NLDATE|[BE]8601DA|IS8601DA)/,
    "date",
  ],
];

export function textAt(bytes: Uint8Array, at: number, length: number): string {
  return decodeText(bytes.subarray(at, at + length))
    .replace(/\0[^]*/, "")
    .trim();
}

function variableIn(description: Uint8Array, isVersion8: boolean): Variable {
  const view = new DataView(description.buffer, description.byteOffset);
  const format = textAt(description, 56, 8).toUpperCase();
  return {
    name:
      (isVersion8 && textAt(description, 88, 32)) || textAt(description, 8, 8),
    kind:
      view.getUint16(0) === 2
        ? "text"
        : (FORMATS.find(([names]) => names.test(format))?.[1] ?? "number"),
    offset: view.getUint32(84),
    length: view.getUint16(4),
  };
}

export function brokenXpt(name: string, detail: string): InputError {
  return new InputError(
    `${name} is truncated or damaged: it cannot be read as a SAS transport file (${detail}).`,
  );
}

export async function readXptHeader(file: Bytes): Promise<XptHeader> {
  const opening = await headOf(file, OPENING_RECORDS * RECORD);
  const isVersion8 = textAt(opening, SECTION.length, 8) === "LIBV8";
  const size = Number(textAt(opening, 3 * RECORD + 74, 4));
  const count = Number(textAt(opening, 7 * RECORD + 48, 10));
  // A description has 140 bytes, or 136 from VAX/VMS.
  if (![136, 140].includes(size) || !Number.isInteger(count) || count < 1)
    throw brokenXpt(file.name, "its header lists no variables");
  const first = OPENING_RECORDS * RECORD;
  const end =
    first + RECORD * Math.ceil((Math.min(count, 1e5) * size) / RECORD);
  const head = await headOf(
    file,
    end + 3 * RECORD + Math.min(count, 1e5) * MOST_LABEL_BYTES,
  );
  let at = end;
  while (at < head.length && !textAt(head, at, 28).startsWith(`${SECTION}OBS`))
    at += RECORD;
  if (at + RECORD > head.length || count > 1e5)
    throw brokenXpt(file.name, "its header does not end");

  const variables = Array.from({ length: count }, (_, k) =>
    variableIn(head.subarray(first + k * size), isVersion8),
  );
  const rowBytes = variables.reduce((total, { length }) => total + length, 0);
  const odd = variables.find(
    ({ kind, offset, length }) =>
      offset + length > rowBytes ||
      (kind !== "text" && (length < 2 || length > 8)),
  );
  if (odd || rowBytes === 0)
    throw brokenXpt(file.name, `variable ${odd?.name ?? 1} has no valid place`);
  return { variables, rowBytes, start: at + RECORD };
}
