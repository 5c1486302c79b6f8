/** JSON tables: rows, columns, subjects with arrays, or a row on each line. */
import { InputError } from "../../data/errors.js";
import { checkFormatVersion } from "../../data/format-version.js";
import { damaged } from "../bytes.js";
import type { Columns } from "../columns.js";
import { checkWidth } from "../header.js";

type Fields = Record<string, unknown>;

const isFields = (x: unknown): x is Fields =>
  typeof x === "object" && x !== null && !Array.isArray(x);

function parse(source: string, text: string): unknown {
  // Python writes a missing number as NaN, which JSON lacks.
  if (text.includes("NaN"))
    text = text.replace(/"(?:[^"\\]|\\.)*"|NaN/g, (token) =>
      token === "NaN" ? "null" : token,
    );
  // Ids of 16 digits or more would be rounded, and so merged. They stay text.
  if (/[:,[]\s*\d{16,}\s*[,\]}]/.test(text))
    text = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
      /^\d{16,}$/.test(token) ? `"${token}"` : token,
    );
  try {
    const isLines = /^\s*\{.*\}[ \t\r]*\n\s*\{/.test(text.slice(0, 2 ** 20));
    return isLines
      ? text
          .split("\n")
          .filter((line) => line.trim())
          .map((line) => JSON.parse(line))
      : JSON.parse(text);
  } catch (error) {
    throw damaged(source, "JSON", error);
  }
}

/** Each record is a row, or several if some of its fields are arrays. */
function recordsIn(source: string, json: unknown): unknown[] {
  if (Array.isArray(json)) return json;
  if (!isFields(json)) return [];
  // Another program's field of this name may hold anything.
  if (Number(json.formatVersion)) checkFormatVersion(source, json);
  const { columns, data } = json;
  if (Array.isArray(columns) && Array.isArray(data))
    return data.map((row) =>
      Object.fromEntries(columns.map((name, c) => [name, row?.[c]])),
    );
  const values = Object.values(json);
  const list = [json.rows, json.subjects, data, ...values].find(
    (x) => Array.isArray(x) && isFields(x[0]),
  );
  if (list) return list as unknown[];
  // pandas keys each column by its row labels.
  const isKeyed = values.length > 0 && values.every(isFields);
  return [
    isKeyed
      ? Object.fromEntries(
          Object.entries(json).map(([name, column]) => [
            name,
            Object.values(column!),
          ]),
        )
      : json,
  ];
}

/** `value: [[x, y], ...]` becomes the arrays x and y. */
function withCoordinates(record: Fields): Fields {
  const { value, ...rest } = record;
  if (!Array.isArray(value) || !Array.isArray(value[0])) return record;
  const names =
    value[0].length > 3
      ? value[0].map((_, d) => `x${d + 1}`)
      : ["x", "y", "z"].slice(0, value[0].length);
  return {
    ...rest,
    ...Object.fromEntries(
      names.map((name, d) => [name, value.map((point) => point?.[d])]),
    ),
  };
}

export function readJson(source: string, text: string): Columns {
  const records = recordsIn(source, parse(source, text));
  if (records.length === 0 || !records.every(isFields))
    throw new InputError(
      `${source} holds no table. Give an array of rows such as {"id": "a", "t": 0, "value": 1}, or an object of columns.`,
    );
  const columns = new Map<string, unknown[]>();
  let rows = 0;
  for (const [i, record] of records.entries()) {
    // A result's flags are one cell, not rows.
    const fields = Object.entries(withCoordinates(record)).map(
      ([name, x]): [string, unknown] => [
        name,
        name === "flags" && Array.isArray(x) ? x.join(" ") : x,
      ],
    );
    const lengths = new Set(
      fields.flatMap(([, x]) =>
        Array.isArray(x) && x.length > 0 ? [x.length] : [],
      ),
    );
    if (lengths.size > 1)
      throw new InputError(
        `${source}, record ${i + 1}: its arrays differ in length (${[...lengths].join(", ")}).`,
      );
    const [count = 1] = lengths;
    for (const [name, x] of fields) {
      if (!columns.has(name)) checkWidth(source, columns.set(name, []).size);
      const column = columns.get(name)!;
      for (let k = 0; k < count; k++) {
        const cell = Array.isArray(x) ? x[k] : x;
        column[rows + k] =
          typeof cell === "object" && cell ? JSON.stringify(cell) : cell;
      }
    }
    rows += count;
  }
  for (const column of columns.values()) column.length = rows;
  if (columns.size === 0) throw new InputError(`${source} is empty.`);
  return { source, names: [...columns.keys()], data: [...columns.values()] };
}
