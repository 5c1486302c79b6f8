// The coverage of 95% bootstrap intervals, from 4,000 samples each (error 0.004).
import { expect, it } from "vitest";
import {
  bootstrap,
  bootstrapMeanCurve,
  fitLinearModels,
  fitLeastSquares,
  simulateModel,
} from "../../src/entries/core.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { mean, range } from "../../src/numerics/summaries.js";

const INTERVALS = ["percentile", "basic", "bca", "studentised"];

function samples(n, draw) {
  const random = new Random(streamKey(1, "coverage"));
  return range(4000).map(() => ({ value: range(n).map(() => draw(random)) }));
}

async function coverage(label, cohort, truth, options) {
  const { subjects } = await bootstrap(cohort, {
    replicates: 1000,
    ...options,
  });
  const share = mean(
    subjects.map(({ low, high }) => Number(low <= truth && truth <= high)),
  );
  console.log(
    `${label}, ${options.interval ?? "percentile"}: ${share.toFixed(3)}`,
  );
  return share;
}

it.each(INTERVALS)(
  "%s covers the mean of 100 normal values",
  async (interval) => {
    expect(
      await coverage(
        "normal mean",
        samples(100, (r) => r.normal()),
        0,
        { interval },
      ),
    ).toBeNear(0.95, { abs: 0.02 });
  },
);

it("covers the mean of 30 exponential values best when studentised", async () => {
  const cohort = samples(30, (r) => r.gamma(1));
  const shares = [];
  for (const interval of INTERVALS)
    shares.push(await coverage("exponential mean", cohort, 1, { interval }));
  expect(shares[3]).toBeNear(0.95, { abs: 0.02 });
  expect(Math.max(...shares)).toBe(shares[3]);
});

it("covers the median of 101 normal values", async () => {
  expect(
    await coverage(
      "median",
      samples(101, (r) => r.normal()),
      0,
      { statistic: "median" },
    ),
  ).toBeNear(0.95, { abs: 0.02 });
});

it.each(["rows", "residual", "wild", "parametric"])(
  "covers a decay rate by the scheme %s",
  async (scheme) => {
    const cohort = simulateModel({ subjects: 1000, points: 200 });
    const options = {
      model: "a*exp(-b*t)",
      start: { a: 4, b: 1 },
      bootstrap: 400,
      scheme,
    };
    const { subjects } = await fitLeastSquares(cohort, options);
    const share = mean(
      subjects.map(({ low, high }) => Number(low.b <= 0.5 && 0.5 <= high.b)),
    );
    console.log(`decay rate, ${scheme}: ${share.toFixed(3)}`);
    expect(share).toBeNear(0.95, { abs: 0.02 });
  },
);

const random = new Random(streamKey(2, "coverage"));
const many = (make) => range(4000).map(make);

it("covers a mean direction at the ends of the circle", async () => {
  const cohort = samples(100, (r) => r.normal(Math.PI, 0.7));
  const { subjects } = await bootstrap(cohort, {
    statistic: "angle",
    replicates: 1000,
  });
  const turn = (x) => (x + 4 * Math.PI) % (2 * Math.PI);
  const share = mean(
    subjects.map(({ low, high }) =>
      Number(turn(Math.PI - low) <= turn(high - low)),
    ),
  );
  console.log(`angle: ${share.toFixed(3)}`);
  expect(share).toBeNear(0.95, { abs: 0.02 });
});

it.each(["cluster", "strata"])("covers a mean by %s", async (option) => {
  // Clusters have random effects, and strata fixed ones.
  const size = option === "cluster" ? 3 : 100;
  const rows = range(1000).flatMap((id) =>
    range(option === "cluster" ? 60 : 2).flatMap((group) => {
      const effect = option === "cluster" ? random.normal() : 4 * group - 2;
      return range(size).map(() => ({
        id,
        group,
        value: effect + random.normal(),
      }));
    }),
  );
  expect(await coverage(option, rows, 0, { [option]: "group" })).toBeNear(
    0.95,
    { abs: 0.025 },
  );
});

it("covers the mean of an AR(1) series by blocks", async () => {
  const cohort = many(() => {
    let x = random.normal();
    return { value: range(1000).map(() => (x = 0.3 * x + random.normal())) };
  });
  expect(await coverage("blocks", cohort, 0, { scheme: "blocks" })).toBeNear(
    0.95,
    { abs: 0.02 },
  );
});

it("covers a mean curve at a point, and all at once", async () => {
  const t = range(30);
  const [points, bands] = [[], []];
  for (const seed of range(1000)) {
    const curves = range(60).map(() => {
      let x = 0;
      return { t, value: t.map(() => (x += random.normal())) };
    });
    const fit = await bootstrapMeanCurve(curves, { replicates: 500, seed });
    points.push(Number(fit.points[15].low <= 0 && 0 <= fit.points[15].high));
    bands.push(
      Number(fit.points.every((p) => p.bandLow <= 0 && 0 <= p.bandHigh)),
    );
  }
  console.log(`mean curve: point ${mean(points)}, band ${mean(bands)}`);
  expect([mean(points), mean(bands)]).toBeNear([0.95, 0.95], { abs: 0.025 });
});

it("covers a linear slope by its standard error", async () => {
  const design = range(50).map((i) => [1, i]);
  const cohort = many(() => ({
    response: design.map(([, x]) => 2 * x + random.normal()),
  }));
  const { subjects } = await fitLinearModels(cohort, { design });
  // The 97.5% point of t on 48 degrees of freedom.
  const share = mean(
    subjects.map(({ coefficients, se }) =>
      Number(Math.abs(coefficients[1] - 2) <= 2.0106 * se[1]),
    ),
  );
  console.log(`linear slope: ${share.toFixed(3)}`);
  expect(share).toBeNear(0.95, { abs: 0.02 });
});
