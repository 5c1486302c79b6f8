import { expect, it } from "vitest";
import { toLandmarks } from "../../../src/data/landmarks.js";
import { readLandmarks } from "../../../src/io/read-containers.js";
import {
  cyclicCovariance,
  predictorsOf,
  temporalCovariance,
  trendDesign,
} from "../../../src/methods/shape/dynamics/covariances.js";
import { maximise } from "../../../src/methods/shape/dynamics/em.js";
import { estimate } from "../../../src/methods/shape/dynamics/estimate.js";
import { fitShapeDynamics } from "../../../src/methods/shape/dynamics/fit.js";
import { expectations } from "../../../src/methods/shape/dynamics/likelihood.js";
import { polish } from "../../../src/methods/shape/dynamics/polish.js";
import {
  booksteinCoordinates,
  seriesOf,
} from "../../../src/methods/shape/dynamics/series.js";
import { whiten } from "../../../src/methods/shape/dynamics/whiten.js";
import { fitProcrustes } from "../../../src/methods/shape/pairs.js";
import { simulateShapeSeries } from "../../../src/methods/shape/simulate.js";
import { columnMeans, identity } from "../../../src/numerics/row-matrices.js";
import {
  mean as average,
  standardDeviation,
} from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { reference, shared } from "../../support/reference.js";

// Tolerances are those stored with the reference values.
const stored = (name) => reference(`offset-normal/${name}.json`);
const load = async (name) =>
  (await readLandmarks(shared(`data/${name}/landmarks.csv`))).configurations;
const apes = await load("ape-skulls");
const gorillas = (prefix) => apes.filter(({ id }) => id.startsWith(prefix));
const rats = (await load("rat-skulls")).map(({ id, points }, i) => ({
  id: id.split("-")[0],
  t: 1 + (i % 8),
  points,
}));
const centredBaseline = (points) => points.flatMap(([x, y]) => [x - 0.5, y]);
const stacked = (points) => [0, 1].flatMap((d) => points.map((p) => p[d]));
const expectation = async (trial) =>
  (await expectations(new Run(), [trial], "f64"))[0];

it("gives the Bookstein coordinates of R shapes", () => {
  const { gorfBaseline12, ratsBaseline56 } = stored("bookstein");
  for (const [ours, theirs] of [
    [booksteinCoordinates(gorillas("gorf")), gorfBaseline12],
    [booksteinCoordinates(rats, [5, 6]), ratsBaseline56],
  ]) {
    const rows = ours.map(({ points }) => centredBaseline(points));
    expect([...rows[0], ...columnMeans(rows)]).toBeNear(
      [...theirs.first, ...theirs.mean].flat(),
      { abs: 1e-9 },
    );
  }
});

it.each(stored("density-and-moments").cases)(
  "has the density and moments: $name",
  async (c) => {
    const trial = {
      data: whiten([c.bookstein.map(stacked)], c.SigmaS),
      mean: c.muPreform.map(stacked),
    };
    const routes = [
      { sigmaT: c.SigmaT },
      ...(c.T === 1
        ? [{ predictors: [{ weights: [], variance: c.SigmaT[0][0] }] }]
        : []),
    ];
    for (const route of routes) {
      const [{ logLik, h, covariance }] = (
        await expectation({ ...trial, ...route })
      ).subjects;
      const within = (values) => ({
        abs: 1e-7 * Math.max(...values.map(Math.abs)),
      });
      expect(logLik).toBeNear(c.logDensity, { abs: 1e-7 });
      expect(h).toBeNear(c.Eh, within(c.Eh));
      expect(
        h.flatMap((a, i) => h.map((b, j) => a * b + covariance(i, j))),
      ).toBeNear(c.Ehh.flat(), within(c.Ehh.flat()));
    }
  },
);

it("matches isomle on the gorillas, under any baseline", async () => {
  const theirs = stored("gorilla-isotropic-mle");
  for (const [prefix, name] of [
    ["gorf", "gorf"],
    ["gorm", "gorm"],
    ["gor", "pooled"],
  ]) {
    const {
      fitted: [shape],
      logLikRatioToUniform,
    } = await fitShapeDynamics(gorillas(prefix));
    expect(logLikRatioToUniform).toBeNear(
      theirs[name].loglikRelativeToUniform,
      { abs: 1e-3 },
    );
    expect(shape.concentration).toBeNear(theirs[name].kappa, { rel: 1e-3 });
    expect(centredBaseline(shape.points)).toBeNear(
      theirs[name].meanBookstein.flat(),
      { abs: 2e-5 },
    );
  }
  const groups = gorillas("gor").map(({ id }) => id[3]);
  const { fitted, tests } = await fitShapeDynamics(gorillas("gor"), {
    groups,
    baseline: [6, 3],
  });
  expect([tests[0].statistic, tests[0].df]).toBeNear([239.468, 13], {
    abs: 4e-3,
  });
  expect(
    (await fitProcrustes(fitted[0].points, theirs.pooled.meanBookstein)).rho,
  ).toBeLessThan(2e-5);
});

