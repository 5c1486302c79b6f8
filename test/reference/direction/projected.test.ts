// Tolerances are those stored with the reference values.
import { describe, expect, it } from "vitest";
import slice from "../../../shaders/projected/slice.wesl";
import { averageDensities } from "../../../src/kernels/direction/density.js";
import { Layout } from "../../../src/kernels/direction/layout.js";
import { runGibbs } from "../../../src/kernels/mcmc/gibbs.js";
import { projectedNormalLogDensity } from "../../../src/methods/direction/projected/distribution.js";
import { fitProjectedNormal } from "../../../src/methods/direction/projected/fit.js";
import { summariseDraws } from "../../../src/methods/mcmc/summary.js";
import {
  inverseOf,
  normalised,
  times,
} from "../../../src/numerics/row-matrices.js";
import { dot, mean, sum } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { sharedRows } from "../../support/angles.js";
import { BACKENDS, cpu } from "../../support/engines.js";
import { reference } from "../../support/reference.js";

const stored = (name) => reference(`projected-normal/${name}.json`);

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it("matches 50-digit log densities", async () => {
    for (const { mu, Sigma, gamma, sigma2, directions, logDensity } of stored(
      "log-density",
    ).cases) {
      const found = await projectedNormalLogDensity(
        directions,
        { mean: mu, covariance: sigmaIn({ Sigma, gamma, sigma2 }) },
        { engine },
      );
      found.forEach((x, i) =>
        expect(x).toBeNear(logDensity[i], {
          abs: f64 ? 1e-8 : 1e-4 + 2e-6 * Math.abs(x),
        }),
      );
    }
  });
});

function sigmaIn({ Sigma, gamma, sigma2 }) {
  if (Sigma) return Sigma;
  const last = [...gamma, 1];
  return last.map((a, i) =>
    last.map((b, j) => a * b + (i === j ? (sigma2[i] ?? 0) : 0)),
  );
}

it("slices lengths with the right mean and sd", async () => {
  const code = `
    import package::projected::slice::nextLengths;
    import package::mcmc::chain::{Chain, data, keep, setState4, state, state4, streamOf};
    fn sweep(chain: Chain, lane: u32) {
      var stream = streamOf(chain, 0u, 0u);
      let at = chain.data;
      setState4(chain.state, nextLengths(&stream, state4(chain.state), vec4f(data[at]), vec4f(data[at + 1u]), data[at + 2u]));
    }
    fn record(chain: Chain, lane: u32) {
      for (var k = 0u; k < 4u; k++) { keep(chain, k, state[chain.state + k]); }
    }`;
  const cases = stored("log-density").cases.flatMap((each) =>
    each.directions.map((direction, i) => {
      const u = normalised(direction);
      const image = times(inverseOf(sigmaIn(each)), u);
      const data = [
        dot(image, u),
        dot(image, each.mu) / dot(image, u),
        u.length,
      ];
      return {
        id: `${each.name} ${i}`,
        data,
        stored: 4,
        cost: 100,
        start: () => [1, 1, 1, 1],
        wanted: [each.lengthMean[i], each.lengthSd[i]],
      };
    }),
  );
  const shader = { name: "test/lengths.wesl", code, imports: () => [slice] };
  const chains = await runGibbs(
    new Run({ engine: cpu }),
    { shader, lanes: 1 },
    cases,
    { chains: 1, warmup: 2000, draws: 4000, thin: 40 },
  );
  cases.forEach(({ wanted }, c) => {
    const [found] = summariseDraws({ r: chains[c][0].draws });
    expect(found.mean).toBeNear(wanted[0], { abs: 4 * found.mcse });
    expect(found.sd).toBeNear(wanted[1], { rel: 0.03 });
  });
});

function expectPosterior({ parameters }, parts, within, spread) {
  const [means, sds] = ["mean", "sd"].map((key) =>
    parts.flatMap((part) => part[key]),
  );
  expect(parameters).toHaveLength(means.length);
  parameters.forEach((found, i) => {
    expect(found.mean, found.name).toBeNear(means[i], { abs: within * sds[i] });
    expect(found.sd, found.name).toBeNear(sds[i], { rel: spread });
  });
}

