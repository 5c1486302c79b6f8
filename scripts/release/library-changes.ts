/** What a program written against one library would miss in another. */
import type { Library, Shape } from "./library.js";

/** Whether the program hands a value over, is handed it, or only names its type. */
type Role = "given" | "received" | "named";

const OPPOSITE = {
  given: "received",
  received: "given",
  named: "named",
} as const;

function isCovered(kind: string, now: string[], role: Role): boolean {
  const wider = [kind, "any", "unknown"];
  if (kind.startsWith('"')) wider.push("string");
  if (/^-?\d/.test(kind)) wider.push("number");
  if (role === "given" && kind.endsWith("Array"))
    wider.push("ArrayLike", "Iterable");
  // A result that is no longer ever missing breaks nothing.
  if (role === "received" && ["null", "undefined"].includes(kind)) return true;
  return wider.some((name) => now.includes(name));
}

function ownChanges(old: Shape, now: Shape, role: Role): string[] {
  const [wasRequired, isRequired] = [old.required ?? [], now.required ?? []];
  const changes = (old.is ?? [])
    .filter((kind) => !isCovered(kind, now.is ?? [], role))
    .map((kind) => ` is no longer ${kind}`);
  for (const name of Object.keys(old.fields ?? {})) {
    if (now.fields?.[name] === undefined) changes.push(`.${name} is gone`);
    else if (
      role === "received" &&
      wasRequired.includes(name) &&
      !isRequired.includes(name)
    )
      changes.push(`.${name} may now be absent`);
  }
  // Results, which are passed on to reports, may gain fields. Options gain only optional ones.
  if (role === "given" && old.fields && wasRequired.length === 0)
    changes.push(...isRequired.map((name) => `.${name} is now required`));
  if (old.items !== undefined && now.items === undefined)
    changes.push(" has no items");
  if (old.call && !now.call) changes.push(" cannot be called");
  if (old.call && now.call && role !== "given") {
    if (now.call.required > old.call.required)
      changes.push(" needs more arguments");
    if (now.call.parameters.length < old.call.parameters.length)
      changes.push(" takes fewer arguments");
  }
  return changes;
}

export function brokenExports(record: Library, today: Library): string[] {
  const broken: string[] = [];
  const seen = new Set<string>();
  function compare(path: string, role: Role, from?: number, to?: number): void {
    const key = `${from} ${to} ${role}`;
    if (from === undefined || to === undefined || seen.has(key)) return;
    seen.add(key);
    const [old, now] = [record.shapes[from], today.shapes[to]];
    broken.push(...ownChanges(old, now, role).map((change) => path + change));
    for (const [name, place] of Object.entries(old.fields ?? {}))
      compare(`${path}.${name}`, role, place, now.fields?.[name]);
    compare(`${path}[]`, role, old.items, now.items);
    compare(`${path}()`, role, old.call?.returns, now.call?.returns);
    old.call?.parameters.forEach((place, i) =>
      compare(
        `${path}(argument ${i + 1})`,
        OPPOSITE[role],
        place,
        now.call?.parameters[i],
      ),
    );
  }
  for (const [entry, names] of Object.entries(record.exports)) {
    for (const [name, place] of Object.entries(names)) {
      const now = today.exports[entry]?.[name];
      if (now === undefined) broken.push(`${entry}: ${name} is gone`);
      compare(
        `${entry}: ${name}`,
        name.startsWith("type ") ? "named" : "received",
        place,
        now,
      );
    }
  }
  return broken;
}
