import { expect, it } from "vitest";
import {
  predictElastic,
  regressElastic,
  simulateElastic,
} from "../../../src/entries/elastic.js";
import { mean } from "../../../src/numerics/summaries.js";
import { cpu64, cpu as engine } from "../../support/engines.js";
import { numbersOf } from "./support.js";

const { curves, covariates } = simulateElastic({
  design: "linear",
  subjects: 24,
});
const base = { engine, knots: 6, maxIterations: 4 };

function expectClose(got, expected, digits) {
  const wanted = numbersOf(expected);
  expect(
    Math.max(...numbersOf(got).map((x, k) => Math.abs(x - wanted[k]))),
  ).toBeCloseTo(0, digits);
}

it("predicts the same after an affine recoding of the covariates", async () => {
  const recode = ({ id, x1, x2 }) => ({
    id,
    a: 2000 + 10 * x1,
    b: x1 - x2 / 50,
  });
  const at = [{ x1: 0.5, x2: -0.3 }];
  const plain = await regressElastic(curves, covariates, {
    ...base,
    engine: cpu64,
    formula: "x1 + x2",
    predict: at,
  });
  const recoded = await regressElastic(curves, covariates.map(recode), {
    ...base,
    engine: cpu64,
  });
  expectClose(
    predictElastic(structuredClone(recoded), at.map(recode))[0],
    plain.predictions[0].curves,
    6,
  );
});

it("makes Frechet regression at the average covariate the plain mean", async () => {
  const predict = [{ x1: mean(covariates.map(({ x1 }) => x1)) }];
  const frechet = await regressElastic(curves, covariates, {
    ...base,
    formula: "x1",
    method: "frechet",
    predict,
  });
  const plain = await regressElastic(curves, covariates, {
    ...base,
    formula: "1",
    predict,
  });
  expectClose(frechet.predictions[0].curves, plain.predictions[0].curves, 6);
  expect(plain.rSquared).toBe(0);
  expect(() => predictElastic(frechet, predict)).toThrow(/option predict/);
});

it.each([
  "quotient",
  "prealign-srv",
  "prealign-curve",
  "iterate-curve",
  "frechet",
])("closes the predictions of %s", async (method) => {
  const loops = simulateElastic({
    design: "linear",
    subjects: 8,
    closed: true,
    points: 20,
  });
  for (const spline of ["smooth", "polygon"]) {
    const fit = await regressElastic(loops.curves, loops.covariates, {
      ...base,
      maxIterations: 2,
      knots: 11,
      formula: "x1",
      closed: true,
      method,
      spline,
      predict: { x1: [2] },
    });
    const [points] = fit.predictions[0].curves;
    expectClose(points.at(-1), points[0], 10);
    expect(fit.rSquared).toBeGreaterThan(0);
  }
});

it("never raises the loss under the exact rule", async () => {
  const { trace } = await regressElastic(curves, covariates, {
    ...base,
    maxIterations: 8,
    fit: "exact",
  });
  expect(trace).toEqual(trace.toSorted((a, b) => b - a));
});

it("adds the squared distances of a subject's curves, and projects effects", async () => {
  const single = await regressElastic(curves, covariates, base);
  const double = await regressElastic(curves, covariates, {
    ...base,
    parts: [curves.toReversed()],
  });
  expect(double.mse).toBeCloseTo(2 * single.mse, 10);
  const halved = await regressElastic(
    curves,
    covariates.map((row) => ({ ...row, x2: row.x2 / 2 })),
    base,
  );
  expect(single.projections[0]).toMatchObject({ effect: "x1", onto: "x2" });
  expect(halved.projections[0].projection).toBeCloseTo(
    single.projections[0].projection / 2,
    4,
  );
  expect(halved.projections[0].angle).toBeCloseTo(
    single.projections[0].angle,
    2,
  );
  await expect(
    regressElastic(curves, covariates, { parts: [curves.slice(1)] }),
  ).rejects.toThrow(/lacks subject s1/);
});

