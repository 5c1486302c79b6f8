/** What later versions of SPSS added to the dictionary: encodings, long names and long texts. */
import { type Cursor, rawText } from "./cursor.js";
import type { Decode } from "./labelled.js";
import type { Dictionary, SpssVariable } from "./spss-dictionary.js";

const SUBTYPES = {
  machine: 3,
  longNames: 13,
  veryLongTexts: 14,
  encoding: 20,
  textLabels: 21,
  textMissing: 22,
};

const CODE_PAGES: Record<number, string> = {
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  65001: "utf-8",
};

export function encodingOf({ extensions }: Dictionary): string | undefined {
  const named = extensions.get(SUBTYPES.encoding);
  if (named) return rawText(named.bytes).replace(/^CP(?=874|125)/i, "windows-");
  const machine = extensions.get(SUBTYPES.machine);
  const page = machine?.repeat(8, () => machine.int32())[7] ?? 0;
  if (page > 28590 && page < 28606) return `iso-8859-${page - 28590}`;
  // Old versions write 2 or 3 whatever the encoding, which names none.
  return CODE_PAGES[page] ?? `windows-${page}`;
}

const keyOf = (shortName: Uint8Array): string =>
  rawText(shortName).replace(/[ \0]+$/, "");

/** SHORT=value, with tabs between. A short name may end within a character, so it is not decoded. */
function pairsIn(record?: Cursor): Map<string, Uint8Array> {
  const pairs = new Map<string, Uint8Array>();
  if (!record) return pairs;
  for (const { 0: pair, 1: key, index } of rawText(record.bytes).matchAll(
    /([^\t=]+)=[^\t]*/g,
  ))
    pairs.set(
      key.replace(/ +$/, ""),
      record.bytes.subarray(index + key.length + 1, index + pair.length),
    );
  return pairs;
}

export interface WholeVariable extends SpssVariable {
  name: string;
  /** A text of over 255 bytes is stored as several variables. */
  segments: SpssVariable[];
}

/** Such a text has a segment for each 252 bytes, though each holds 255. */
const BYTES_PER_SEGMENT = 252;

/** Value labels and missing values of texts that are wider than a slot. */
function addTextCodes(
  { extensions }: Dictionary,
  variables: WholeVariable[],
  decode: Decode,
): void {
  const sized = (record: Cursor): Uint8Array => record.take(record.unsigned(4));
  const variableIn = (record: Cursor): Partial<WholeVariable> => {
    const wanted = decode(sized(record)).toLowerCase();
    return (
      variables.find(({ name, shortName }) =>
        [name, decode(shortName)].some((x) => x.toLowerCase() === wanted),
      ) ?? {}
    );
  };
  for (const record = extensions.get(SUBTYPES.textLabels); record?.left;) {
    const variable = variableIn(record);
    record.take(4);
    variable.valueLabels = record.repeat(record.unsigned(4), () => [
      sized(record),
      sized(record),
    ]);
  }
  for (const record = extensions.get(SUBTYPES.textMissing); record?.left;) {
    const variable = variableIn(record);
    const [count, length] = [record.unsigned(1), record.unsigned(4)];
    variable.missingValues = record.repeat(count, () => {
      // Some writers state the length again before each value.
      const isRepeated =
        record.left >= 4 + length &&
        record.view.getUint32(record.at, record.isLittleEndian) === length;
      return isRepeated ? sized(record) : record.take(length);
    });
  }
}

export function wholeVariables(
  dictionary: Dictionary,
  decode: Decode,
): WholeVariable[] {
  const { extensions, variables } = dictionary;
  const longNames = pairsIn(extensions.get(SUBTYPES.longNames));
  const widths = pairsIn(extensions.get(SUBTYPES.veryLongTexts));
  const whole: WholeVariable[] = [];
  for (let k = 0; k < variables.length; k += whole.at(-1)!.segments.length) {
    const { shortName } = variables[k];
    const stated = widths.get(keyOf(shortName));
    const width = stated ? Number(decode(stated)) : variables[k].width;
    const count = stated ? Math.ceil(width / BYTES_PER_SEGMENT) : 1;
    if (!(count >= 1)) throw new Error("a long text has no width");
    const name = decode(longNames.get(keyOf(shortName)) ?? shortName);
    whole.push({
      ...variables[k],
      name,
      width,
      segments: variables.slice(k, k + count),
    });
  }
  addTextCodes(dictionary, whole, decode);
  return whole;
}