it.each([
  [0, 0],
  [1, 0],
  [2, 0],
  [0, 1],
  [2, 1],
])("fits the rats with degree %i and AR(%i)", async (trend, ar) => {
  const theirs =
    stored("rat-regression")[`${ar ? "ar1" : "iid"}_degree${trend}`];
  const fit = await fitShapeDynamics(rats, { trend, ar, holdout: 1 });
  expect([fit.logLik, fit.aic / 2]).toBeNear([theirs.loglik, theirs.aic / 2], {
    abs: 0.02,
  });
  expect(fit.fitted.flatMap(({ points }) => points.slice(1).flat())).toBeNear(
    theirs.fittedBookstein.flat(2),
    { abs: 2e-3 },
  );
  if (!ar) return;
  expect(fit.ar).toBeNear([theirs.phi], { abs: 0.005 });
  const forecasts = fit.subjects.map((subject) => subject.forecasts[0]);
  expect(forecasts.flatMap(({ points }) => points.slice(1).flat())).toBeNear(
    theirs.forecastVisit8Bookstein.flat(2),
    { abs: 5e-3 },
  );
  expect(forecasts.map(({ rmse }) => rmse)).toBeNear(theirs.forecastRmse, {
    abs: 5e-3,
  });
});

it("finds the paper's phi and AIC for the rats to be short of the maximum", async () => {
  const { paper, ar1_degree2: best } = stored("rat-regression");
  const series = seriesOf(toLandmarks(rats.filter(({ t }) => t < 8)));
  const structure = {
    trend: 2,
    spatial: "isotropic",
    temporal: "ar",
    order: 1,
    likelihood: "recursive",
  };
  const run = new Run();
  const fit = await estimate(run, series, structure, { starts: 1 });
  const temporal = [paper.phi / Math.sqrt(1 - paper.phi ** 2)];
  const { logLik } = await polish(
    run,
    series,
    structure,
    [{ ...fit, temporal }],
    true,
  );
  // With phi held at the paper's value, the best mean has an AIC between the two.
  const aic = 2 * (best.parameters - logLik);
  expect(aic).toBeLessThan(paper.aic_ar1_degree2);
  expect(aic).toBeGreaterThan(best.aic + 10);
});

const middle = rats.filter(({ t }) => t >= 4 && t <= 6);
const exact = stored("rat-exact-likelihood");

it("maximises the exact likelihood", async () => {
  const fit = await fitShapeDynamics(middle, {
    trend: "free",
    temporal: "general",
  });
  const independent = await fitShapeDynamics(middle, { trend: "free" });
  expect([fit.logLik, independent.logLik]).toBeNear(
    [exact.mle.loglik, exact.mle.loglikIndependent],
    { abs: 0.02 },
  );
  expect(fit.temporalCorrelation.flat()).toBeNear(exact.mle.SigmaT.flat(), {
    abs: 0.005,
  });
});

it("has the exact and recursive likelihoods, and the EM trace", async () => {
  const { frames, order, times } = seriesOf(toLandmarks(middle));
  const mean = times.map((_, t) =>
    columnMeans(frames.map((series) => series[t])).map((x) => 30 * x),
  );
  let trial = { data: whiten(frames, cyclicCovariance(order)), mean };
  for (const { phi, ...theirs } of exact.exactVersusRecursive) {
    const sigmaT = temporalCovariance(
      { temporal: "ar" },
      [phi / Math.sqrt(1 - phi * phi)],
      3,
    );
    const ours = [
      await expectation({ ...trial, sigmaT }),
      await expectation({ ...trial, predictors: predictorsOf([phi], 3) }),
    ];
    expect(ours.map(({ logLik }) => logLik)).toBeNear(
      [theirs.exact, theirs.recursive],
      { abs: 1e-4 },
    );
  }
  trial = { ...trial, sigmaT: identity(3) };
  for (const logLik of exact.em.loglik) {
    const found = await expectation(trial);
    expect(found.logLik).toBeNear(logLik, { abs: 1e-4 });
    trial = maximise(trial, found, trendDesign("free", times), "complex", true);
  }
});

it.each([0.25, 0.5, 0.75])("estimates phi = %f without bias", async (ar) => {
  const visit = booksteinCoordinates(rats.filter(({ t }) => t === 4));
  const mean = visit[0].points.map((_, l) =>
    columnMeans(visit.map(({ points }) => points[l])).map((x) => 30 * x),
  );
  const [estimates, tangent, distances] = [[], [], []];
  for (let seed = 1; seed <= 20; seed++) {
    const frames = simulateShapeSeries({
      seed,
      mean,
      ar,
      effect: 0,
      noise: 1,
      subjects: 20,
    });
    const fit = await fitShapeDynamics(frames, { trend: 0, ar: 1 });
    estimates.push(fit.ar[0]);
    tangent.push(fit.tangentAr);
    distances.push((await fitProcrustes(fit.fitted[0].points, mean)).rho);
  }
  const theirs = stored("ar1-simulation").results.find(({ phi }) => phi === ar);
  expect(average(distances)).toBeNear(theirs.meanRiemannianDistance, {
    rel: 0.35,
  });
  // Shapes this concentrated are nearly flat, so the tangent estimate meets the same bound.
  expect(average(tangent)).toBeNear(ar, { abs: 0.02 });
  expect(average(estimates)).toBeNear(ar, { abs: 0.02 });
  expect(standardDeviation(estimates)).toBeNear(0.0225, { abs: 0.0125 });
});
