import { describe, expect, it } from "vitest";
import {
  fitShapeDynamics,
  offsetNormalDensity,
  simulateShapeSeries,
} from "../../../src/entries/shape.js";
import { identity } from "../../../src/numerics/row-matrices.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu64 } from "../../support/engines.js";
import { jumbled } from "../../support/shapes.js";

const triangle = [
  [0, 0],
  [2, 0.5],
  [0.5, 1.5],
];

describe.each(BACKENDS)(
  "the offset-normal density on $name",
  ({ engine, f64 }) => {
    it("is the integral over the baseline vector", async () => {
      const [u, v] = [0.3, 0.8];
      const grid = range(121).map((i) => (i - 60) / 5);
      const integrand = (a, b) => {
        const [x, y] = [
          [a - 2, a * u - b * v - 0.5],
          [b - 0.5, a * v + b * u - 1.5],
        ].map(([p, q]) => p * p + q * q - (p + q) ** 2 / 3);
        return (
          ((a * a + b * b) * Math.exp(-(x + y) / 2)) / (3 * (2 * Math.PI) ** 2)
        );
      };
      const expected = Math.log(
        sum(grid.flatMap((a) => grid.map((b) => integrand(a, b)))) / 25,
      );
      for (const temporalCovariance of [undefined, identity(1)]) {
        const { logLik } = await offsetNormalDensity(
          [
            [
              [0, 0],
              [1, 0],
              [u, v],
            ],
          ],
          { engine, mean: [triangle], temporalCovariance },
        );
        expect(logLik).toBeNear(expected, { abs: f64 ? 1e-9 : 1e-5 });
      }
    });

    it("gives the fit of f64", async () => {
      const frames = simulateShapeSeries({
        subjects: 6,
        landmarks: 4,
        times: 4,
        noise: 1,
      });
      const options = { trend: 0, ar: 1, likelihood: "recursive" };
      const [ours, fine] = await Promise.all(
        [engine, cpu64].map((on) =>
          fitShapeDynamics(frames, { ...options, engine: on }),
        ),
      );
      expect([ours.logLik, ...ours.ar]).toBeNear([fine.logLik, ...fine.ar], {
        abs: 0.02,
      });
    });
  },
);

it("recovers AR errors, whatever each frame's pose and scale", async () => {
  const frames = simulateShapeSeries({ subjects: 20 });
  const options = { ar: 2, holdout: 1, forecast: 2, compare: true, starts: 1 };
  const [a, b] = await Promise.all(
    [frames, jumbled(frames, { scale: true })].map((data) =>
      fitShapeDynamics(data, options),
    ),
  );
  // About three standard errors.
  expect(a.ar).toBeNear([0.5, 0], { abs: 0.09 });
  // The lag-one correlation of residuals estimates phi too, when the noise is this small.
  expect(a.tangentAr).toBeNear(0.5, { abs: 0.09 });
  expect([a.logLik, a.tangentAr, ...a.ar]).toBeNear(
    [b.logLik, b.tangentAr, ...b.ar],
    { abs: 1e-4 },
  );
  expect(a.tests.map(({ hypothesis, p }) => [hypothesis, p < 0.001])).toEqual([
    ["constant mean", true],
    ["independent times", true],
    ["AR(1) errors", false],
  ]);
  expect(
    a.subjects[0].forecasts.map(({ t, rmse }) => [t, rmse === null]),
  ).toEqual([
    [8, false],
    [9, true],
  ]);
});

it("fits nested covariances in rising order, and both likelihoods alike", async () => {
  const frames = simulateShapeSeries({ subjects: 15, landmarks: 4, times: 3 });
  const fit = (options) =>
    fitShapeDynamics(frames, { trend: 0, maxIterations: 20, ...options });
  const [isotropic, cyclic, complex, general] = await Promise.all(
    ["isotropic", "cyclic", "complex", "general"].map(
      async (spatial) => (await fit({ spatial })).logLik,
    ),
  );
  expect(cyclic).toBeGreaterThan(isotropic - 1e-6);
  expect(complex).toBeGreaterThan(isotropic);
  expect(general).toBeGreaterThan(complex);
  const [exact, recursive] = [
    await fit({ ar: 1 }),
    await fit({ ar: 1, likelihood: "recursive" }),
  ];
  expect(exact.likelihood).toBe("exact");
  expect(exact.ar).toBeNear(recursive.ar, { abs: 0.01 });
  expect((await fit({ ar: 1, spatial: "complex" })).logLik).toBeGreaterThan(
    exact.logLik,
  );
});

it("moves a free Sigma_S under the recursion nearly as under the exact likelihood", async () => {
  const frames = simulateShapeSeries({
    subjects: 25,
    landmarks: 4,
    times: 3,
    ar: 0.8,
  });
  const fit = (likelihood) =>
    fitShapeDynamics(frames, {
      trend: 0,
      ar: 1,
      spatial: "general",
      maxIterations: 30,
      likelihood,
    });
  const [recursive, exact] = [await fit("recursive"), await fit("exact")];
  expect(recursive.iterations).toBeGreaterThan(0);
  // Held at its estimate from independent times, Sigma_S falls short by several units.
  expect(recursive.logLik).toBeNear(exact.logLik, { abs: 0.5 });
});

it("gives a model whose density is its likelihood", async () => {
  const frames = simulateShapeSeries({ subjects: 5, landmarks: 4, times: 3 });
  const fit = await fitShapeDynamics(frames, {
    ar: 1,
    spatial: "cyclic",
    baseline: [3, 1],
    starts: 1,
  });
  const { logLik } = await offsetNormalDensity(frames, {
    ...fit,
    temporalCovariance: fit.temporalCorrelation,
  });
  expect(logLik).toBeNear(fit.logLik, { abs: 1e-8 });
});

it("forecasts from a free trend and a general Sigma_T as from the AR model that made the data", async () => {
  const frames = simulateShapeSeries({
    subjects: 60,
    landmarks: 4,
    times: 4,
    ar: 0.9,
    effect: 0,
    noise: 0.1,
  });
  const fit = (options) =>
    fitShapeDynamics(frames, { holdout: 1, trend: 0, ...options });
  const [plain, ar, general] = [
    await fit({}),
    await fit({ ar: 1 }),
    await fit({ trend: "free", temporal: "general" }),
  ];
  const error = ({ subjects }) =>
    sum(subjects.map(({ forecasts }) => forecasts[0].rmse));
  // Without the past, the error is 1 / sqrt(1 - 0.81) = 2.3 times as large.
  expect(error(plain) / error(ar)).toBeGreaterThan(1.8);
  expect(error(general) / error(ar)).toBeNear(1, { abs: 0.1 });
  expect(general.warnings.join()).toMatch(/general Sigma_T.*free trend/);
});

it("says what is wrong", async () => {
  const frames = simulateShapeSeries({ subjects: 3 });
  await expect(fitShapeDynamics(frames.toSpliced(10, 1))).rejects.toThrow(
    /Subject 2 has no landmarks at time 3/,
  );
  await expect(
    fitShapeDynamics(frames, { temporal: "general" }),
  ).rejects.toThrow(/cells/);
  await expect(fitShapeDynamics(frames, { trend: 8 })).rejects.toThrow(/trend/);
  frames[1].points[1] = frames[1].points[0].map((x) => x + 1e-7);
  await expect(fitShapeDynamics(frames)).rejects.toThrow(
    /Subject 1 at time 2: the baseline/,
  );
});