it("finds the effect of x1, and none of x3", async () => {
  const options = {
    ...base,
    formula: "x1 + x3",
    permutations: 19,
    bootstrap: 100,
    subModels: true,
    outOfBag: true,
  };
  const fit = await regressElastic(curves, covariates, options);
  expect(numbersOf(fit).every(Number.isFinite)).toBe(true);
  expect(fit.permutation.pValue).toBe(1 / 20);
  expect(fit.bootstrap.tests[1].rejected).toBe(true);
  expect(fit.bootstrap.tests[2].rejected).toBe(false);
  // In the plane, T^2 has the quantile df (alpha^(-2 / (df - 1)) - 1).
  const df = 1 / (1 / 21 + 1 / 99);
  expect(fit.bootstrap.tests[1].local[0].critical).toBeCloseTo(
    df * ((0.05 / 6) ** (-2 / (df - 1)) - 1),
    6,
  );
  expect(fit.bootstrap.ellipses.map(({ center }) => center)).toEqual(
    fit.parts[0].coefficients.flat(),
  );
  expect(fit.bootstrap.outOfBag[1].shareWorse).toBeGreaterThan(0.9);
  expect(fit.subModels.map(({ terms }) => terms.join())).toEqual([
    "",
    "x1",
    "x3",
    "x1,x3",
  ]);
  expect([fit.subModels[0].rSquared, fit.subModels[3].mse]).toEqual([
    0,
    fit.mse,
  ]);
  const [edge, middle] = fit.effects[0].predictions.map(({ region }) => region);
  expect(edge.members).toHaveLength(95);
  expect(edge.radius).toBeGreaterThan(middle.radius);
  const unrelated = await regressElastic(curves, covariates, {
    ...base,
    formula: "x3",
    permutations: 19,
  });
  expect(unrelated.permutation.pValue).toBeGreaterThan(0.05);
});

it("seldom rejects a covariate without an effect", async () => {
  const rejected = [];
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const set = simulateElastic({ design: "linear", subjects: 24, seed });
    const { bootstrap } = await regressElastic(set.curves, set.covariates, {
      ...base,
      formula: "x1 + x3",
      bootstrap: 100,
      regions: false,
      critical: "chi-square",
    });
    // The chi-square quantile at 1 - 0.05 / 6 with 2 degrees of freedom.
    expect(bootstrap.tests[1].local[0].critical).toBeCloseTo(9.575, 3);
    expect(bootstrap.tests[1].rejected).toBe(true);
    rejected.push(bootstrap.tests[2].rejected);
  }
  // With 100 replicates the size is about 0.12, so three of six would have a chance of 0.03.
  expect(rejected.filter(Boolean).length).toBeLessThan(3);
});

it("gives the same tests without regions", async () => {
  const options = { ...base, formula: "x1", bootstrap: 10 };
  const [all, alone] = [
    await regressElastic(curves, covariates, options),
    await regressElastic(curves, covariates, { ...options, regions: false }),
  ];
  expect(alone.bootstrap.tests).toEqual(all.bootstrap.tests);
  expect(alone.bootstrap.ellipses).toEqual([]);
});

it("redraws resamples that lose a level, whatever the order of the curves", async () => {
  const table = covariates.map(({ id }, k) => ({
    id,
    site: k === 0 ? "rare" : "common",
  }));
  const options = {
    ...base,
    maxIterations: 1,
    bootstrap: 12,
    critical: "bootstrap",
    around: "mean",
  };
  const fit = await regressElastic(curves, table, options);
  expect(fit.bootstrap.redrawn).toBeGreaterThan(0);
  expect(fit.warnings.join()).toMatch(/drawn again.*Use 1200 or more/);
  expectClose(
    (await regressElastic(curves.toReversed(), table, options)).bootstrap,
    fit.bootstrap,
    3,
  );
});
