/** Hashes of the code that stands between a shader's text and a tile's outputs. */
import compiler from "./cpu/compiler/compile.ts?code-hash";
import machine from "./cpu/machine.ts?code-hash";
import stages from "./gpu/stages.ts?code-hash";
import linker from "./link.ts?code-hash";
import planner from "./plan.ts?code-hash";

export const CODE_HASHES = [linker, compiler, planner, machine, stages];
