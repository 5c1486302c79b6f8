/** The WebAssembly binary format (Core Specification 2.0, chapter 5). */

/** Bytes, nested so that joining them costs nothing. */
export type Code = number | Code[];

export const I32 = 0x7f;
export const F32 = 0x7d;
export const F64 = 0x7c;
export const V128 = 0x7b;

export const BLOCK: Code = [0x02, 0x40];
export const LOOP: Code = [0x03, 0x40];
export const IF: Code = [0x04, 0x40];
export const ELSE = 0x05;
export const END = 0x0b;
export const UNREACHABLE = 0x00;
export const BRANCH = 0x0c;
export const BRANCH_IF = 0x0d;
export const CALL = 0x10;
export const SELECT = 0x1b;
export const IS_ZERO = 0x45;
export const AT_LEAST = 0x4f;
export const ADD = 0x6a;
export const MULTIPLY = 0x6c;
export const FILL: Code = [0xfc, 11, 0];

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  if (value >= -0x40 && value < 0x40) return value & 0x7f;
  return [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export const integer = (value: number): Code => [0x41, signed(value | 0)];
export const getLocal = (index: number): Code =>
  Object.assign([0x20, unsigned(index)], { reads: index });
export const setLocal = (index: number): Code =>
  Object.assign([0x21, unsigned(index)], { writes: index });
export const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

const LOADS: Record<number, Code> = {
  [I32]: 0x28,
  [F32]: 0x2a,
  [F64]: 0x2b,
  [V128]: simd(0),
};
const STORES: Record<number, Code> = {
  [I32]: 0x36,
  [F32]: 0x38,
  [F64]: 0x39,
  [V128]: simd(11),
};

export function loadAt(slot: number, address: Code, offset: number): Code {
  return [address, LOADS[slot], 0, unsigned(offset)];
}

export function storeAt(
  slot: number,
  address: Code,
  offset: number,
  value: Code,
): Code {
  return [address, value, STORES[slot], 0, unsigned(offset)];
}

/** Picks four 32-bit lanes from two vectors, numbered 0 to 7. */
export function shuffle(first: Code, second: Code, lanes: number[]): Code {
  const bytes = lanes.map((lane) => [0, 1, 2, 3].map((b) => 4 * lane + b));
  return [first, second, simd(13), bytes];
}

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

/** The locals that some code reads and writes. */
export function localsIn(
  code: Code,
  found = { read: new Set<number>(), written: new Set<number>() },
): typeof found {
  if (typeof code === "number") return found;
  if ("reads" in code) found.read.add(code.reads as number);
  else if ("writes" in code) found.written.add(code.writes as number);
  else for (const part of code) localsIn(part, found);
  return found;
}

export interface WasmFunction {
  parameters: number[];
  results: number[];
  locals: number[];
  body: Code;
  exportAs?: string;
}

const list = (items: Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...new TextEncoder().encode(name)]);
const section = (id: number, items: Code[]): Code => [id, sized(list(items))];

/** A module that imports `env.memory`. */
export function assemble(functions: WasmFunction[]): Uint8Array<ArrayBuffer> {
  const signatures = functions.map((f) => [
    0x60,
    list(f.parameters),
    list(f.results),
  ]);
  const exported = functions.flatMap((f, index) =>
    f.exportAs ? [[text(f.exportAs), 0, unsigned(index)]] : [],
  );
  const bodies = functions.map((f) =>
    sized([list(f.locals.map((slot) => [1, slot])), f.body, END]),
  );
  return new Uint8Array(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, signatures),
      section(2, [[text("env"), text("memory"), 2, 0, 1]]),
      section(
        3,
        functions.map((_, index) => unsigned(index)),
      ),
      section(7, exported),
      section(10, bodies),
    ]),
  );
}
