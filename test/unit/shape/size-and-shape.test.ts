import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  fitProcrustes,
  helmertMatrix,
  procrustes,
  regressShapes,
  simulateShapes,
  thinPlateGrid,
} from "../../../src/entries/shape.js";
import { thinPlateSpline } from "../../../src/methods/shape/thin-plate.js";
import { besselRatio } from "../../../src/numerics/bessel.js";
import { pooled } from "../../../src/numerics/convergence.js";
import {
  identity,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { mean } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu32, gpu } from "../../support/engines.js";
import { jumbled } from "../../support/shapes.js";

const ages = (specimens) => specimens.map(({ age }) => ({ age }));

describe.each(BACKENDS)("Procrustes fits on $name", ({ engine, f64 }) => {
  it.each([2, 3])(
    "undo a similarity in %i-D, and reflect only if asked",
    async (dimension) => {
      const [{ points }] = simulateShapes({ dimension });
      const [{ points: copy }] = jumbled([{ points }], { scale: true });
      const mirror = copy.map(([x, ...rest]) => [-x, ...rest]);
      const rounding = f64 ? 1e-12 : 1e-6;
      expect((await fitProcrustes(copy, points, { engine })).rho).toBeLessThan(
        rounding,
      );
      expect(
        (await fitProcrustes(mirror, points, { engine })).rho,
      ).toBeGreaterThan(0.1);
      expect(
        (await fitProcrustes(mirror, points, { engine, reflect: true })).rho,
      ).toBeLessThan(rounding);
    },
  );
});

it("gives the same analysis wherever the specimens lie", () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(1000),
      fc.boolean(),
      fc.constantFrom(2, 3),
      async (seed, scale, dimension) => {
        const specimens = simulateShapes({ seed, dimension });
        const [a, b] = await Promise.all(
          [specimens, jumbled(specimens, { scale, seed })].map(async (data) =>
            (
              await procrustes(data, { scale, components: 1 })
            ).specimens.flatMap(({ rho, scores }) => [rho, ...scores]),
          ),
        );
        expect(a).toBeNear(b, { abs: 2e-5 });
      },
    ),
    { seed: 1, numRuns: 12 },
  ));

it("names a specimen that is a mirror image of the rest", async () => {
  const specimens = simulateShapes();
  expect((await procrustes(specimens)).warnings).toEqual([]);
  specimens[4].points = specimens[4].points.map(([x, y]) => [-x, y]);
  expect((await procrustes(specimens)).warnings.join()).toMatch(
    /^Subject 5 would fit .* mirror/,
  );
});

