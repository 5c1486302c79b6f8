/** Joins a program's shader files into one WGSL text. */
import elementary from "../../shaders/lib/elementary.wesl";
import trigonometry from "../../shaders/lib/trigonometry.wesl";
import type { Precision, Program, Shader } from "./job.js";
import { type Binding, describeBindings } from "./wgsl/bindings.js";
import { parseModule } from "./wgsl/parse.js";
import type { ModuleSyntax } from "./wgsl/syntax.js";

export interface Linked {
  code: string;
  syntax: ModuleSyntax;
  bindings: Binding[];
  lanes: number;
}

export const DEFAULT_LANES = 64;

/** Its own shader first. Generated code may call the elementary functions. */
export function shadersOf(program: Program): Shader[] {
  const files = new Map(
    [program.shader, elementary, trigonometry].map((file) => [file.name, file]),
  );
  for (const file of files.values()) {
    for (const other of file.imports())
      if (!files.has(other.name)) files.set(other.name, other);
  }
  return [...files.values()];
}

export async function linkProgram(
  program: Program,
  target: "cpu" | "gpu",
  precision: Precision,
): Promise<Linked> {
  const { link } = await import("wesl/core");
  const weslSrc = Object.fromEntries([
    ...shadersOf(program).map(({ name, code }) => [name, code]),
    ...Object.entries(program.generated ?? {}).map(([name, code]) => [
      `generated/${name}.wesl`,
      code,
    ]),
  ]);
  const lanes = target === "cpu" ? 1 : (program.lanes ?? DEFAULT_LANES);
  const { dest: code } = await link({
    weslSrc,
    rootModuleName: program.shader.name,
    constants: { ...program.constants, LANES: `${lanes}u` },
    conditions: {
      ...program.conditions,
      CPU: target === "cpu",
      F64: precision === "f64",
    },
  });
  const syntax = parseModule(code);
  return { code, syntax, bindings: describeBindings(syntax), lanes };
}

const keys = new WeakMap<Program, string>();

/** Equal for programs that compile to the same thing. */
export function programKey(program: Program): string {
  let key = keys.get(program);
  if (!key) {
    key = JSON.stringify({
      ...program,
      shader: program.shader.name,
      recipes: undefined,
    });
    keys.set(program, key);
  }
  return key;
}
