import { describe, expect, it } from "vitest";
import {
  alignElasticPairs,
  elasticDistances,
} from "../../../src/entries/elastic.js";
import {
  eachDistanceBlock,
  upperTriangle,
} from "../../../src/methods/elastic/pairs.js";
import { checkSettings } from "../../../src/methods/elastic/settings.js";
import { prepareShapes } from "../../../src/methods/elastic/shapes.js";
import { range } from "../../../src/numerics/summaries.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { Run } from "../../../src/runtime/run.js";
import { BACKENDS, cpu, gpu } from "../../support/engines.js";
import {
  between,
  latticeByDefinition,
  mapped,
  numbersOf,
  turned,
  walk,
} from "./support.js";

const SOLVERS = [{}, { axisSteps: true }, { solver: "exact" }];

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it.each([
    [1, 7, false],
    [2, 3, true],
    [3, 2, false],
  ])(
    "follows the definition in %i dimensions with slope %i",
    async (dimension, slope, axisSteps) => {
      const curves = [9, 14, 11, 12].map((points, k) =>
        walk(k, points, dimension),
      );
      const { amplitude } = await elasticDistances(curves, {
        engine,
        slope,
        axisSteps,
      });
      for (const [i, j] of upperTriangle(4))
        expect(
          amplitude[i][j] /
            latticeByDefinition(curves[i], curves[j], slope, axisSteps),
        ).toBeCloseTo(1, f64 ? 12 : 5);
    },
  );

  it("solves example A.5 of Steyer, Stoecker and Greven, however an edge is split", async () => {
    const curveOf = (srvs, widths) => {
      let at = [0, 0];
      return {
        value: [
          at,
          ...srvs.map(
            (q, k) =>
              (at = at.map((x, c) => x + q[c] * Math.hypot(...q) * widths[k])),
          ),
        ],
      };
    };
    const p = curveOf(
      [
        [-3, 0],
        [2, -4],
        [-4, 2],
        [0, -3],
      ],
      [0.25, 0.25, 0.25, 0.25],
    );
    const q = curveOf(
      [
        [-3, 1],
        [1, -3],
      ],
      [0.5, 0.5],
    );
    const split = curveOf(
      [
        [-3, 1],
        [-3, 1],
        [1, -3],
      ],
      [0.2, 0.3, 0.5],
    );
    const curves = [{ ...p, t: [0, 0.25, 0.5, 0.75, 1] }, q, split];
    const { pairs } = await alignElasticPairs(
      curves,
      [
        [1, 2],
        [1, 3],
      ],
      { engine, solver: "exact" },
    );
    for (const { amplitude } of pairs)
      expect(amplitude).toBeCloseTo(2.523378, 5);
    expect([0.25, 0.75]).toContain(pairs[0].vertexTimes[1]);
  });

  it("gives functions the same distance by runs as by placing vertices", async () => {
    const curves = range(4).map((k) => walk(k, 12 + k, 1));
    const byRuns = await elasticDistances(curves, { engine, solver: "exact" });
    const placed = await elasticDistances(
      curves.map((curve) => mapped(curve, ([x]) => [x, 0])),
      { engine, solver: "exact" },
    );
    for (const [i, j] of upperTriangle(4))
      expect(placed.amplitude[i][j] / byRuns.amplitude[i][j]).toBeCloseTo(1, 4);
  });
});

it.each([0.4, 2.5])(
  "gives two edges at angle %f their closed form",
  async (angle) => {
    const [a, b] = [
      {
        value: [
          [0, 0],
          [2, 0],
        ],
      },
      { value: [[0, 0], turned(angle)([5, 0])] },
    ];
    for (const solver of SOLVERS) {
      const cosine =
        solver === SOLVERS[0] ? Math.cos(angle) : Math.max(0, Math.cos(angle));
      expect((await between(a, b, solver)) ** 2).toBeCloseTo(
        7 - 2 * Math.sqrt(10) * cosine,
        5,
      );
    }
  },
);

