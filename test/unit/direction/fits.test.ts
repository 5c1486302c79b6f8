import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import * as direction from "../../../src/entries/direction.js";
import { range } from "../../../src/numerics/summaries.js";
import { project } from "../../../src/report/direction/equal-area.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { cpu, cpu32, cpu64, gpu } from "../../support/engines.js";

const column = (fit, key) => fit.parameters.map((row) => row[key]);
const drifting = direction
  .sampleScaledVmf({ mean: [3, 1, 1], kappa: 20, a1: 3 }, { count: 80 })
  .map(([x, y, z], i) => ({ x, y: y + i / 400, z, t: i + 1 }));
const XYZ = { vector: ["x", "y", "z"] };

it("sweeps alike on both back ends, with covariates and a mixture", async () => {
  const options = {
    ...XYZ,
    formula: "t",
    gammaFormula: "t",
    components: 2,
    chains: 1,
    warmup: 0,
    draws: 4,
    thin: 1,
    grid: 8,
  };
  const [first, second] = await Promise.all(
    [cpu64, gpu].map((engine) =>
      direction.fitProjectedNormal(drifting, { ...options, engine }),
    ),
  );
  // The same random numbers, so only rounding differs.
  expect(column(second, "mean")).toBeNear(column(first, "mean"), {
    abs: 5e-3,
    rel: 5e-3,
  });
});

it.each([
  [
    "Kent's pairs",
    direction.regressDirections,
    { formula: "t", varianceBy: "t", family: "kent" },
  ],
  ["single passes", direction.fitScaledVmf, { a1: 3, singlePass: true }],
])("refits %s alike on both back ends", async (_, fit, options) => {
  const [first, second] = await Promise.all(
    [cpu64, gpu].map((engine) =>
      fit(drifting, { ...XYZ, ...options, bootstrap: 8, engine }),
    ),
  );
  expect(second.warnings).toEqual([]);
  // Each refit stops within a hundredth of a standard error.
  expect(column(second, "bootstrapSe")).toBeNear(column(first, "bootstrapSe"), {
    rel: 0.02,
  });
});

it("recovers covariates in the mean and in the covariance", async () => {
  const rows = [0, 1].flatMap((g) => {
    const gamma = 0.8 - 1.3 * g;
    const model = {
      mean: [1 - 2 * g, 0.5 + g],
      covariance: [
        [0.5 + gamma ** 2, gamma],
        [gamma, 1],
      ],
    };
    return direction
      .sampleProjectedNormal(model, { count: 600, seed: g })
      .map(([x, y]) => ({ x, y, g }));
  });
  const fit = await direction.fitProjectedNormal(rows, {
    engine: cpu,
    vector: ["x", "y"],
    formula: "g",
    gammaFormula: "g",
    chains: 1,
    thin: 2,
    at: { g: [0, 1] },
  });
  [1, -2, 0.5, 1, 0.8, -1.3, 0.5].forEach((truth, k) =>
    expect(fit.parameters[k].mean).toBeNear(truth, {
      abs: 3.5 * fit.parameters[k].sd,
    }),
  );
  for (const { density } of fit.predictive)
    expect((density.reduce((a, b) => a + b) * Math.PI) / 180).toBeNear(1, {
      abs: 1e-4,
    });
});

it("chooses a mixture by its held-out loss, and finds its weights and modes", async () => {
  const draw = (hour, n) =>
    direction.sampleProjectedNormal(
      { mean: [Math.cos, Math.sin].map((f) => 5 * f((hour * Math.PI) / 12)) },
      { count: n, seed: hour },
    );
  const rows = [...draw(8, 300), ...draw(13, 100)].map(([x, y], i) => ({
    hour: ((Math.atan2(y, x) * 12) / Math.PI + 24) % 24,
    test: +(i % 4 === 0),
  }));
  const fit = await direction.fitProjectedNormal(rows, {
    engine: cpu,
    angles: ["hour"],
    unit: "hours",
    holdout: "test",
    components: [1, 2],
    chains: 2,
    thin: 2,
    warmup: 500,
    draws: 300,
  });
  expect(fit.components.map(({ weight }) => weight)).toBeNear([0.75, 0.25], {
    abs: 0.03,
  });
  expect(fit.predictive[0].modes.map((mode) => mode.direction[0])).toBeNear(
    [8, 13],
    { abs: 0.4 },
  );
  expect(fit.rows[0].memberships[0]).toBeGreaterThan(0.9);
  // A spare component has no posterior mean to speak of, and must not lower the DIC through it.
  const { models } = await direction.fitProjectedNormal(draw(8, 100), {
    engine: cpu,
    components: 2,
    ...{ chains: 2, thin: 2, warmup: 500, draws: 300, grid: 8 },
  });
  expect(models[0].effectiveParameters).toBeNear(5, { abs: 3 });
});

