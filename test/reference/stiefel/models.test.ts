import { expect, test } from "vitest";
import { textsIn } from "../../../src/data/table.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import { pointFrom } from "../../../src/methods/mcmc/posterior.js";
import { mean } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { reference } from "../../support/reference.js";
import { agrees, columnIn, field, near, rowsIn, scaledBy } from "./support.js";
import * as stiefel from "../../../src/entries/stiefel.js";

const backend = "cpu";
const spiked = (values, r) => [
  ...Array.from({ length: r }, (_, j) => values[`lambdaSq${j + 1}`]),
  values.sigmaSq,
];

function matches(fit, wanted) {
  agrees([field(fit, "lambda"), field(fit, "sigma2")], wanted, 0.15);
  const sds = wanted.map(({ sd }) => sd);
  near(
    [field(fit, "lambda", "sd"), field(fit, "sigma2", "sd")],
    sds,
    scaledBy(sds, 0.15),
  );
}

test("Givens angles", async () => {
  for (const { n, p, theta, Y, logMeasure } of reference(
    "givens/transform.json",
  ).values) {
    near(stiefel.frameFromAngles(theta, n, p), Y, 1e-12);
    near(stiefel.anglesFromFrame(Y), theta, 1e-12);
    near(stiefel.givensLogMeasure(theta, n, p), logMeasure, 1e-10);
    const density = traceDensity(
      {
        parameters: { angles: stiefel.anglesParameter(n, p) },
        logDensity: () => 0,
        derived: ({ angles }) => ({ y: stiefel.tracedFrame(angles, n, p) }),
      },
      {},
    );
    const [{ values }] = await evaluateDensity(
      new Run({ backend }),
      density,
      density.pack({}),
      [pointFrom(density, { angles: theta })],
      "f32",
    );
    near([...values], [theta, Y], 1e-5);
  }
});

test.each(["polar", "givens"])(
  "probabilistic PCA by the %s map",
  async (map) => {
    const { rows } = await rowsIn("reference/givens/ppca-input.csv");
    matches(
      await stiefel.fitBayesianPca(rows, {
        backend,
        components: 3,
        center: false,
        map,
      }),
      spiked(reference("givens/ppca.json").simulatedIndependentGivens, 3),
    );
  },
);

test("Bayesian PCA with four spikes", async () => {
  const { rows } = await rowsIn("reference/stiefel-models/bpca-input.csv");
  matches(
    await stiefel.fitBayesianPca(rows, {
      backend,
      components: 4,
      center: false,
    }),
    spiked(reference("stiefel-models/bpca.json").values, 4),
  );
});

test("the protein network's main mode", async () => {
  const folder = "data/ecoli-protein-network";
  const [from, to] = await Promise.all(
    ["from", "to"].map((name) => columnIn(`${folder}/edges.csv`, name)),
  );
  const links = {
    edges: from.map((each, i) => [each, to[i]]),
    nodes: await columnIn(`${folder}/nodes.csv`, "id"),
  };
  const fit = await stiefel.fitNetwork(links, {
    backend,
    chains: 2,
    draws: 250,
  });
  near(field(fit, "lambda"), [-99.0, 86.1, 124.4], 1.5);
  near(field(fit, "c"), -2.563, 0.012);
  // 124 is eight of the prior's standard deviations, the root of 230 nodes.
  expect(fit.warnings.join()).toMatch(/prior standard deviations.*cauchy/);
});

test("market betas of 100 stocks", async () => {
  const { values, perPeriod } = reference("stiefel-models/dynamic-sp500.json");
  const { rows, names, table } = await rowsIn(
    "data/sp500-returns/returns.csv",
    { except: ["day", "period"] },
  );
  const fit = await stiefel.fitDynamicCovariance(
    rows.map((row) => row.slice(0, 100)),
    {
      backend,
      periods: textsIn(table, "period"),
      prior: "mixture",
      betas: true,
      chains: 1,
      warmup: 300,
      draws: 400,
    },
  );
  agrees(field(fit, "ab"), [values.a1b1], 0.5);
  near(
    fit.periods.map(({ lambda }) => lambda[0].mean),
    perPeriod.lambdaMean,
    scaledBy(perPeriod.lambdaSd, 0.5),
  );
  near(
    fit.periods.map(({ dispersion }) => dispersion.mean),
    perPeriod.dispersionMean,
    scaledBy(perPeriod.dispersionSd, 0.5),
  );
  for (const name of ["CSCO", "APD"])
    near(
      fit.periods.map(({ betas }) => betas[names.indexOf(name)].mean),
      perPeriod[`beta${name}Mean`],
      scaledBy(perPeriod[`beta${name}Sd`], 0.5),
    );
  expect(
    mean(fit.baselines.period.map(({ dispersion }) => dispersion)),
  ).toBeCloseTo(0.548, 2);
});