it("scales its square with the curves", async () => {
  const curves = [walk(1, 20), walk(2, 17)];
  const larger = curves.map((curve) =>
    mapped(curve, (point) => point.map((x) => 9e8 * x)),
  );
  expect((await between(...larger)) / (await between(...curves))).toBeCloseTo(
    3e4,
    1,
  );
});

it("does not depend on tiles, on the other pairs or on the block of rows", async () => {
  const curves = range(9).map((k) => walk(k, 8 + 3 * k, 1));
  const settings = checkSettings({});
  const tiny = new EngineState(
    { backend: "cpu", threads: 1 },
    { tileItems: 1 },
  );
  const { amplitude } = await elasticDistances(curves, { engine: cpu });
  const run = new Run({ engine: tiny });
  const seen = [];
  await eachDistanceBlock(
    run,
    prepareShapes(run, [curves], settings),
    upperTriangle(9, 3, 6),
    settings,
    (block) =>
      block.pairs.forEach(([i, j], k) =>
        seen.push(block.amplitude[k] - amplitude[i][j]),
      ),
  );
  expect(seen).toEqual(Array(upperTriangle(9, 3, 6).length).fill(0));
});

it.each(SOLVERS)(
  "copes with constant curves, repeats and unequal lengths: %o",
  async (solver) => {
    const line = (id, points, rise) => ({
      id,
      t: range(points),
      value: range(points).map((k) => (rise * k) / (points - 1)),
    });
    const curves = [
      line("flat", 5, 0),
      line("short", 2, 4),
      line("long", 200, 9),
      { id: "stairs", t: [0, 1, 1, 2, 3], value: [0, 1, 1, 1, 4] },
    ];
    const result = await elasticDistances(curves, { engine: cpu, ...solver });
    expect(numbersOf(result).every(Number.isFinite)).toBe(true);
    [0, 2, 3, 2].forEach((root, j) =>
      expect(result.amplitude[0][j]).toBeCloseTo(root, 10),
    );
    expect([...result.phase[0]]).toEqual([0, 0, 0, 0]);
    expect(result.amplitude[1][2]).toBeCloseTo(1, 4);
  },
);

it("aligns curves of 5,000 points", async () => {
  const wave = (power) => ({
    value: range(5000).map((k) => Math.sin(9 * (k / 4999) ** power)),
  });
  for (const solver of ["lattice", "exact"])
    expect(
      await between(wave(1), wave(1.2), {
        solver,
        engine: new EngineState({ backend: "cpu", precision: "f32" }),
      }),
    ).toBeLessThan(0.15);
});

it.each([
  [5000, 3, { solver: "exact" }],
  [600, 250, { slope: 3, axisSteps: true }],
])("resumes %i by %i points on the GPU", async (m, n, options) => {
  const [a, b] = [walk(1, m), walk(2, n)];
  expect(
    (await between(a, b, { ...options, engine: gpu })) /
      (await between(a, b, options)),
  ).toBeCloseTo(1, 4);
});

it.each([
  [[{ id: "dot", value: [1] }], {}, /Curve dot has fewer than 2/],
  [[{ id: "flat", value: [1, 1] }], { scale: true }, /Curve flat is constant/],
  [
    [{ id: "tie", t: [0, 1, 1], value: [1, 2, 3] }],
    {},
    /Curve tie has two different values at time 1/,
  ],
  [[walk("a", 3, 1), walk("b", 3, 2)], {}, /Curve b has dimension 2/],
  [[{ id: "vast", value: [0, 1e200] }], {}, /Curve vast has a length outside/],
  [[walk("a", 3, 1)], { rotation: true }, /rotation needs 2 or more/],
  [[walk("a", 3, 1), walk("b", 4, 1)], { solver: "fdasrvf" }, /curve b is not/],
  [[], {}, /no curves/],
])("names what is wrong: %#", (curves, options, message) =>
  expect(elasticDistances(curves, { engine: cpu, ...options })).rejects.toThrow(
    message,
  ),
);