describe("the regression", () => {
  it.each([2, 3])(
    "recovers the precision and the growth in %i-D",
    async (dimension) => {
      const specimens = simulateShapes({ dimension, subjects: 60 });
      const fit = await regressShapes(specimens, ages(specimens), {
        at: [0],
        draws: 300,
        chains: 2,
        compare: ["1"],
      });
      const [kappa] = fit.parameters;
      expect(kappa.mean).toBeNear(1 / 0.09, { abs: 3.5 * kappa.sd });
      const [{ points: truth }] = simulateShapes({
        dimension,
        noise: 0,
        effect: 0,
      });
      // Each coordinate at age 0 has a standard error of about 0.08.
      expect(
        (
          await fitProcrustes(fit.predictions[0].points, truth, {
            scale: false,
          })
        ).residualSumOfSquares,
      ).toBeLessThan(0.4);
      expect(fit.comparison.map(({ formula }) => formula)).toEqual([
        "age",
        "1",
      ]);
      expect(fit.acceptanceRate).toBeNear(0.3, { abs: 0.15 });
    },
  );

  it.each([
    [2, "quaternion"],
    [3, "quaternion"],
    [3, "euler"],
  ])(
    "draws rotations from their prior when the data say nothing, in %i-D by %s",
    async (dimension, sampler) => {
      const priorRotation = identity(dimension).map((row, i) =>
        row.map((_, j) => (i === 0 && j === 1 ? 2 : 0)),
      );
      // One entry has weight, so its row is von Mises-Fisher. Kappa is held at 1e-10.
      const tiny = simulateShapes({ dimension, subjects: 2 });
      const { draws } = await regressShapes(tiny, undefined, {
        priorRotation,
        sampler,
        priorShape: 1e6,
        priorScale: 1e-16,
        keepRotations: true,
        warmup: 10,
      });
      const expected =
        dimension === 2 ? besselRatio(0, 2) : 1 / Math.tanh(2) - 0.5;
      // Four standard errors of 4,000 draws.
      expect(mean(pooled(draws["Gamma[1,1,2]"]))).toBeNear(expected, {
        abs: 0.03,
      });
      // On the sphere, the mean square of a coordinate across the mean is E cos / kappa.
      if (dimension === 3)
        expect(mean(pooled(draws["Gamma[1,3,2]"]).map((x) => x * x))).toBeNear(
          expected / 2,
          { abs: 0.02 },
        );
    },
  );

  it("has one posterior under both samplers, and Euler angles step alike on both back ends", async () => {
    const specimens = simulateShapes({
      dimension: 3,
      subjects: 12,
      landmarks: 5,
    });
    const fit = (options) =>
      regressShapes(specimens, ages(specimens), {
        chains: 2,
        draws: 500,
        at: [0],
        ...options,
      });
    const [exact, euler] = [await fit({}), await fit({ sampler: "euler" })];
    for (const of of [
      (x) => x.parameters[0],
      (x) => x.predictions[0].centroidSize,
    ])
      expect(of(euler).mean).toBeNear(of(exact).mean, {
        abs: 4 * Math.hypot(of(euler).mcse, of(exact).mcse),
      });
    // A normal proposal of 2.4 sd on a normal target is accepted 44% of the time.
    expect(euler.acceptanceRate).toBeNear(0.44, { abs: 0.03 });
    const short = {
      sampler: "euler",
      proposalSd: 0.03,
      chains: 1,
      warmup: 0,
      draws: 4,
      thin: 1,
    };
    const [first, second] = [
      await fit({ ...short, engine: gpu }),
      await fit({ ...short, engine: cpu32 }),
    ];
    expect([...first.draws.kappa[0]]).toBeNear([...second.draws.kappa[0]], {
      rel: 1e-3,
    });
  });

  it("takes the same steps on both back ends, wherever the specimens lie", async () => {
    const specimens = simulateShapes({
      dimension: 3,
      subjects: 10,
      landmarks: 5,
    });
    const kappas = async (engine, data) =>
      (
        await regressShapes(data, ages(specimens), {
          engine,
          chains: 1,
          warmup: 0,
          draws: 6,
          thin: 1,
        })
      ).draws.kappa[0];
    expect([...(await kappas(gpu, specimens))]).toBeNear(
      [...(await kappas(cpu32, specimens))],
      { rel: 1e-3 },
    );
    const [a, b] = await Promise.all(
      [specimens, jumbled(specimens)].map((data) =>
        regressShapes(data, ages(specimens)),
      ),
    );
    expect(a.parameters[0].mean).toBeNear(b.parameters[0].mean, {
      abs: 6 * a.parameters[0].mcse,
    });
  });
});

it("names the specimen or the term that is wrong", async () => {
  const specimens = simulateShapes({ subjects: 6 });
  const spoilt = (change) =>
    specimens.with(2, { id: "odd", points: change(specimens[2].points) });
  await expect(procrustes(spoilt((p) => p.slice(1)))).rejects.toThrow(
    /odd does not have 8/,
  );
  await expect(procrustes(spoilt((p) => p.with(3, [NaN, 0])))).rejects.toThrow(
    /odd lacks landmark 4/,
  );
  await expect(procrustes(spoilt((p) => p.with(3, p[0])))).rejects.toThrow(
    /odd: landmarks 1 and 4 coincide/,
  );
  await expect(
    regressShapes(specimens, { sex: [..."mfmfmf"] }),
  ).rejects.toThrow(/sex.*not identified/);
});

it("has orthonormal contrasts, and a spline that interpolates", () => {
  const h = helmertMatrix(5);
  expect(product(h, transpose(h)).flat()).toBeNear(identity(4).flat(), {
    abs: 1e-14,
  });
  const [from, to] = simulateShapes().map(({ points }) => points);
  expect(from.flatMap(thinPlateSpline(from, to))).toBeNear(to.flat(), {
    abs: 1e-9,
  });
  expect(thinPlateGrid(from, to, 4)).toHaveLength(8);
});
