/** What Stata and SPSS files share: labelled variables, and text in a stated encoding. */
import { listSome } from "../../data/errors.js";
import { signOfName } from "../../data/join/id-signs.js";
import { badOption } from "../../data/options.js";
import { findColumn, isMissing } from "../../data/table.js";
import type { Columns } from "../columns.js";
import { type ReadOptions, warn } from "../options.js";
import { decodeText } from "../text/cells.js";

export type Code = number | string;

export interface LabelledVariable {
  name: string;
  label: string;
  /** Its cells are milliseconds since 1970. */
  isDate: boolean;
  valueLabels?: Map<Code, string>;
  /** NaN or "" where missing. */
  cells(): Float64Array | string[];
}

export type Decode = (bytes: Uint8Array) => string;

function decoderFor(encoding?: string): TextDecoder | undefined {
  try {
    return encoding ? new TextDecoder(encoding) : undefined;
  } catch {
    return undefined;
  }
}

/** Text up to its first zero byte. What the file states outranks option encoding. */
export function textDecoder(
  source: string,
  stated: string | undefined,
  options: ReadOptions,
): Decode {
  const decoder = decoderFor(stated) ?? decoderFor(options.encoding);
  if (options.encoding && !decoder)
    throw badOption(
      "encoding",
      options.encoding,
      "a name such as windows-1250",
    );
  let isKnown = Boolean(decoder);
  const onGuess = (): void => {
    if (!isKnown)
      warn(
        options,
        `${source} states no encoding, and was read as Windows-1252. Name another with --encoding.`,
      );
    isKnown = true;
  };
  // Node's own Windows-1252 is Latin-1, which lacks the euro and curly quotes.
  const own = decoder?.encoding === "windows-1252" ? undefined : decoder;
  return (bytes) => {
    const text = bytes.includes(0)
      ? bytes.subarray(0, bytes.indexOf(0))
      : bytes;
    return (own?.decode(text) ?? decodeText(text, onGuess)).trim().normalize();
  };
}

/** With fewer rows than this, a factor may well differ in every one. */
const LEAST_IDS = 8;
const NO_ANSWER = /refus|know|missing|applicable|answer|^(dk|n\/?a)$/i;

/** A label that repeats another, or reads as a missing cell, gets its code. */
function levelsOf(codes: Code[], labels: Map<Code, string>): Map<Code, string> {
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const code of codes)
    (seen.has(labels.get(code)!) ? repeated : seen).add(labels.get(code)!);
  return new Map(
    codes
      .toSorted((a, b) => (a < b ? -1 : 1))
      .map((code) => {
        const label = labels.get(code)!;
        const isUnclear = repeated.has(label) || isMissing(label);
        return [code, isUnclear ? `${label} (${code})`.trim() : label];
      }),
  );
}

/** The levels of a column whose values all have labels. `doubts` hears of the rest. */
function categoriesOf(
  { name, valueLabels, cells }: LabelledVariable,
  options: ReadOptions,
  doubts: string[],
): Map<Code, string> | undefined {
  if (!valueLabels?.size) return undefined;
  const na = [options.na ?? []].flat().map(String);
  const all = cells();
  const codes = [...new Set<Code>(all)].filter(
    (code) => code !== "" && !Number.isNaN(code) && !na.includes(String(code)),
  );
  const isIds =
    codes.length === all.length &&
    (all.length >= LEAST_IDS || signOfName(name) === "subject id");
  if (isIds) return undefined;
  const labelled = codes.filter((code) => valueLabels.has(code));
  if (labelled.length === codes.length) return levelsOf(codes, valueLabels);
  if (!(all instanceof Float64Array)) return undefined;
  const odd = labelled.find((code) => NO_ANSWER.test(valueLabels.get(code)!));
  if (odd !== undefined)
    doubts.push(`${name} (${odd} is "${valueLabels.get(odd)}")`);
  else if (labelled.length > codes.length / 2)
    doubts.push(
      `${name} (${codes.find((code) => !valueLabels.has(code))} has no label)`,
    );
  return undefined;
}

export function labelledColumns(
  source: string,
  variables: LabelledVariable[],
  options: ReadOptions,
): Columns {
  const names = variables.map(({ name }) => name);
  const id = findColumn(names, options.id ?? "id");
  const stamps: Columns["stamps"] = new Map();
  const categories: Columns["categories"] = new Map();
  const doubts: string[] = [];
  variables.forEach((variable, c) => {
    if (variable.isDate) stamps.set(c, "wall");
    if (variable.isDate || c === id) return;
    const levels = categoriesOf(variable, options, doubts);
    if (levels?.size) categories.set(c, levels);
  });
  if (doubts.length > 0)
    warn(
      options,
      `In ${source}, these partly labelled columns were read as numbers: ${listSome(doubts)}. Mark missing codes with --na, or write factor(x) in a formula.`,
    );
  return {
    source,
    names,
    stamps,
    categories,
    variableLabels: variables.map(({ label }) => label),
    async *data(wanted) {
      yield wanted.map((c) => variables[c].cells());
    },
  };
}
