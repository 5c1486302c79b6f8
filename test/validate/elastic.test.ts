// Tables 1 and 2 of Steyer, Stoecker and Greven (arXiv:2305.02075), and memory at scale.
import { expect, it } from "vitest";
import {
  elasticDistances,
  regressElastic,
  simulateElastic,
} from "../../src/entries/elastic.js";
import { inverseOf, times } from "../../src/numerics/row-matrices.js";
import { dot, mean, range } from "../../src/numerics/summaries.js";
import {
  checkGrowthRows,
  data,
  testError,
} from "../reference/elastic/support.js";
import { gpu } from "../support/engines.js";
import { reference } from "../support/reference.js";

it.each([
  [0.4, [15, 20], 0.572],
  [0.8, [15, 20], 0.877],
  [0.4, [30, 40], 0.317],
  [0.8, [30, 40], 0.744],
])("table 1: noise %f and %j points", async (noise, points, published) => {
  const templates = await data("fish-regression/templates", [
    "scenario1minus",
    "scenario1plus",
  ]);
  const errors = [];
  for (const seed of range(10)) {
    const { curves, covariates } = simulateElastic({
      design: "mixture",
      subjects: 66,
      templates,
      noise,
      points,
      seed,
    });
    const fit = await regressElastic(curves.slice(0, 11), covariates, {
      knots: 11,
      start: "mean",
      predict: covariates.slice(11),
    });
    errors.push(await testError(curves.slice(11), fit.predictions));
  }
  console.log(`test MSE ${mean(errors).toFixed(3)}, published ${published}`);
  expect(mean(errors)).toBeLessThan(published + 0.04);
});

it("table 2: rejection rates at n = 30", async () => {
  // The published design needs 100 data sets; fewer get three binomial standard errors of slack.
  const sets = Number(process.env.WARPSTAT_DATA_SETS ?? 100);
  const coefficients = reference(
    "elastic-regression/bootstrap-design.json",
  ).trueCoefs;
  const [rejected, byDefault] = [[], []];
  for (const seed of range(sets)) {
    const { curves, covariates } = simulateElastic({
      design: "linear",
      coefficients,
      seed,
    });
    const { bootstrap } = await regressElastic(curves, covariates, {
      knots: 6,
      bootstrap: 500,
      regions: false,
      seed,
    });
    // The paper's rule is the chi-square quantile at 1 - 0.05 / 6.
    rejected.push(
      bootstrap.tests.map(
        ({ local }) => +local.some(({ statistic }) => statistic > 9.575),
      ),
    );
    byDefault.push(bootstrap.tests.map((test) => Number(test.rejected)));
  }
  const slack = (rate) =>
    sets < 100 ? 3 * Math.sqrt((rate * (1 - rate)) / sets) : 0;
  for (const [rule, rows] of Object.entries({
    "chi-square": rejected,
    hotelling: byDefault,
  })) {
    const [x1, x2, x3] = [1, 2, 3].map((j) => mean(rows.map((row) => row[j])));
    console.log(`${rule}: ${x1}, ${x2}, ${x3}; published 1.00, 0.67, 0.06`);
    expect.soft(x1).toBeGreaterThanOrEqual(0.97 - slack(0.97));
    expect.soft(x2).toBeGreaterThanOrEqual(0.5 - slack(0.5));
    expect.soft(x3).toBeLessThanOrEqual(0.13 + slack(0.13));
  }
});

it("covers the fit to a large sample, with regions and ellipses", async () => {
  const fit = (subjects, seed, more) => {
    const { curves, covariates } = simulateElastic({
      design: "linear",
      subjects,
      seed,
    });
    const predict = [{ x1: 0.5, x2: -0.5, x3: 0 }];
    return regressElastic(curves, covariates, {
      knots: 6,
      predict,
      seed,
      ...more,
    });
  };
  // Sparse sampling shrinks every fit alike, so the target is not the simulator's curve.
  const limit = await fit(3000, 1000);
  const hits = { region: [], ellipses: [] };
  for (const seed of range(30)) {
    const { predictions, bootstrap } = await fit(30, seed, { bootstrap: 100 });
    const { radius, centre } = predictions[0].region;
    const squared = await testError(
      [{ id: "fit", value: centre[0] }],
      limit.predictions,
    );
    hits.region.push(+(squared <= radius ** 2));
    limit.columns.forEach(({ name }, j) => {
      const isInside = ({ center, covariance, critical }, b) => {
        const gap = limit.parts[0].coefficients[j][b].map(
          (x, c) => x - center[c],
        );
        return dot(gap, times(inverseOf(covariance), gap)) <= critical;
      };
      const own = bootstrap.ellipses.filter(({ column }) => column === name);
      hits.ellipses.push(+own.every(isInside));
    });
  }
  console.log("regions", mean(hits.region), "ellipses", mean(hits.ellipses));
  // Three binomial standard errors below 0.95.
  expect(mean(hits.region)).toBeGreaterThan(0.83);
  expect(mean(hits.ellipses)).toBeGreaterThan(0.89);
});

it("holds 10,000 curves in the result's memory and a fixed budget", async () => {
  const { curves } = simulateElastic({ subjects: 10_000, points: 5 });
  const before = process.memoryUsage.rss();
  let peak = 0;
  const onProgress = () => (peak = Math.max(peak, process.memoryUsage.rss()));
  const { amplitude } = await elasticDistances(curves, {
    slope: 2,
    precision: "f32",
    onProgress,
  });
  const extra = (peak - before - 2 * 8 * amplitude.length ** 2) / 2 ** 20;
  console.log(`${extra.toFixed(0)} MiB beyond the two matrices`);
  expect(extra).toBeLessThan(512);
});

it.each([
  [0, 12],
  [12, 27],
  [27, 46],
  [46, 93],
])("gives rows %i to %i of the growth matrices through WGSL", (from, to) =>
  checkGrowthRows(gpu, false, from, to),
);

it("aligns two curves of 5,000 points under default device limits", async () => {
  const { curves } = simulateElastic({ subjects: 2, points: 5000 });
  const onGpu = await elasticDistances(curves, { engine: gpu });
  const inF64 = await elasticDistances(curves, { precision: "f64" });
  expect(onGpu.amplitude[0][1] / inF64.amplitude[0][1]).toBeCloseTo(1, 4);
});
