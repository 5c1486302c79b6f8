// shaders/lib against JavaScript's f64 functions and known moments.
import { describe, expect, it } from "vitest";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, variance } from "../../../src/numerics/summaries.js";
import { BACKENDS } from "../../support/engines.js";
import { runTile } from "../../support/shader.js";

const between = (low, high) =>
  range(1001).map((i) => Math.fround(low + ((high - low) * i) / 1000));
const tiny = [1e-30, -1e-12, 1e-6, -1e-3, 0].map(Math.fround);

// Name, module, arguments, truth, and whether the error is relative.
const FUNCTIONS = [
  ["exp4(x)", "elementary", between(-80, 80), Math.exp, true],
  ["expm14(x)", "elementary", [...between(-3, 3), ...tiny], Math.expm1, true],
  [
    "log4(x)",
    "elementary",
    between(-80, 80).map((x) => Math.fround(Math.exp(x))),
    Math.log,
    true,
  ],
  [
    "log1p4(x)",
    "elementary",
    [...between(-0.99, 3), ...tiny],
    Math.log1p,
    true,
  ],
  ["tanh4(x)", "elementary", [...between(-100, 100), ...tiny], Math.tanh, true],
  [
    "expit4(x)",
    "elementary",
    between(-1000, 1000),
    (x) => 1 / (1 + Math.exp(-x)),
    false,
  ],
  ["sin4(x)", "trigonometry", between(-100, 100), Math.sin, false],
  ["cos4(x)", "trigonometry", between(-100, 100), Math.cos, false],
  [
    "atan24(x, vec4f(-0.5))",
    "trigonometry",
    between(-9, 9),
    (y) => Math.atan2(y, -0.5),
    true,
  ],
  [
    "atan24(x, abs(x))",
    "trigonometry",
    tiny,
    (y) => Math.atan2(y, Math.abs(y)),
    true,
  ],
];

const perThread = (type, body) => `
  import constants::LANES;
  import package::lib::launch::launch;
  @group(0) @binding(0) var<storage, read_write> values: array<${type}>;
  @compute @workgroup_size(LANES)
  fn main(@builtin(global_invocation_id) id: vec3u) {
    let i = launch.base + id.x;
    if (i < launch.count) { ${body} }
  }`;

async function map(engine, code, values, count = values.length) {
  const stages = [{ entry: "main", count, each: "thread" }];
  return (
    await runTile(engine, code, {
      buffers: { values },
      stages,
      read: ["values"],
    })
  ).values;
}

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it.each(FUNCTIONS)(
    "%s is right to 4 epsilon",
    async (call, module, xs, truth, relative) => {
      const body = `let x = vec4f(values[i]); values[i] = package::lib::${module}::${call}.x;`;
      const found = await map(
        engine,
        perThread("f32", body),
        Float64Array.from(xs),
      );
      const error = 4 * (f64 ? 2 ** -52 : 2 ** -23);
      expect(found).toBeNear(
        xs.map((x) => truth(x)),
        relative ? { rel: error } : { abs: error },
      );
    },
  );

  const key = streamKey(7, "test");
  const open = `var s = package::lib::random::openStream(vec4u(${key.map((k) => `${k}u`)}), i, 5u, 6u);`;

  it("draws the host's random bits", async () => {
    const body = `${open} _ = package::lib::random::nextBits(&s); values[i] = package::lib::random::nextBits(&s);`;
    const expected = range(70).flatMap((i) => {
      const random = new Random(key, i, 5, 6);
      return range(8)
        .map(() => random.bits())
        .slice(4);
    });
    expect([...(await map(engine, perThread("vec4u", body), 280, 70))]).toEqual(
      expected,
    );
  });

  it.each([
    ["nextNormal4(&s)[i % 4u]", 0, 1, 3],
    ["nextGamma(&s, 0.4)", 0.4, 0.4, 18],
    ["nextGamma(&s, 3.0)", 3, 3, 5],
    ["nextGamma(&s, 1e7)", 1e7, 1e7, 3],
  ])("%s has the right moments", async (call, centre, spread, kurtosis) => {
    const n = 40_000;
    const body = `${open} values[i] = package::lib::random::${call};`;
    const draws = await map(engine, perThread("f32", body), n, n);
    // Four standard errors.
    expect(mean(draws)).toBeNear(centre, { abs: 4 * Math.sqrt(spread / n) });
    expect(variance(draws)).toBeNear(spread, {
      rel: 4 * Math.sqrt((kurtosis - 1) / n),
    });
  });
});
