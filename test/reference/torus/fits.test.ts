// Tolerances are those stored with the reference values.
import { describe, expect, it } from "vitest";
import {
  fitTorusPca,
  fitWrappedNormal,
  torusPcaErrors,
  wrappedNormalLogDensity,
} from "../../../src/entries/torus.js";
import { near, sharedRows } from "../../support/angles.js";
import { BACKENDS, cpu } from "../../support/engines.js";
import { reference } from "../../support/reference.js";

const RADIAN = 180 / Math.PI;
const stored = (name) => reference(`wrapped-normal/${name}.json`);
const fit = (name, options = {}) =>
  fitWrappedNormal(sharedRows(`data/${name}/angles.csv`), {
    engine: cpu,
    ...options,
  });
function expectFit(found, { mu, Sigma, logLik }, abs, scale = 1) {
  expect(
    near(
      found.mean.map((x) => x / scale),
      mu,
    ),
  ).toBeNear(mu, { abs });
  expect(found.covariance.flat().map((x) => x / scale ** 2)).toBeNear(
    Sigma.flat(),
    { abs },
  );
  if (logLik) expect(found.logLik).toBeNear(logLik, { abs: 0.01 });
}

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it("matches 40-digit log densities", async () => {
    for (const { y, mu, Sigma, logDensity } of stored("log-density").cases) {
      const [found] = await wrappedNormalLogDensity(
        [y],
        { mean: mu, covariance: Sigma },
        { engine },
      );
      expect(found).toBeNear(logDensity, {
        abs: (f64 ? 1e-9 : 2e-4) * Math.max(1, Math.abs(logDensity)),
      });
    }
  });
  it.each(["em", "cem", "direct"])("fits 8TIM by %s", async (method) => {
    expectFit(
      await fit("protein-8tim", { engine, method }),
      stored("protein-8tim")[method === "cem" ? "cem" : "directML"],
      f64 ? 1e-5 : 5e-4,
    );
  });
});

it("matches R's circular on the wind", async () => {
  const { mle, cem } = stored("wind");
  for (const method of ["em", "direct"])
    expectFit(
      await fit("wind-col-de-la-roa", { method }),
      { mu: [mle.mu], Sigma: [[mle.sd ** 2]], logLik: mle.logLik },
      1e-4,
    );
  expectFit(await fit("wind-col-de-la-roa", { method: "cem" }), cem, 1e-4);
});

it("matches the start and the first step on 8TIM, and keeps the best of many starts", async () => {
  const { start, afterOneEmStep, em } = stored("protein-8tim");
  expectFit(await fit("protein-8tim", { method: "moments" }), start, 1e-5);
  expectFit(
    await fit("protein-8tim", { maxIterations: 1 }),
    afterOneEmStep,
    1e-5,
  );
  expectFit(await fit("protein-8tim", { starts: 6 }), em, 5e-4);
});

it("fits 4 and 7 angles, and finds that RNA needs J = 2", async () => {
  expectFit(
    await fit("protein-isoleucine", { windings: 2 }),
    stored("protein-isoleucine").em,
    1e-3,
  );
  expectFit(
    await fit("rna-small", { unit: "degrees", windings: 1 }),
    stored("rna-small").em,
    1e-3,
    RADIAN,
  );
  const auto = await fit("rna-small", { unit: "degrees" });
  expectFit(auto, stored("rna-small").J2.em, 1e-3, RADIAN);
  expect(auto.windings).toBe(2);
});

it("fits mixed data jointly and in two stages", async () => {
  const rows = sharedRows("reference/wrapped-normal/mixed-input.csv");
  const options = { engine: cpu, linear: ["x"] };
  expectFit(
    await fitWrappedNormal(rows, options),
    stored("mixed").jointML,
    1e-3,
  );
  for (const method of ["em", "cem"]) {
    const { mu1, mu2, Sigma11, Sigma12, Sigma22 } = stored("mixed")[method];
    const Sigma = [
      ...Sigma11.map((row, j) => [...row, ...Sigma12[j]]),
      [...Sigma12.flat(), ...Sigma22[0]],
    ];
    expectFit(
      await fitWrappedNormal(rows, { ...options, method, mixed: "two-stage" }),
      { mu: [...mu1, ...mu2], Sigma },
      1e-3,
    );
  }
});

function expectPca(found, wanted, scale = 1) {
  expect(found.noiseVariance / scale ** 2).toBeNear(wanted.sigma2, {
    abs: 1e-5,
  });
  expect(found.loadings.flat().map((x) => x / scale)).toBeNear(
    wanted.W.flat(),
    { abs: 1e-3 },
  );
  expect(found.rows.slice(0, 5).flatMap(({ scores }) => scores)).toBeNear(
    wanted.firstScores.slice(0, 5).flat(),
    { abs: 1e-3 },
  );
  expect([found.classificationLogLik, found.logLik]).toBeNear(
    [wanted.classificationLogLik, wanted.wrappedLogLik],
    { abs: 0.05 },
  );
  expect(found.mse / scale ** 2).toBeNear(wanted.wrappedReconstructionMSE, {
    abs: 1e-4,
  });
}

it("recovers the simulated subspace, which plain PPCA misses", async () => {
  const {
    fit: wanted,
    selection,
    truth,
  } = reference("torus-ppca/simulated.json");
  const rows = sharedRows("reference/torus-ppca/simulated-input.csv");
  const found = await fitTorusPca(rows, { engine: cpu });
  const plain = await fitTorusPca(rows, {
    engine: cpu,
    plain: true,
    components: 2,
  });
  expectPca(found, wanted);
  expect(Object.values(found.selection.chosen)).toEqual([2, 2, 2, 2]);
  expect(found.selection.candidates.map(({ u }) => u)).toBeNear(
    selection.lrt.U,
    { abs: 0.05 },
  );
  expect(found.selection.candidates[1].v).toBeNear(2.561, { abs: 0.05 });
  const degrees = (x) =>
    torusPcaErrors(x, {
      loadings: truth.W,
      scores: found.rows.map(({ scores }) => scores),
    }).subspaceDegrees;
  expect(degrees(found)).toBeNear(0.51, { abs: 0.005 });
  expect(degrees(plain)).toBeNear(55, { abs: 0.5 });
  expect(plain.noiseVariance).toBeNear(2.41137, { abs: 1e-4 });
});

it.each([1, 2])("matches the RNA components at J = %d", async (windings) => {
  const { fits, selection } = reference("torus-ppca/rna-small.json")[
    `J${windings}`
  ];
  const found = await fitTorusPca(sharedRows("data/rna-small/angles.csv"), {
    engine: cpu,
    unit: "degrees",
    components: 2,
    windings,
  });
  expectPca(found, fits[1], RADIAN);
  expect(found.selection.chosen).toEqual({
    type1: 6,
    type2: 6,
    kaiser: 2,
    krzanowski: 2,
  });
  expect(found.selection.candidates.map(({ w }) => w)).toBeNear(
    selection.krzanowski.W,
    { rel: 1e-4 },
  );
  if (windings > 1) return;
  const scores = found.rows.map((row) => row.scores);
  expect(scores.flat()).toBeNear(fits[1].firstScores.flat(), { abs: 1e-3 });
  const clusters = sharedRows("data/rna-small/covariates.csv").map(
    ({ cluster }) => cluster,
  );
  const agreeing = scores.filter(([x, y], i) => {
    const distances = scores.map(([a, b], k) =>
      k === i ? Infinity : Math.hypot(a - x, b - y),
    );
    return clusters[distances.indexOf(Math.min(...distances))] === clusters[i];
  });
  expect(agreeing).toHaveLength(173);
});