it("fits the scaled distribution in 5 dimensions", async () => {
  const model = { mean: [1, -1, 0, 2, 1], kappa: 10, a1: 3 };
  const fit = await direction.fitScaledVmf(
    direction.sampleScaledVmf(model, { count: 300 }),
    { engine: cpu32, a1: 3, bootstrap: 5 },
  );
  expect(fit.kappa).toBeNear(10, { rel: 0.15 });
  expect(
    direction.scaledVmfLogDensity(fit.vectors, fit).reduce((a, b) => a + b),
  ).toBeNear(fit.logLik, { abs: 1e-6 });
});

it("finds heavy tails in precise data, and takes a1 = 1 where it makes no difference", async () => {
  const fit = (kappa, a1) =>
    direction.fitScaledVmf(
      direction.sampleScaledVmf({ mean: [1, 2, 3], kappa, a1 }, { count: 200 }),
    );
  const heavy = await fit(4, 200);
  expect(Math.log(heavy.a1 / 200)).toBeNear(0, { abs: 0.5 });
  const even = range(60).map((k) => [
    1,
    1e-4 * Math.sin(k),
    1e-4 * Math.cos(k * k),
  ]);
  expect((await direction.fitScaledVmf(even)).a1).toBe(1);
});

it("gives Student's interval for a few close angles", async () => {
  const { interval } = await direction.fitVmf([1, 2, 4], {
    unit: "degrees",
    level: 0.5,
  });
  // The mean is 7 / 3 with error sqrt(7) / 3, and t's quartile on 2 df is sqrt(2 / 3).
  const half = Math.sqrt(14 / 27);
  expect(interval).toBeNear([7 / 3 - half, 7 / 3 + half], { abs: 1e-3 });
});

it("answers in the data's unit and range, across the seam", async () => {
  const fit = await direction.fitVmf([350, 355, 2, 358, 9, 4, 352], {
    unit: "degrees",
  });
  expect(fit.direction[0]).toBeNear(358.6, { abs: 0.1 });
  expect(fit.interval[0]).toBeGreaterThan(fit.interval[1]);
  expect(
    (await direction.fitVmf([-10, -5, 2, -2, 9, 4, -8], { unit: "degrees" }))
      .direction[0],
  ).toBeNear(-1.4, { abs: 0.1 });
});

it("says what is wrong with the data", async () => {
  await expect(direction.fitVmf([10, 200, 30])).rejects.toThrow(
    /look like degrees/,
  );
  expect(
    (
      await direction.fitVmf([10, 200, 30], { unit: "radians" })
    ).warnings.join(),
  ).toMatch(/look like degrees/);
  await expect(
    direction.fitVmf([
      [1, 0],
      [0, 0],
    ]),
  ).rejects.toThrow(/row 2 is the zero vector/);
  await expect(
    direction.fitVmf([0, 90, 180, 270], { unit: "degrees" }),
  ).rejects.toThrow(/too near uniform/);
  expect(
    (
      await direction.fitVmf([0, 80, 170, 270, 20], { unit: "degrees" })
    ).warnings.join(),
  ).toMatch(/too near uniform/);
  await expect(
    direction.fitKent({ dec: [1, 2], inc: [10, 120] }),
  ).rejects.toThrow(/row 2: the inclination/);
  await expect(
    direction.fitScaledVmf(Array(9).fill([1, 2, 3])),
  ).rejects.toThrow(/all the same/);
});

it("plots an upward direction in the upper hemisphere only", () => {
  const east = direction.fromDecInc(90, -30);
  expect(project(east, "geological", -1)).toBeNear([Math.SQRT1_2, 0], {
    abs: 1e-12,
  });
  expect(project(east, "geological", 1)).toEqual([NaN, NaN]);
});

it.each([
  "vmf",
  "kent",
  "svmf",
  "svmf --formula t --a1 2",
  "projected --draws 100 --thin 1",
])("runs direction %s, with a report", (words) => {
  const lines = drifting.map(({ x, y, z, t }) =>
    [...Object.values(direction.toDecInc([-x, y, z])), t].join(),
  );
  const cwd = scratch({ "sites.csv": ["D,I,t", ...lines].join("\n") });
  expect(
    warpstatJson(
      `direction ${words} sites.csv --dec D --inc I --report r.html`,
      { cwd },
    ).n,
  ).toBe(80);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toMatch(/upper hemisphere/);
});

it("exits with 2 for a zero vector, naming its line", () => {
  const { status, stderr } = warpstat("direction vmf - --vector x,y", {
    input: "x,y\n1,0\n0,0\n",
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/line 3 is the zero vector/),
  ]);
});
