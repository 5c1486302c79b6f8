import { describe, expect, it } from "vitest";
import {
  bootstrap,
  bootstrapMeanCurve,
  fitLeastSquares,
} from "../../../src/entries/core.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
  sum,
} from "../../../src/numerics/summaries.js";
import { cpu, cpu32, gpu } from "../../support/engines.js";
import { fits, intervals, rows } from "../lsq/r-values.json";

const first = async (data, options) =>
  (await bootstrap(data, { engine: cpu, ...options })).subjects[0];
const normals = (n, item) => {
  const random = new Random(streamKey(1, "normal", item));
  return range(n).map(() => random.normal());
};

it.each(Object.keys(intervals))(
  "gives the %s interval of R's boot",
  async (interval) => {
    const { low, high, se } = await first(rows, {
      value: "skewed",
      interval,
      replicates: 200_000,
    });
    // A 2.5% quantile of these many replicates has an error near 0.01 se.
    expect([low, high]).toBeNear(intervals[interval], { abs: 0.04 * se });
  },
);

it.each(["percentile", "basic", "bca", "studentised"])(
  "%s intervals cover 93 to 97 times in 100",
  async (interval) => {
    const cohort = range(1500).map((i) => ({ value: normals(100, i) }));
    const { subjects } = await bootstrap(cohort, {
      backend: "cpu",
      interval,
      replicates: 600,
    });
    expect(
      mean(subjects.map(({ low, high }) => Number(low < 0 && 0 < high))),
    ).toBeNear(0.95, { abs: 0.02 });
  },
);

describe.each([
  { name: "CPU", engine: cpu32 },
  { name: "GPU", engine: gpu },
])("on the $name", ({ engine }) => {
  // Three standard errors of a standard deviation from 1000 replicates.
  const withinError = { rel: 0.07 };

  it.each(["rows", "residual", "wild", "parametric"])(
    "the scheme %s gives a mean's error",
    async (scheme) => {
      const { se } = await first(rows, {
        engine,
        scheme,
        value: "gamma",
        replicates: 1000,
      });
      expect(se).toBeNear(
        standardDeviation(rows.gamma) / Math.sqrt(40),
        withinError,
      );
    },
  );

  it("refits give the same replicates as the closed form", async () => {
    const options = { engine, value: "poisson", interval: "bca" };
    const slope = await first(rows, {
      ...options,
      statistic: "slope",
      against: "x",
      replicates: 200,
      time: "x",
      scheme: "blocks",
    });
    const [fit] = (
      await fitLeastSquares(rows, {
        ...options,
        formula: "x",
        bootstrap: 200,
        time: "x",
        scheme: "blocks",
      })
    ).subjects;
    expect([fit.bootstrapSe.x, fit.low.x, fit.high.x]).toBeNear(
      [slope.se, slope.low, slope.high],
      { rel: 2e-3 },
    );
  });
});

describe.each(["gaussian", "bernoulli", "poisson", "gamma"])(
  "parametric %s refits",
  (family) => {
    const model =
      family === "gaussian"
        ? { model: "a*exp(-b*x)", start: { a: 1, b: 1 } }
        : { formula: "x" };
    const refit = async (data, engine, replicates) =>
      (
        await fitLeastSquares(data, {
          engine,
          ...model,
          family,
          value: family,
          scheme: "parametric",
          bootstrap: replicates,
        })
      ).subjects[0];

    it("give the textbook error", async () => {
      // Each row ten times, for the large-sample formula to hold.
      const many = Object.fromEntries(
        Object.entries(rows).map(([name, column]) => [
          name,
          Array(10).fill(column).flat(),
        ]),
      );
      const fit = await refit(many, cpu32, 1000);
      expect(fit.failedReplicates).toBe(0);
      expect(Object.values(fit.bootstrapSe)).toBeNear(Object.values(fit.se), {
        rel: 0.07,
      });
    });

    it("are the same on the GPU", async () => {
      const [ours, theirs] = [
        await refit(rows, gpu, 20),
        await refit(rows, cpu32, 20),
      ];
      expect(Object.values(ours.bootstrapSe)).toBeNear(
        Object.values(theirs.bootstrapSe),
        { rel: 1e-3 },
      );
    });
  },
);

it("gives the exact errors of cluster and stratified resampling", async () => {
  const group = range(60).map((i) => i % 12);
  const value = normals(60, 0).map((e, i) => e + group[i]);
  const parts = range(12).map((g) => value.filter((_, i) => group[i] === g));
  const clustered = await first(
    { value, group },
    { cluster: "group", replicates: 20_000 },
  );
  expect(clustered.se).toBeNear(
    (standardDeviation(parts.map(mean)) * Math.sqrt(11)) / 12,
    { rel: 0.015 },
  );
  const stratified = await first(
    { value, group },
    { strata: "group", replicates: 20_000 },
  );
  expect(stratified.se).toBeNear(
    Math.sqrt(sum(parts.map((part) => 4 * standardDeviation(part) ** 2))) / 60,
    { rel: 0.015 },
  );
});

it("gives the exact p-value of a small permutation test", async () => {
  // Of the 20 ways to split six values, one is as extreme on each side.
  const data = {
    value: [1, 2, 3, 7, 8, 9],
    arm: ["a", "a", "a", "b", "b", "b"],
  };
  const options = {
    scheme: "permutation",
    statistic: "difference",
    against: "arm",
    replicates: 20_000,
  };
  const { estimate, p, low } = await first(data, options);
  expect([estimate, p]).toBeNear([6, 0.1], { abs: 0.01 });
  expect(low).toBeNull();
  const [fit] = (
    await fitLeastSquares(data, {
      formula: "arm",
      scheme: "permutation",
      bootstrap: 20_000,
    })
  ).subjects;
  expect(fit.p).toBeNear(0.1, { abs: 0.01 });
});

