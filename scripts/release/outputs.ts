/** The form of the files that commands write: JSON fields, CSV columns and the like. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";

export interface FileForm {
  /** By path, such as `.subjects[].id`, the kinds of value found there: "null number". */
  fields?: Record<string, string>;
  columns?: string[];
  /** What must stay true of any other file. */
  is?: string;
}

export type Forms = Record<string, FileForm>;

const kindOf = (value: unknown): string =>
  value === null ? "null" : Array.isArray(value) ? "array" : typeof value;

export function fieldsOf(json: unknown): Record<string, string> {
  const kinds = new Map<string, Set<string>>();
  function visit(path: string, value: unknown): void {
    kinds.set(path, (kinds.get(path) ?? new Set()).add(kindOf(value)));
    if (Array.isArray(value))
      for (const item of value) visit(`${path}[]`, item);
    else if (kindOf(value) === "object")
      for (const [name, field] of Object.entries(value!))
        visit(`${path}.${name}`, field);
  }
  visit("", json);
  return Object.fromEntries(
    [...kinds].map(([path, found]) => [path, [...found].sort().join(" ")]),
  );
}

function formOf(path: string): FileForm {
  const text = readFileSync(path, "utf8");
  const [firstLine] = text.split("\n", 1);
  switch (extname(path)) {
    case ".json":
      return { fields: fieldsOf(JSON.parse(text)) };
    case ".csv":
      return { columns: firstLine.match(/"[^"]*"|[^,]+/g) ?? [] };
    case ".npy":
      return { is: /\{.*\}/.exec(firstLine)?.[0] };
    case ".html":
      return { is: text.includes("<svg") ? "a page with figures" : "a page" };
    default:
      return {};
  }
}

export function formsIn(folder: string): Forms {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
  return Object.fromEntries(
    names.map((name) => [name, formOf(join(folder, name))]),
  );
}

function brokenFields(
  old: Record<string, string>,
  now: Record<string, string>,
): string[] {
  const definite = (kinds: string): string[] =>
    kinds.split(" ").filter((kind) => kind !== "null");
  return Object.entries(old).flatMap(([path, kinds]) => {
    // A list of warnings or flags may have become empty.
    if (!(path in now))
      return /(warnings|flags)\[\]$/.test(path) ? [] : [`${path} is gone`];
    const isKept =
      kinds === "null" || `${definite(kinds)}` === `${definite(now[path])}`;
    return isKept ? [] : [`${path} was ${kinds}, and is ${now[path]}`];
  });
}

function brokenForm(old: FileForm, now: FileForm): string[] {
  const moved =
    old.columns?.findIndex((name, c) => now.columns?.[c] !== name) ?? -1;
  if (moved >= 0)
    return [
      `column ${moved + 1} was ${old.columns![moved]}, and is ${now.columns?.[moved] ?? "gone"}`,
    ];
  if (old.is !== now.is) return [`was ${old.is}, and is ${now.is}`];
  return brokenFields(old.fields ?? {}, now.fields ?? {});
}

export function brokenForms(record: Forms, today: Forms): string[] {
  return Object.entries(record).flatMap(([name, form]) =>
    (today[name] ? brokenForm(form, today[name]) : ["is not written"]).map(
      (change) => `${name}: ${change}`,
    ),
  );
}
