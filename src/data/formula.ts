/** Reads formulas such as "age + sex + age:sex + log(dose)". */
import { InputError } from "./errors.js";
import {
  checkFormulaSize,
  checkTermCount,
  mostTerms,
} from "./formula-limits.js";
import { findColumn, requireColumn, type Table } from "./table.js";

export interface Variable {
  /** As the formula has it: "log(dose)". */
  label: string;
  column: string;
  transform?: "log" | "sqrt" | "factor";
  power?: number;
}

export interface Formula {
  intercept: boolean;
  /** Each term is a product of variables. */
  terms: Variable[][];
}

function parseVariable(text: string, table: Table): Variable {
  const label = text.trim();
  const column = (name: string): string =>
    table.names[
      requireColumn(table, name.trim().replaceAll("`", ""), "formula")
    ];
  if (findColumn(table.names, label) >= 0)
    return { label: column(label), column: column(label) };
  const call = /^(log|sqrt|factor)\((.+)\)$/.exec(label);
  if (call)
    return {
      label,
      column: column(call[2]),
      transform: call[1] as Variable["transform"],
    };
  const power = /^(?:I\()?(.+?)\^\s*(\d+)\)?$/.exec(label);
  if (power)
    return { label, column: column(power[1]), power: Number(power[2]) };
  return { label: column(label), column: column(label) };
}

/** The same for a:b and b:a. */
export function termKey(term: Variable[]): string {
  return JSON.stringify(term.map(({ label }) => label).sort());
}

/** Splits at marks outside brackets and backticks. Each piece keeps its mark. */
function splitAt(text: string, marks: string): string[] {
  const pieces = [marks[0]];
  let [depth, isQuoted] = [0, false];
  for (const mark of text) {
    if (mark === "`") isQuoted = !isQuoted;
    if (!isQuoted) depth += Number(mark === "(") - Number(mark === ")");
    if (depth === 0 && !isQuoted && marks.includes(mark)) pieces.push(mark);
    else pieces[pieces.length - 1] += mark;
  }
  return pieces;
}

/** Products of sums repeat terms, such as a:b and b:a, so more are tried than are kept. */
const TRIED_PER_TERM = 4;

function cross(
  left: Variable[][],
  right: Variable[][],
  most: number,
): Variable[][] {
  checkTermCount((left.length * right.length) / TRIED_PER_TERM, most);
  return left.flatMap((a) =>
    right.map((b) => [
      ...a,
      ...b.filter(({ label }) => !a.some((v) => v.label === label)),
    ]),
  );
}

/** The first spelling of each. */
function distinct(terms: Variable[][], most: number): Variable[][] {
  const seen = new Set<string>();
  const kept = terms.filter((term) => seen.size < seen.add(termKey(term)).size);
  checkTermCount(kept.length, most);
  return kept;
}

/** a*b stands for a + b + a:b, (a + b):c for a:c + b:c, and a dot for all columns. */
function expand(given: string, table: Table): Variable[][] {
  const text = given.trim();
  if (text === ".") return parseFormula(undefined, table).terms;
  if (findColumn(table.names, text) >= 0) return [[parseVariable(text, table)]];
  const most = mostTerms(table);
  for (const mark of "*:") {
    const factors = splitAt(text, mark);
    if (factors.length === 1) continue;
    return factors
      .map((factor) => expand(factor.slice(1), table))
      .reduce((a, b) =>
        distinct(
          [...(mark === ":" ? [] : [...a, ...b]), ...cross(a, b, most)],
          most,
        ),
      );
  }
  const [, sum, order] = /^(\(.*\))\s*\^\s*([1-9]\d?)$/.exec(text) ?? [];
  if (sum) {
    const terms = expand(sum, table);
    // As in R, (a + b + c)^2 is every term and every product of two.
    if (terms.length > 1)
      return Array<Variable[][]>(Number(order))
        .fill(terms)
        .reduce((a, b) => distinct([...a, ...cross(a, b, most)], most));
  }
  if (/^\(.*\)$/.test(text))
    return parseFormula(text.slice(1, -1), table).terms;
  return [[parseVariable(text, table)]];
}

function signedParts(
  formula: string,
  table: Table,
): { sign: string; text: string }[] {
  const parts = splitAt(formula.replace(/^\s*~/, ""), "+")
    // A column may have a hyphen in its name.
    .flatMap((part) =>
      findColumn(table.names, part.slice(1)) >= 0
        ? [part]
        : splitAt(part.slice(1), "+-"),
    )
    .map((part) => ({ sign: part[0], text: part.slice(1).trim() }))
    .filter(({ text }, i, all) => text !== "" || all[i + 1]?.sign !== "-");
  if (parts.every(({ text }) => text !== "")) return parts;
  throw new InputError(
    `Option formula has an empty term: "${formula}". Write it as "age + sex".`,
  );
}

/** Without a formula: an intercept and every column. */
export function parseFormula(
  formula: string | undefined,
  table: Table,
): Formula {
  if (formula === undefined) {
    return {
      intercept: true,
      terms: table.names.map((name) => [{ label: name, column: name }]),
    };
  }
  checkFormulaSize("formula", formula);
  const terms = new Map<string, Variable[]>();
  let intercept = true;
  for (const { sign, text } of signedParts(formula, table)) {
    if (text === "0" || text === "1")
      intercept = (text === "1") === (sign === "+");
    else
      for (const term of expand(text, table)) {
        if (sign === "-") terms.delete(termKey(term));
        else if (!terms.has(termKey(term))) terms.set(termKey(term), term);
      }
    checkTermCount(terms.size, mostTerms(table));
  }
  return { intercept, terms: [...terms.values()] };
}
