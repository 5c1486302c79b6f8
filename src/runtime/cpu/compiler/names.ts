/** What the names of types, constants and module variables stand for. */
import type { Declaration, Expression, Name } from "../../wgsl/syntax.js";
import type { FunctionBuilder } from "./builder.js";
import { evaluate } from "./expressions.js";
import { inMemory } from "./places.js";
import { asNumeric, type Kind, numeric, type Type } from "./types.js";
import { constant, expectType, type Place, type Value } from "./values.js";

/** The type that a name denotes, or undefined if it is no type. */
export function findType(
  fn: FunctionBuilder,
  { name, template }: Name,
): Type | undefined {
  const { syntax, real } = fn.module;
  const alias = syntax.aliases.get(name);
  if (alias) return typeOf(fn, alias);
  const fields = syntax.structs.get(name);
  if (fields) {
    const members = fields.map((field) => typeOf(fn, field.type));
    return { shape: "struct", names: fields.map((f) => f.name), members };
  }
  if (name === "atomic") return typeOf(fn, template[0]);
  if (name === "array" && template.length > 0) {
    const count = template[1] ? evaluate(fn, template[1]).constant![0] : 0;
    return { shape: "array", element: typeOf(fn, template[0]), count };
  }
  const kinds: Record<string, Kind> = {
    f: real,
    u: "u32",
    i: "i32",
    b: "bool",
  };
  if (/^([fui]32|bool)$/.test(name)) return numeric(kinds[name[0]]);
  if (/^vec[234][fui]$/.test(name)) return numeric(kinds[name[4]], +name[3]);
  if (/^vec[234]$/.test(name) && template.length > 0) {
    return numeric(asNumeric(typeOf(fn, template[0])).kind, +name[3]);
  }
  return undefined;
}

export function typeOf(fn: FunctionBuilder, name: Expression): Type {
  const type = name.kind === "name" ? findType(fn, name) : undefined;
  if (!type) throw new Error(`unknown type ${JSON.stringify(name)}`);
  return type;
}

export function meaningOf(fn: FunctionBuilder, name: string): Value | Place {
  if (name === "true" || name === "false") {
    return constant(numeric("bool"), [Number(name === "true")]);
  }
  return fn.lookUp(name) ?? globalOf(fn, name);
}

export function globalOf(fn: FunctionBuilder, name: string): Value | Place {
  const { syntax, bindings, globals } = fn.module;
  const declaration = syntax.declarations.get(name);
  if (!declaration) throw new Error(`unknown name ${name}`);
  const index = bindings.findIndex((binding) => binding.name === name);
  if (index >= 0) {
    const type = fn.scoped(() => typeOf(fn, declaration.type!), true);
    const address = fn.tableWord(2 * index);
    const length = fn.module.checkBounds
      ? fn.tableWord(2 * index + 1)
      : undefined;
    return { is: "memory", type, address, offset: 0, length };
  }
  if (!globals.has(name)) {
    globals.set(
      name,
      fn.scoped(() => declareGlobal(fn, declaration), true),
    );
  }
  return globals.get(name)!;
}

function declareGlobal(
  fn: FunctionBuilder,
  declaration: Declaration,
): Value | Place {
  const { kind, name, type, value } = declaration;
  if (kind === "var") {
    if (value) throw new Error(`${name}: module variables start at zero`);
    return inMemory(fn, typeOf(fn, type!));
  }
  const result = evaluate(fn, value!);
  if (!result.constant) throw new Error(`${name} is not a constant`);
  return type ? expectType(fn, result, typeOf(fn, type)) : result;
}
