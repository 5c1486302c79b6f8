import { expect, it } from "vitest";
import { projectedNormalLogDensity } from "../../../src/entries/direction.js";
import * as torus from "../../../src/entries/torus.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { cpu } from "../../support/engines.js";

// With precision "auto", which would take f64 on the CPU if the engine were overlooked.
const gpu = new EngineState({ backend: "gpu" });
const { rows, truth } = torus.simulateWrappedNormal({ count: 9, sd: 1.5 });

it.each([
  [
    "wrapped",
    (engine) => torus.wrappedNormalLogDensity(rows, truth, { engine }),
  ],
  [
    "projected",
    (engine) => projectedNormalLogDensity(rows, { mean: [1, 2] }, { engine }),
  ],
])(
  "takes the %s normal's density on a GPU engine, and in f64 otherwise",
  async (_, densities) => {
    const [coarse, fine] = [await densities(gpu), await densities(cpu)];
    expect(coarse).toBeNear(fine, { abs: 1e-4 });
    // Only f32 could differ this much, and under "auto" only the GPU runs it.
    expect(coarse).not.toBeNear(fine, { abs: 1e-10 });
  },
);

it("scores new rows on a GPU engine", async () => {
  const fit = await torus.fitTorusPca(rows, { engine: cpu });
  const [onGpu, onCpu] = [
    await torus.scoreTorusPca(fit, rows, { engine: gpu }),
    await torus.scoreTorusPca(fit, rows, { engine: cpu }),
  ];
  expect([onGpu.run, onCpu.run]).toMatchObject([
    { backend: "gpu", precision: "f32" },
    { backend: "cpu", precision: "f64" },
  ]);
  expect(onGpu.rows).toEqual(onCpu.rows);
});

it("gives densities, and errors against a simulation, from the command line", async () => {
  const cwd = scratch();
  const model = "--mean 1,6 --covariance 2,0.5,0.5,1";
  for (const file of ["a.csv", "truth.json"])
    warpstat(`simulate torus ${model} --out ${file}`, { cwd });
  const fit = warpstatJson("torus fit a.csv --truth truth.json", { cwd });
  const { logLik } = warpstatJson(`torus density a.csv ${model}`, { cwd });
  expect(fit.errors.lambda).toBeNear(2 * (fit.logLik - logLik), { abs: 1e-3 });
  const uniform = warpstatJson(
    "direction density a.csv --angles a1 --family projected --mean 0,0",
    { cwd },
  );
  expect(uniform.logLik).toBeNear(-100 * Math.log(2 * Math.PI), { abs: 1e-6 });
});

it("scores torus PCA against its simulation, from the command line", () => {
  const cwd = scratch();
  for (const file of ["a.csv", "truth.json"])
    warpstat(
      `simulate torus-pca --count 200 --lengths 1 --dimension 3 --noise 0.2 --out ${file}`,
      { cwd },
    );
  const { errors } = warpstatJson(
    "torus pca a.csv --components 1 --truth truth.json",
    { cwd },
  );
  // A score's posterior variance is 0.04 / 1.04, and the axis errs by about 0.2 sqrt(2 / 200) radians.
  expect(errors.scoreMse).toBeNear(0.0385, { abs: 0.015 });
  expect(errors.subspaceDegrees).toBeLessThan(3);
});

it("names both numbers of components when the truth has another", async () => {
  const { rows, truth } = torus.simulateTorusPca({ count: 30 });
  const fit = await torus.fitTorusPca(rows, { engine: cpu, components: 1 });
  expect(() => torus.torusPcaErrors(fit, truth)).toThrow(
    /has 1 .* the truth 2/,
  );
});

it("gives Student's interval for a few close angles", async () => {
  const fit = await torus.fitWrappedNormal([1, 2, 4], {
    engine: cpu,
    unit: "degrees",
    level: 0.5,
  });
  // The mean is 7 / 3 with error sqrt(7) / 3, and t's quartile on 2 df is sqrt(2 / 3).
  expect(fit.meanHigh[0]).toBeNear(7 / 3 + Math.sqrt(14 / 27), { abs: 1e-3 });
});
