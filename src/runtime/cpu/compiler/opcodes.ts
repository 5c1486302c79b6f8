/** The instruction for each WGSL operation, by the kind of its operands. */
import type { Kind } from "./types.js";
import { type Code, simd } from "./wasm.js";

type Row = [u32: number, i32: number, f32: number, f64: number];
const NONE = -1;

const SCALAR: Record<string, Row | undefined> = {
  "+": [0x6a, 0x6a, 0x92, 0xa0],
  "-": [0x6b, 0x6b, 0x93, 0xa1],
  "*": [0x6c, 0x6c, 0x94, 0xa2],
  "/": [0x6e, 0x6d, 0x95, 0xa3],
  "%": [0x70, 0x6f, NONE, NONE],
  "&": [0x71, 0x71, NONE, NONE],
  "|": [0x72, 0x72, NONE, NONE],
  "^": [0x73, 0x73, NONE, NONE],
  "<<": [0x74, 0x74, NONE, NONE],
  ">>": [0x76, 0x75, NONE, NONE],
  "==": [0x46, 0x46, 0x5b, 0x61],
  "!=": [0x47, 0x47, 0x5c, 0x62],
  "<": [0x49, 0x48, 0x5d, 0x63],
  ">": [0x4b, 0x4a, 0x5e, 0x64],
  "<=": [0x4d, 0x4c, 0x5f, 0x65],
  ">=": [0x4f, 0x4e, 0x60, 0x66],
  abs: [NONE, NONE, 0x8b, 0x99],
  negate: [NONE, NONE, 0x8c, 0x9a],
  ceil: [NONE, NONE, 0x8d, 0x9b],
  floor: [NONE, NONE, 0x8e, 0x9c],
  trunc: [NONE, NONE, 0x8f, 0x9d],
  round: [NONE, NONE, 0x90, 0x9e],
  sqrt: [NONE, NONE, 0x91, 0x9f],
  min: [NONE, NONE, 0x96, 0xa4],
  max: [NONE, NONE, 0x97, 0xa5],
  countLeadingZeros: [0x67, 0x67, NONE, NONE],
  countTrailingZeros: [0x68, 0x68, NONE, NONE],
  countOneBits: [0x69, 0x69, NONE, NONE],
};

const VECTOR: Record<string, Row | undefined> = {
  "+": [174, 174, 228, 240],
  "-": [177, 177, 229, 241],
  "*": [181, 181, 230, 242],
  "/": [NONE, NONE, 231, 243],
  "&": [78, 78, NONE, NONE],
  "|": [80, 80, NONE, NONE],
  "^": [81, 81, NONE, NONE],
  "<<": [171, 171, NONE, NONE],
  ">>": [173, 172, NONE, NONE],
  "==": [55, 55, 65, 71],
  "!=": [56, 56, 66, 72],
  "<": [58, 57, 67, 73],
  ">": [60, 59, 68, 74],
  "<=": [62, 61, 69, 75],
  ">=": [64, 63, 70, 76],
  abs: [NONE, 160, 224, 236],
  negate: [NONE, 161, 225, 237],
  ceil: [NONE, NONE, 103, 116],
  floor: [NONE, NONE, 104, 117],
  trunc: [NONE, NONE, 105, 122],
  round: [NONE, NONE, 106, 148],
  sqrt: [NONE, NONE, 227, 239],
  // The "pseudo" forms of min and max are one machine instruction.
  min: [183, 182, 234, 246],
  max: [185, 184, 235, 247],
  splat: [17, 17, 19, 20],
  extract: [27, 27, 31, 33],
  replace: [28, 28, 32, 34],
};

const COLUMN: Partial<Record<Kind, number>> = { i32: 1, f32: 2, f64: 3 };

export function scalarOpcode(name: string, kind: Kind): Code | undefined {
  const opcode = SCALAR[name]?.[COLUMN[kind] ?? 0] ?? NONE;
  return opcode === NONE ? undefined : opcode;
}

export function vectorOpcode(name: string, kind: Kind): Code | undefined {
  const opcode = VECTOR[name]?.[COLUMN[kind] ?? 0] ?? NONE;
  return opcode === NONE ? undefined : simd(opcode);
}

/** Conversions, keyed "from to", for a scalar and for a vector. */
export const CONVERSIONS: Record<string, [Code, Code]> = {
  "i32 f32": [0xb2, simd(250)],
  "u32 f32": [0xb3, simd(251)],
  "i32 f64": [0xb7, simd(254)],
  "u32 f64": [0xb8, simd(255)],
  "f32 i32": [[0xfc, 0], simd(248)],
  "f32 u32": [[0xfc, 1], simd(249)],
  "f64 i32": [[0xfc, 2], simd(252)],
  "f64 u32": [[0xfc, 3], simd(253)],
};

export const BITS_OF_F32 = 0xbc;
export const F32_OF_BITS = 0xbe;
export const BIT_SELECT = simd(82);
export const SIGN_BITS = simd(164);
export const WIDEN_LOW = simd(199);
export const WIDEN_HIGH = simd(200);
export const SHIFT_LEFT_64 = simd(203);
export const ZERO_VECTOR: Code = [simd(12), Array<number>(16).fill(0)];
