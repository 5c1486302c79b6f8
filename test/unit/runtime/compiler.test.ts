// The WGSL compiler of the CPU back end, against hand-worked values and Dawn.
import { describe, expect, it } from "vitest";
import { BACKENDS, cpu32 } from "../../support/engines.js";
import { runTile } from "../../support/shader.js";

const INPUT = [1.5, -2, 3, 0.25, 5, 6, 7, 8];

/** `x` and `n` come from a buffer, so nothing is folded at compile time. */
async function run(engine, body, length, declarations = "") {
  const code = `
    @group(0) @binding(0) var<storage, read> input: array<f32>;
    @group(0) @binding(1) var<storage, read_write> out: array<f32>;
    fn put(at: u32, v: vec4f) {
      out[at] = v.x; out[at + 1u] = v.y; out[at + 2u] = v.z; out[at + 3u] = v.w;
    }
    ${declarations}
    @compute @workgroup_size(1) fn main() {
      let i = u32(input[3]);
      let x = vec4f(input[i], input[i + 1u], input[i + 2u], input[i + 3u]);
      let n = u32(x.z);
      ${body}
    }`;
  const { out } = await runTile(engine, code, {
    buffers: { input: Float64Array.from(INPUT), out: length },
    stages: [{ entry: "main", count: 1 }],
    read: ["out"],
  });
  return Array.from(out, (value) => value + 0);
}

const CASES = [
  [
    "arithmetic",
    "put(0u, -x * 2.0 + x.wzyx / 4.0);",
    [-2.9375, 4.75, -6.5, -0.125],
  ],
  [
    "selection",
    "put(0u, select(x, abs(x) * 10.0, x < vec4f(1.0)));",
    [1.5, 20, 3, 2.5],
  ],
  [
    "rounding",
    "put(0u, vec4f(round(x).x, floor(x.y - 0.5), ceil(x.w), x.z % 2.0));",
    [2, -3, 1, 1],
  ],
  [
    "conversion",
    "put(0u, vec4f(vec4i(x * 3.0) / 2) + vec4f(x > vec4f()));",
    [3, -3, 5, 1],
  ],
  [
    "integers",
    "put(0u, vec4f(vec4u(7u % n, 7u / (n - 3u), (0u - n) >> 30u, min(n, 2u) << n)));",
    [1, 7, 3, 16],
  ],
  [
    "masks",
    "let m = x > vec4f(1.0); put(0u, vec4f(f32(any(m)), f32(all(m)), f32(!m.y && m.z), f32(all(m.xz))));",
    [1, 0, 1, 1],
  ],
  [
    "geometry",
    "put(0u, vec4f(cross(x.xyz, vec3f(0.0, 0.0, 1.0)), dot(x.xy, x.zw) + sign(x.y)));",
    [-2, -1.5, 0, 3],
  ],
  [
    "a swap",
    "var v = x; v = v.wzyx; v.y = v.x; v[n] = 9.0; put(0u, v);",
    [0.25, 0.25, -2, 9],
  ],
  [
    "arrays with computed indices",
    `var a: array<f32, 6>;
     for (var k = 0u; k < 6u; k++) { a[k] = f32(k * k); }
     a[n] += 0.5;
     let copy = a;
     a[3] = 0.0;
     put(0u, vec4f(copy[n], a[n], a[n + 2u], TABLE[n - 1u]));`,
    [9.5, 0, 25, 30],
    "const TABLE = array<f32, 3>(10.0, 20.0, 30.0);",
  ],
  [
    "loops",
    `var s = 0.0;
     for (var k = 0u; k < 9u; k++) { if (k == n) { continue; } if (k > 5u) { break; } s += f32(k); }
     var w = 1u;
     while (w < 20u * n) { w *= 2u; }
     var fresh = 0.0;
     for (var k = 0u; k < n; k++) { var z: f32; z += 1.0; fresh += z; }
     put(0u, vec4f(s, f32(w), fresh, search(n)));`,
    [12, 64, 3, 4],
    `fn search(n: u32) -> f32 {
       for (var k = 0u; k < 9u * n; k++) { if (k > n) { return f32(k); } }
       return -1.0;
     }`,
  ],
  [
    "pointers, structs and order of evaluation",
    `var p = Pair(x.x, array<f32, 2>(1.0, 2.0));
     let sum = p.a + bump(&p) + p.a;
     if (n > 5u && bump(&p) > 0.0) { p.a = 0.0; }
     put(0u, vec4f(sum, p.a, p.b[1], Pair().a));`,
    [8, 2.5, 4, 0],
    `struct Pair { a: f32, b: array<f32, 2> }
     fn bump(p: ptr<function, Pair>) -> f32 { (*p).a += 1.0; (*p).b[1] *= 2.0; return (*p).b[1]; }`,
  ],
];

describe.each(BACKENDS)("WGSL on $name", ({ engine }) => {
  it.each(CASES)("%s", async (_, body, expected, ...rest) => {
    const declarations = typeof rest[0] === "string" ? rest[0] : "";
    expect(await run(engine, body, 4, declarations)).toEqual(expected);
  });
});

it("traps on an index out of range when bounds are checked", async () => {
  await expect(run(cpu32, "out[n + 1u] = 1.0;", 4)).rejects.toThrow(
    /unreachable/,
  );
});

it("refuses the imprecise built-in functions", async () => {
  await expect(run(cpu32, "out[0] = sin(x.x);", 4)).rejects.toThrow(
    /no function sin/,
  );
});
