// Simulation-based calibration (Talts and others, 2018): if parameters come from the
// prior and data from the model, their ranks among the posterior draws are uniform.
import { expect, it } from "vitest";
import {
  distribution as d,
  parameter,
  sampleEach,
  vector,
} from "../../src/entries/core.js";
import { pooled } from "../../src/numerics/convergence.js";
import { chiSquareTail } from "../../src/numerics/distributions.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { range, sum } from "../../src/numerics/summaries.js";

const [SETS, GROUPS, BINS] = [600, 4, 10];
const group = range(16).map((i) => i % GROUPS);

const model = {
  parameters: {
    mu: parameter.real(),
    tau: parameter.positive(),
    sigma: parameter.positive(),
    z: parameter.real(GROUPS),
  },
  logDensity: ({ mu, tau, sigma, z }, data) => [
    d.normal(mu, 0, 1),
    d.halfNormal(tau, 0.5),
    d.logNormal(sigma, 0, 0.3),
    d.normal(z, 0, 1),
    d.normal(data.y, vector.take(mu.add(tau.mul(z)), data.group), sigma),
  ],
};

it.each([
  {
    sampler: "nuts",
    chains: 1,
    warmup: 300,
    draws: 79,
    thin: 10,
    targetAcceptance: 0.9,
  },
  { sampler: "chees", chains: 16, warmup: 200, draws: 5, thin: 20 },
])("$sampler is calibrated on a hierarchical model", async (options) => {
  const random = new Random(streamKey(1, "calibration"));
  const cases = range(SETS).map(() => {
    const [mu, tau, sigma] = [
      random.normal(),
      Math.abs(random.normal(0, 0.5)),
      Math.exp(random.normal(0, 0.3)),
    ];
    const z = range(GROUPS).map(() => random.normal());
    const y = group.map((g) => random.normal(mu + tau * z[g], sigma));
    return { truth: { mu, tau, sigma, "z[1]": z[0] }, data: { y, group } };
  });
  const { fits } = await sampleEach(
    model,
    cases.map(({ data }) => data),
    options,
  );
  for (const name of Object.keys(cases[0].truth)) {
    const counts = Array(BINS).fill(0);
    fits.forEach(({ draws }, i) => {
      const below = pooled(draws[name])
        .slice(0, 79)
        .filter((x) => x < cases[i].truth[name]);
      counts[Math.floor(below.length / 8)]++;
    });
    const p = chiSquareTail(
      sum(counts.map((count) => (count - SETS / BINS) ** 2)) / (SETS / BINS),
      BINS - 1,
    );
    console.log(`${options.sampler} ${name}: p = ${p.toFixed(3)}`);
    expect(p).toBeGreaterThan(0.001);
  }
});
