/** The shader's own functions: inlined, or compiled once and called. */
import {
  type Expression,
  type FunctionSyntax,
  nodesOf,
} from "../../wgsl/syntax.js";
import { FunctionBuilder, type ModuleBuilder } from "./builder.js";
import { evaluate, refer } from "./expressions.js";
import { typeOf } from "./names.js";
import { literal } from "./operators.js";
import { inLocals, load, store } from "./places.js";
import { runStatements } from "./statements.js";
import { slotsOf, type Type } from "./types.js";
import { codeOf, expectType, pin, type Place, type Value } from "./values.js";
import * as wasm from "./wasm.js";

/**
 * V8 does not inline WASM, and optimises a function only between its calls.
 * So a function is inlined unless it has a loop of unknown length.
 */
function isInlined(module: ModuleBuilder, syntax: FunctionSyntax): boolean {
  if (syntax.parameters.some(({ type }) => type.name === "ptr")) return true;
  const loops = nodesOf(syntax.body).filter((node) => node.kind === "loop");
  const counters = loops.map(
    ({ start }) => start?.kind === "var" && start.name,
  );
  const isFixed = (name: string): boolean =>
    counters.includes(name) ||
    module.syntax.declarations.get(name)?.kind === "const";
  return loops.every(
    ({ start, condition }) =>
      start &&
      nodesOf([start, condition]).every(
        (n) => n.kind !== "name" || isFixed(n.name),
      ),
  );
}

function globalType(fn: FunctionBuilder, name: Expression): Type {
  return fn.scoped(() => typeOf(fn, name), true);
}

export function callFunction(
  fn: FunctionBuilder,
  syntax: FunctionSyntax,
  args: Expression[],
): Value {
  if (args.length !== syntax.parameters.length) {
    throw new Error(
      `${syntax.name} takes ${syntax.parameters.length} arguments`,
    );
  }
  const result = syntax.result && inLocals(fn, globalType(fn, syntax.result));
  const known = fn.scoped(() => {
    const given = syntax.parameters.map(({ type }, i) =>
      type.name === "ptr"
        ? refer(fn, args[i])
        : pin(fn, expectType(fn, evaluate(fn, args[i]), globalType(fn, type))),
    );
    if (isInlined(fn.module, syntax)) return inline(fn, syntax, given, result);
    fn.loopsAndCalls++;
    fn.emit(given.map((value) => codeOf(fn, load(fn, value))));
    fn.emit(wasm.CALL, wasm.unsigned(compileCalled(fn.module, syntax)));
    if (result?.is === "locals")
      fn.emit(result.locals.map(wasm.setLocal).reverse());
    return undefined;
  });
  return known ?? (result ? { ...load(fn, result), pinned: true } : literal(0));
}

/** Emits the body in place. Returns its value instead, if that is a constant. */
export function inline(
  fn: FunctionBuilder,
  syntax: FunctionSyntax,
  given: (Value | Place)[],
  result?: Place,
): Value | undefined {
  return fn.scoped(() => {
    syntax.parameters.forEach(({ name }, i) => fn.define(name, given[i]));
    try {
      const [first] = syntax.body;
      if (result && first.kind === "return") {
        const value = expectType(fn, evaluate(fn, first.value!), result.type);
        if (value.constant) return value;
        store(fn, result, value);
      } else {
        fn.results.push(result);
        fn.structured(wasm.BLOCK, "return", () =>
          runStatements(fn, syntax.body),
        );
        fn.results.pop();
      }
      return undefined;
    } catch (error) {
      if (error instanceof Error) error.message += `\n  in fn ${syntax.name}`;
      throw error;
    }
  }, true);
}

/** Builds a function, again if one of its variables has to move to memory. */
export function addFunction(
  module: ModuleBuilder,
  build: (fn: FunctionBuilder) => Omit<wasm.WasmFunction, "locals" | "body">,
): number {
  for (;;) {
    const moved = module.inMemory.size;
    const fn = new FunctionBuilder(module);
    const signature = fn.scoped(() => build(fn));
    if (module.inMemory.size > moved) continue;
    const locals = fn.slots.slice(signature.parameters.length);
    const body = [fn.prologue, fn.code];
    return module.functions.push({ ...signature, locals, body }) - 1;
  }
}

function compileCalled(module: ModuleBuilder, syntax: FunctionSyntax): number {
  const index =
    module.functionIndex.get(syntax.name) ??
    addFunction(module, (fn) => {
      const given = syntax.parameters.map(({ type }) => ({
        ...load(fn, inLocals(fn, typeOf(fn, type))),
        pinned: true,
      }));
      const parameters = [...fn.slots];
      const result = syntax.result && inLocals(fn, typeOf(fn, syntax.result));
      const known = inline(fn, syntax, given, result);
      if (result) fn.emit(codeOf(fn, known ?? load(fn, result)));
      return { parameters, results: result ? slotsOf(result.type) : [] };
    });
  module.functionIndex.set(syntax.name, index);
  return index;
}
