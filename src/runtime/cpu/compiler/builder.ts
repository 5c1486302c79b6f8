/** The state of a module, and of one function, while they are compiled. */
import type { Binding } from "../../wgsl/bindings.js";
import type { Declaration, ModuleSyntax } from "../../wgsl/syntax.js";
import type { Place, Value } from "./values.js";
import * as wasm from "./wasm.js";
import type { Code } from "./wasm.js";

/** Memory starts with an address and a length in bytes for each binding. */
export const TABLE_BYTES = 256;

export class ModuleBuilder {
  readonly functions: wasm.WasmFunction[] = [];
  readonly functionIndex = new Map<string, number>();
  readonly globals = new Map<string, Value | Place>();
  /** Local variables with a computed index, which must live in memory. */
  readonly inMemory = new Set<Declaration>();
  /** Constants to place in memory, by their bytes joined with commas. */
  readonly pool = new Map<string, { address: number; bytes: number[] }>();
  staticBytes = TABLE_BYTES;
  /** Written to, and never read. */
  readonly sink = this.allocate(16);

  constructor(
    readonly syntax: ModuleSyntax,
    readonly bindings: Binding[],
    /** What the shader's `f32` stands for. */
    readonly real: "f32" | "f64",
    readonly checkBounds: boolean,
  ) {}

  /** WGSL has no recursion, so every variable can have a fixed address. */
  allocate(bytes: number): number {
    const address = this.staticBytes;
    this.staticBytes += Math.ceil(bytes / 16) * 16;
    return address;
  }

  intern(bytes: number[]): number {
    const key = bytes.join();
    let entry = this.pool.get(key);
    if (!entry) {
      entry = { address: this.allocate(bytes.length), bytes };
      this.pool.set(key, entry);
    }
    return entry.address;
  }
}

interface Scope {
  names: Map<string, Value | Place>;
  locals: number[];
  /** The body of an inlined function cannot see its caller's names. */
  opaque: boolean;
}

export class FunctionBuilder {
  readonly code: Code[] = [];
  /** Runs first: fetches the addresses of the buffers in use. */
  readonly prologue: Code[] = [];
  readonly slots: number[] = [];
  /** The open blocks, loops and branches, by what a jump to them means. */
  readonly labels: string[] = [];
  /** Where the `return` of each function being inlined puts its value. */
  readonly results: (Place | undefined)[] = [];
  /** Loops and calls so far; code that adds to them is not worth unrolling. */
  loopsAndCalls = 0;
  /** Conditional blocks so far. */
  branches = 0;
  private readonly scopes: Scope[] = [];
  private readonly spare: number[] = [];
  private readonly tableLocals = new Map<number, number>();

  constructor(readonly module: ModuleBuilder) {}

  emit(...code: Code[]): void {
    this.code.push(code);
  }

  /** A local that lasts until the current scope ends. */
  local(slot: number): number {
    const reusable = this.spare.findIndex((i) => this.slots[i] === slot);
    const index =
      reusable < 0
        ? this.slots.push(slot) - 1
        : this.spare.splice(reusable, 1)[0];
    this.scopes.at(-1)?.locals.push(index);
    return index;
  }

  /** A word of the binding table, read once on entry to the function. */
  tableWord(word: number): Code {
    let index = this.tableLocals.get(word);
    if (index === undefined) {
      index = this.slots.push(wasm.I32) - 1;
      this.tableLocals.set(word, index);
      const read = wasm.loadAt(wasm.I32, wasm.integer(0), 4 * word);
      this.prologue.push(read, wasm.setLocal(index));
    }
    return wasm.getLocal(index);
  }

  scoped<Result>(body: () => Result, opaque = false): Result {
    const scope: Scope = { names: new Map(), locals: [], opaque };
    this.scopes.push(scope);
    const result = body();
    this.scopes.pop();
    this.spare.push(...scope.locals);
    return result;
  }

  define(name: string, meaning: Value | Place): void {
    this.scopes.at(-1)?.names.set(name, meaning);
  }

  lookUp(name: string): Value | Place | undefined {
    for (const scope of this.scopes.toReversed()) {
      if (scope.names.has(name) || scope.opaque) return scope.names.get(name);
    }
    return undefined;
  }

  structured(opening: Code, label: string, body: () => void): void {
    if (opening === wasm.IF) this.branches++;
    this.emit(opening);
    this.labels.push(label);
    body();
    this.labels.pop();
    this.emit(wasm.END);
  }

  /** How many blocks lie between here and the nearest one with this label. */
  depthOf(label: string): Code {
    return wasm.unsigned(
      this.labels.length - 1 - this.labels.lastIndexOf(label),
    );
  }
}
