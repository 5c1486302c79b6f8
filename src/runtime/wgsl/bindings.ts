/** What a shader expects of the host, read from its own declarations. */
import { type ModuleSyntax, type Name, nodesOf } from "./syntax.js";

export type NumberKind = "f32" | "u32" | "i32";

export interface Binding {
  name: string;
  group: number;
  binding: number;
  /** What a storage buffer holds. */
  holds?: NumberKind;
  /** The fields of a uniform struct. */
  fields?: { name: string; holds: NumberKind }[];
}

export function describeBindings(module: ModuleSyntax): Binding[] {
  const bindings: Binding[] = [];
  for (const {
    name,
    type,
    space,
    attributes,
  } of module.declarations.values()) {
    if (!type || (space !== "storage" && space !== "uniform")) continue;
    const [group, binding] = ["group", "binding"].map((key) => {
      const argument = attributes?.[key]?.[0];
      if (argument?.kind === "number") return parseInt(argument.text);
      throw new Error(`WGSL: ${name} needs a literal @${key}`);
    });
    if (space === "storage") {
      bindings.push({ name, group, binding, holds: kindOf(module, type) });
    } else {
      const fields = (module.structs.get(type.name) ?? []).map((field) => ({
        name: field.name,
        holds: kindOf(module, field.type),
      }));
      bindings.push({ name, group, binding, fields });
    }
  }
  return bindings;
}

/** A buffer holds one kind of number, so that a typed array mirrors it. */
function kindOf(module: ModuleSyntax, type: Name): NumberKind {
  const alias = module.aliases.get(type.name);
  if (alias) return kindOf(module, alias);
  const [element] = type.template;
  if (element?.kind === "name") return kindOf(module, element);
  const fields = module.structs.get(type.name);
  if (!fields) return `${type.name.replace(/^vec\d/, "")[0]}32` as NumberKind;
  const kinds = new Set(fields.map((field) => kindOf(module, field.type)));
  if (kinds.size > 1) {
    throw new Error(`WGSL: ${type.name} mixes kinds of number in a buffer`);
  }
  return [...kinds][0];
}

/** The module-level names that a function uses, through its calls too. */
export function namesUsedBy(module: ModuleSyntax, entry: string): Set<string> {
  const used = new Set([entry]);
  for (const name of used) {
    const syntax = module.functions.get(name);
    if (!syntax) continue;
    const locals = syntax.parameters.map((parameter) => parameter.name);
    collectFree(syntax.body, new Set(locals), used);
  }
  return used;
}

function collectFree(
  node: unknown,
  locals: Set<string>,
  free: Set<string>,
): void {
  if (typeof node !== "object" || node === null) return;
  const { kind, name } = node as { kind?: string; name: string };
  if (kind === "name") {
    for (const inner of nodesOf(node)) {
      if (inner.kind === "name" && !locals.has(inner.name))
        free.add(inner.name);
    }
    return;
  }
  const opensScope = Array.isArray(node) || kind === "loop";
  const scope = opensScope ? new Set(locals) : locals;
  for (const child of Object.values(node)) collectFree(child, scope, free);
  if (kind === "let" || kind === "const" || kind === "var") locals.add(name);
}