it("takes a statistic as a name, a formula or a function, in any row order", async () => {
  const named = await first(rows, {
    statistic: "ratio",
    value: "gamma",
    against: "x",
  });
  expect(named.estimate).toBeNear(mean(rows.gamma) / mean(rows.x), {
    rel: 1e-14,
  });
  expect(await first(rows, { statistic: "mean(gamma)/mean(x)" })).toEqual(
    named,
  );
  const reversed = { gamma: rows.gamma.toReversed(), x: rows.x.toReversed() };
  expect(
    await first(reversed, {
      statistic: (m, { gamma, x }) => m(gamma).div(m(x)),
    }),
  ).toEqual(named);
});

it("loses nothing to a large offset", async () => {
  for (const [statistic, scheme] of [
    ["mean", "rows"],
    ["sd", "rows"],
    ["median", "rows"],
    ["mean", "wild"],
  ]) {
    const [near, far] = await Promise.all(
      [0, 1e9].map((offset) =>
        first(
          { value: rows.gamma.map((y) => y + offset) },
          { statistic, scheme },
        ),
      ),
    );
    expect(far.se).toBeNear(near.se, { rel: 1e-4 });
  }
});

it("wraps the interval of an angle across the seam", async () => {
  const value = normals(50, 1).map((z) => (24 + z) % 24);
  const { estimate, low, high, se } = await first(
    { value },
    { statistic: "angle", period: 24 },
  );
  expect(Math.min(estimate, 24 - estimate)).toBeLessThan(0.3);
  expect([low, high]).toBeNear([23.7, 0.3], { abs: 0.29 });
  expect(se).toBeNear(standardDeviation(normals(50, 1)) / Math.sqrt(50), {
    rel: 0.1,
  });
});

it("counts and reports replicates that fail", async () => {
  const data = { x: [0, 0, 0, 0, 0, 1], value: [1, 2, 3, 2, 1, 9] };
  const result = await fitLeastSquares(data, {
    engine: cpu,
    formula: "x",
    bootstrap: 3000,
  });
  // A resample lacks the one row with x = 1 with probability (5/6)^6.
  expect(result.subjects[0].failedReplicates / 3000).toBeNear(0.335, {
    abs: 0.026,
  });
  expect(result.warnings.join()).toMatch(/Replicates failed/);
  const slope = await first(data, {
    statistic: "slope",
    against: "x",
    replicates: 3000,
  });
  expect(slope.failedReplicates / 3000).toBeNear(0.335, { abs: 0.026 });
  expect((await first({ value: [1] })).status).toBe("too-short");
});

it("gives studentised refit intervals close to Student's for a well-behaved model", async () => {
  const options = {
    model: "a*exp(-b*x)",
    start: { a: 1, b: 1 },
    value: "gaussian",
    scheme: "parametric",
    weights: "w",
  };
  const [fit] = (
    await fitLeastSquares(rows, {
      engine: cpu,
      ...options,
      interval: "studentised",
      bootstrap: 20_000,
    })
  ).subjects;
  const { estimates, se } = fits.gaussian;
  expect([fit.low.b, fit.high.b]).toBeNear(
    [-1, 1].map((side) => estimates[1] + side * 2.024 * se[1]),
    { abs: 0.08 * se[1] },
  );
});

it("gives a band that holds the whole mean curve 95% of the time", async () => {
  const t = range(12).map((k) => k / 11);
  let [whole, point] = [0, 0];
  for (const study of range(300)) {
    const curves = range(40).map((i) => {
      const z = normals(3, `${study} ${i}`);
      return {
        t,
        value: t.map((x) => dot(z, [1, Math.sin(6 * x), Math.cos(9 * x)])),
      };
    });
    const { points } = await bootstrapMeanCurve(curves, {
      backend: "cpu",
      replicates: 300,
      seed: study,
    });
    whole +=
      points.every(({ bandLow, bandHigh }) => bandLow < 0 && 0 < bandHigh) /
      300;
    point += (points[4].low < 0 && 0 < points[4].high) / 300;
  }
  // Three binomial standard errors.
  expect([whole, point]).toBeNear([0.95, 0.95], { abs: 0.038 });
});

it.each([
  [{ statistic: "maen" }, /unknown name "maen"/],
  [{ statistic: "x - mean(x)" }, /inside a mean/],
  [
    { statistic: "median", interval: "studentised" },
    /needs a smooth statistic/,
  ],
  [{ scheme: "permutation" }, /two columns/],
  [{ scheme: "wild", blockLength: 3 }, /blockLength goes with/],
  [{ replicates: 1 }, /replicates must be/],
])("refuses %o", async (options, message) => {
  await expect(bootstrap(rows, { value: "x", ...options })).rejects.toThrow(
    message,
  );
});

it("leaves a studentised interval open where resamples have no spread", async () => {
  const value = [0, 0, 0, 0, 0, 0, 0, 1];
  const { subjects, warnings } = await bootstrap([{ value }], {
    engine: cpu,
    interval: "studentised",
  });
  expect(subjects[0].low).toBeLessThan(1 / 8);
  expect(subjects[0].high).toBeNull();
  expect(warnings.join()).toMatch(/lacks a limit for 1 subject/);
});

it("keeps the other rows' spread beside a huge outlier", async () => {
  // Over a third of the resamples miss it, and have a deviation near 1.
  const value = normals(500, 0).with(0, 1e6);
  const { low } = await first([{ value }], { statistic: "sd" });
  expect(low).toBeNear(1, { abs: 0.15 });
});
