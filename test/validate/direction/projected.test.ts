// The sampler at the paper's sizes. It needs WARPSTAT_REFERENCE.
import { expect, it } from "vitest";
import {
  fitProjectedNormal,
  sampleProjectedNormal,
} from "../../../src/entries/direction.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { dot, range } from "../../../src/numerics/summaries.js";
import { sharedRows } from "../../support/angles.js";
import { cpu64, gpu } from "../../support/engines.js";
import { reference } from "../../support/reference.js";

it.each([
  [3, -0.67],
  [7, -0.62],
])("fits %d components to the proteins", async (components, least) => {
  const all = sharedRows("data/protein-ca-angles/angles.csv");
  const rows = [
    ...all.filter(({ test }) => test === 0).filter((_, i) => i % 4 === 0),
    ...all.filter(({ test }) => test === 1),
  ];
  const fit = await fitProjectedNormal(rows, {
    angles: ["tau", "theta"],
    holdout: "test",
    components,
    chains: 1,
    warmup: 3000,
    draws: 300,
    thin: 10,
  });
  console.log(components, fit.heldOutLogDensity, fit.predictive[0].modes[0]);
  expect(fit.heldOutLogDensity).toBeGreaterThan(least);
  expect(fit.predictive[0].modes[0].direction).toBeNear([0.87, 1.59], {
    abs: 0.03,
  });
});

it.each(["reduced", "full"])(
  "samples the %s model of the Houston departures",
  async (name) => {
    const wanted = reference("projected-normal/houston-regression.json")[name];
    const formula = "0 + carrier + carrier:cos_day + carrier:sin_day";
    const fit = await fitProjectedNormal(
      sharedRows("data/houston-departures/angles.csv"),
      {
        ...{
          angles: ["minute"],
          period: 1440,
          periodic: { day: 365 },
          holdout: "test",
        },
        ...{
          formula,
          gammaFormula: name === "full" ? formula : undefined,
          chains: 1,
          warmup: 300,
          draws: 700,
        },
      },
    );
    const sigma2 = fit.parameters.at(-1).mean;
    console.log(name, sigma2, fit.plsl, fit.dic);
    expect(sigma2).toBeNear(wanted.sigma2, { abs: wanted.sigma2Se });
    expect(fit.plsl).toBeNear(wanted.plslLaplace, { abs: 5 });
    expect(fit.dic).toBeNear(wanted.aic, { abs: 15 });
  },
);

it("recovers a mean, slopes and variances in 50 dimensions (section 5)", async () => {
  const random = new Random(streamKey(1, "fifty"));
  const mean = range(50).map(() => random.normal());
  const gamma = range(49).map(() => random.uniform(-0.5, 0.5));
  const sigma2 = range(49).map(() => random.uniform(0.5, 1.5));
  const last = [...gamma, 1];
  const covariance = last.map((a, i) =>
    last.map((b, j) => a * b + (i === j ? (sigma2[i] ?? 0) : 0)),
  );
  const { parameters } = await fitProjectedNormal(
    sampleProjectedNormal({ mean, covariance }, { count: 2500 }),
    {
      covariance: "diagonal",
      ...{ chains: 1, warmup: 5000, draws: 500, thin: 50 },
    },
  );
  const errors = [...mean, ...gamma, ...sigma2].map(
    (x, k) => (parameters[k].mean - x) / parameters[k].sd,
  );
  const rms = Math.sqrt(dot(errors, errors) / errors.length);
  console.log(
    "rms error in sds",
    rms,
    "least ess",
    Math.min(...parameters.map(({ ess }) => ess)),
  );
  // The 148 errors share the scale's, so their root mean square is only roughly 1.
  expect(rms).toBeNear(1, { abs: 0.4 });
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(4);
});

it("sweeps 50 dimensions alike on both back ends", async () => {
  const rows = sampleProjectedNormal(
    { mean: range(50).map(Math.sin) },
    { count: 200 },
  );
  const options = {
    covariance: "diagonal",
    chains: 1,
    warmup: 0,
    draws: 4,
    thin: 1,
  };
  const [fine, coarse] = await Promise.all(
    [cpu64, gpu].map((engine) =>
      fitProjectedNormal(rows, { ...options, engine }),
    ),
  );
  expect(coarse.run.backend).toBe("gpu");
  // The same random numbers, so only rounding differs.
  const means = ({ parameters }) => parameters.map(({ mean }) => mean);
  expect(means(coarse)).toBeNear(means(fine), { abs: 5e-3, rel: 5e-3 });
  expect(coarse.dic).toBeNear(fine.dic, { rel: 1e-3 });
});
