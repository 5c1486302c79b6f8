// Against registr 2.1.1, at the tolerances stored with its values.
import { expect, test } from "vitest";
import { functionalPca } from "../../../src/methods/register/likelihood/components.js";
import { pooledFit } from "../../../src/methods/register/likelihood/family.js";
import { registerLikelihood } from "../../../src/methods/register/likelihood/register.js";
import { sampleFrom } from "../../../src/methods/register/likelihood/sample.js";
import { Warper } from "../../../src/methods/register/likelihood/warper.js";
import { evenGrid } from "../../../src/numerics/interpolation.js";
import { SplineBasis } from "../../../src/numerics/splines.js";
import { mean, median } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { cpu64 } from "../../support/engines.js";
import { children, load, near, reference, rms } from "./support.js";

const folder = "exponential-family-registration";
const stored = (name) => reference(`${folder}/${name}.json`);
const nhanes = await load("data/nhanes-binary/active.csv");
const warp = (beta) =>
  SplineBasis.even(4, 3).evaluate(beta, evenGrid(0, 1, 101));
const gaps = (fit, betas) =>
  fit.subjects.map(({ beta }, i) => rms(warp(beta), warp(betas[i])));

test.each([1, 2, 3])(
  "binary FPCA reaches the fixed point from seed %i",
  async (seed) => {
    const wanted = stored("nhanes-fpca");
    const fit = await functionalPca(nhanes, {
      seed,
      precision: seed === 1 ? "f64" : "auto",
    });
    near(fit.bound, wanted.bound, 0.1);
    near(fit.eigenvalues, wanted.eigenvalues, 0, 0.02);
    near(fit.mean, wanted.mean, 0.05);
    const rounding = seed === 1 ? 1e-6 : 0.01;
    fit.boundTrace
      .slice(1)
      .forEach((bound, k) =>
        expect(bound).toBeGreaterThan(fit.boundTrace[k] - rounding),
      );
  },
);

test.each([0, 1])("registration to the pooled template, fit %i", async (k) => {
  const wanted = stored("nhanes-template").fits[k];
  const fit = await registerLikelihood(nhanes, {
    components: 0,
    warpBasis: wanted.Kh,
  });
  near(fit.trace[0], wanted.identityLossTotal, 0, 1e-5);
  expect(fit.negLogLik).toBeLessThan(1.001 * wanted.lossTotal);
});

test("the gradient at the identity", async () => {
  const run = new Run({ engine: cpu64 });
  const sample = sampleFrom(run, nhanes, {});
  const pieces = sample.piecesAt(sample.times);
  const theta = pooledFit("bernoulli", pieces, sample.times, sample.values);
  const [first] = await new Warper(run, sample, {}).step(
    pieces,
    nhanes.map(() => theta),
    1,
  );
  // The shares are (1/3, 1/2): beta_2 = u and beta_3 = u + v (1 - u).
  const [a, b] =
    stored("nhanes-template").fits[0].firstSubjectAtIdentity.gradient;
  near(
    first.score().map((x) => -x / 1439),
    [a + b / 2, (2 * b) / 3],
    0,
    1e-5,
  );
});

test("the joint fit is at least as likely as registr's", async () => {
  const wanted = stored("nhanes-joint");
  const fit = await registerLikelihood(nhanes);
  expect(fit.negLogLik).toBeLessThan(wanted.negLogLikOfFinalFit);
  expect(median(gaps(fit, wanted.beta))).toBeLessThan(30);
});

test("simulated warps are recovered", async () => {
  const wanted = stored("sim");
  const fit = await registerLikelihood(
    await load(`reference/${folder}/sim.csv`),
    { meanBasis: 5, components: 1 },
  );
  expect(mean(gaps(fit, wanted.truth.beta).map((x) => x * x))).toBeLessThan(
    1.3 * wanted.mise,
  );
});

test("Poisson and Gaussian curves", async () => {
  const growth = await children("");
  const cases = [
    [
      await load(`reference/${folder}/poisson.csv`),
      "poisson",
      stored("poisson").fit,
    ],
    [growth, "gaussian", stored("growth-gaussian").fit],
  ];
  for (const [curves, family, wanted] of cases) {
    const fit = await registerLikelihood(curves, {
      family,
      components: 0,
      meanBasis: wanted.Kt,
      warpBasis: wanted.Kh,
    });
    near(fit.trace[0], wanted.identityLossTotal, 0, 1e-5);
    expect(fit.negLogLik).toBeLessThan(1.001 * wanted.lossTotal);
  }
  const { closedForm } = stored("growth-gaussian").fpca;
  const pca = await functionalPca(growth, { meanBasis: 10 });
  near(pca.noiseVariance, closedForm.sigma2, 0, 1e-3);
  near(pca.eigenvalues, closedForm.eigenvalues, 0, 0.01);
});

test("large counts end finite and below their identity loss", async () => {
  const fit = await registerLikelihood(
    await load("data/nhanes-binary/counts.csv"),
    { family: "poisson" },
  );
  expect(fit.negLogLik).toBeLessThan(fit.trace[0]);
  expect(Number.isFinite(fit.trace[0])).toBe(true);
});
