/**
 * Compiles a shader to WASM SIMD, so that both back ends run one text.
 * A workgroup becomes one lane, a vec4 a SIMD register, and `f32` either width.
 */
import { type Binding, namesUsedBy } from "../../wgsl/bindings.js";
import type { FunctionSyntax, ModuleSyntax } from "../../wgsl/syntax.js";
import { type FunctionBuilder, ModuleBuilder } from "./builder.js";
import { addFunction, inline } from "./functions.js";
import { gather } from "./lanes.js";
import { globalOf } from "./names.js";
import { clear, inLocals, load } from "./places.js";
import { numeric } from "./types.js";
import { type Place, pin, zeroOf } from "./values.js";
import { assemble, I32 } from "./wasm.js";

export function compileShader(
  syntax: ModuleSyntax,
  bindings: Binding[],
  real: "f32" | "f64",
  checkBounds: boolean,
): { bytes: Uint8Array<ArrayBuffer>; image: Uint8Array } {
  const module = new ModuleBuilder(syntax, bindings, real, checkBounds);
  for (const entry of syntax.functions.values()) {
    if (!entry.attributes.compute) continue;
    addFunction(module, (fn) => {
      runWorkgroup(fn, entry);
      return { parameters: [I32], results: [], exportAs: entry.name };
    });
  }
  const image = new Uint8Array(module.staticBytes);
  for (const { address, bytes } of module.pool.values())
    image.set(bytes, address);
  return { bytes: assemble(module.functions), image };
}

/** An entry point takes the number of its workgroup. */
function runWorkgroup(fn: FunctionBuilder, entry: FunctionSyntax): void {
  const { syntax } = fn.module;
  const zero = zeroOf(numeric("u32"));
  const group = load(fn, inLocals(fn, numeric("u32")));
  for (const name of namesUsedBy(syntax, entry.name)) {
    const space = syntax.declarations.get(name)?.space;
    if (space === "private" || space === "workgroup") {
      clear(fn, globalOf(fn, name) as Place);
    }
  }
  const given = entry.parameters.map(({ attributes }) => {
    const [builtin] = attributes.builtin ?? [];
    const name = builtin?.kind === "name" ? builtin.name : "";
    if (name === "local_invocation_index") return zero;
    if (name === "workgroup_id" || name === "global_invocation_id") {
      return pin(fn, gather(fn, [group, zero, zero]));
    }
    throw new Error(`fn ${entry.name}: @builtin(${name}) is not supported`);
  });
  inline(fn, entry, given);
}