it("matches bpnreg on the motor data", async () => {
  const rows = sharedRows("data/motor-resonance/angles.csv");
  const centre = mean(rows.map(({ amplitude }) => amplitude));
  const data = rows.map((row) => ({
    ...row,
    semi: +(row.condition === "semi.imp"),
    imp: +(row.condition === "imp"),
    amplitude: row.amplitude - centre,
  }));
  const fit = await fitProjectedNormal(data, {
    engine: cpu,
    angles: ["phase_rad"],
    formula: "semi + imp + amplitude",
    covariance: "identity",
  });
  const { beta1, beta2, dic } = stored("motor-bpnreg");
  expectPosterior(fit, [beta1, beta2], 0.1, 0.07);
  expect(fit.dic).toBeNear(dic, { abs: 0.5 });
});

it.each(["circle", "sphere", "dim10"])(
  "matches the posterior of the simulated %s",
  async (name) => {
    const { mu, gamma, sigma2, SigmaStar } = stored("simulated-posteriors")[
      name
    ].posterior;
    const fit = await fitProjectedNormal(
      sharedRows(`data/projected-normal-simulated/${name}.csv`),
      {
        engine: cpu,
        covariance: name === "dim10" ? "diagonal" : "full",
        ...{ chains: 2, warmup: 2000, draws: 750, thin: 20 },
      },
    );
    const lower = (matrix) => matrix.flatMap((row, j) => row.slice(0, j + 1));
    expectPosterior(
      fit,
      [
        mu,
        gamma,
        sigma2 ?? { mean: lower(SigmaStar.mean), sd: lower(SigmaStar.sd) },
      ],
      0.3,
      0.15,
    );
  },
);

it.each(["reduced", "full"])(
  "matches the %s likelihood of the Houston departures",
  async (name) => {
    const { carriers, [name]: model } = stored("houston-regression");
    const flights = sharedRows("data/houston-departures/angles.csv").filter(
      ({ test }) => test === 0,
    );
    const wave = (turns) => [
      Math.cos(2 * Math.PI * turns),
      Math.sin(2 * Math.PI * turns),
    ];
    const meanRows = flights.map(({ carrier, day }) => {
      const row = Array(42).fill(0);
      row.splice(3 * carriers.indexOf(carrier), 3, 1, ...wave(day / 365));
      return row;
    });
    const rows = {
      directions: flights.map(({ minute }) => wave(minute / 1440)),
      meanRows,
      gammaRows: name === "full" ? meanRows : flights.map(() => [1]),
    };
    const draw = [
      1,
      model.beta1,
      model.beta2,
      model.alpha,
      model.sigma2 ** -0.5,
    ].flat(2);
    const { meanLog } = await averageDensities(
      new Run({ engine: cpu }),
      new Layout(2, 42, rows.gammaRows[0].length, 1, "full"),
      rows,
      [draw],
      "f64",
    );
    expect(sum(meanLog)).toBeNear(model.trainLoglik, { abs: 0.05 });
  },
);

it("matches the protein mixtures' held-out densities", async () => {
  const points = sharedRows("data/protein-ca-angles/angles.csv")
    .filter(({ test }) => test === 1)
    .map(({ tau, theta }) => [
      Math.cos(tau) * Math.sin(theta),
      Math.sin(tau) * Math.sin(theta),
      Math.cos(theta),
    ]);
  for (const name of ["J1", "J3", "J7"]) {
    const { weights, mu, Sigma, testMeanLogDensity } =
      stored("protein-mixture")[name];
    const logs = await Promise.all(
      mu.map((centre, c) =>
        projectedNormalLogDensity(
          points,
          { mean: centre, covariance: Sigma[c] },
          { engine: cpu },
        ),
      ),
    );
    const mixed = points.map((_, i) =>
      Math.log(
        dot(
          weights,
          logs.map((own) => Math.exp(own[i])),
        ),
      ),
    );
    expect(mean(mixed)).toBeNear(testMeanLogDensity, { abs: 1e-5 });
  }
});
