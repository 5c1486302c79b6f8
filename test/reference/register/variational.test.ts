// Against an independent f64 calculation, at the tolerances stored with its values.
import { expect, test } from "vitest";
import { pointwiseMean } from "../../../src/data/registration.js";
import { readTable } from "../../../src/io/read-table.js";
import { onEvenGrid } from "../../../src/methods/register/variational/start.js";
import { FittedNormal } from "../../../src/methods/register/variational/conditioning.js";
import { forecastCurves } from "../../../src/methods/register/variational/forecast.js";
import { registerVariational } from "../../../src/methods/register/variational/register.js";
import { bandOf } from "../../../src/methods/register/variational/posterior.js";
import { sample } from "../../../src/methods/register/variational/sampler.js";
import { Warper } from "../../../src/methods/register/variational/warper.js";
import { range } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { BACKENDS } from "../../support/engines.js";
import { shared } from "../../support/reference.js";
import {
  children,
  correlation,
  load,
  near,
  peak,
  reference,
  rms,
} from "./support.js";

const stored = (name) => reference(`variational-registration/${name}.json`);
const boys = await children("boy");
const weights = { gammaR: 1, lambdaW: 100, warpDerivative: 2 };

test("with frozen warps, the variational fit and the Gibbs sampler", async () => {
  const { variational, gibbs } = stored("frozen-warps");
  const fit = await registerVariational(boys, {
    warp: false,
    tolerance: 0,
    maxIterations: 1100,
    mcmc: true,
    draws: 2500,
    thin: 4,
  });
  near(
    [fit.bound, fit.precisions.tau1],
    [variational.bound, variational.meanPrecisionZ1],
    0,
    1e-4,
  );
  near(
    [fit.target.mean, fit.target.sd],
    [variational.targetMean, variational.targetSd],
    0,
    1e-4,
  );
  near(
    fit.subjects.map(({ z0 }) => z0),
    variational.z0,
    1e-4,
  );
  near(
    fit.subjects.map(({ z1 }) => z1),
    variational.z1,
    0,
    1e-4,
  );
  const { target, parameters } = fit.posterior;
  const means = (name) =>
    parameters.filter((p) => p.name.startsWith(name)).map(({ mean }) => mean);
  near(target.mean, gibbs.targetMean, 0.1);
  near(target.sd, gibbs.targetSd, 0, 0.2);
  near(means("z1"), gibbs.z1Mean, 0.02);
  near(
    [means("tau1"), means("lambda")],
    [gibbs.meanPrecisionZ1, gibbs.meanLambdaF],
    0,
    0.1,
  );
});

test.each(BACKENDS)("one warp on $name", async ({ engine, f64 }) => {
  const wanted = stored("one-warp");
  const warper = new Warper(65, weights);
  const task = {
    curve: [...boys[0].value],
    target: pointwiseMean(boys.map(({ value }) => value)),
    gammaW: 100,
    modes: Array(63).fill(0),
  };
  const modes = warper.paces
    .toHat(range(64).map((k) => 0.3 * Math.sin((2 * Math.PI * k) / 63)))
    .slice(1);
  const run = new Run({ engine });
  const [identity, probe] = await warper.step(
    run,
    [task, { ...task, modes }],
    1,
  );
  const tolerance = f64 ? 1e-7 : 1e-3;
  near(
    [identity.loss / 2, probe.loss / 2],
    [wanted.JAtIdentity, wanted.probe.J],
    0,
    tolerance,
  );
  const gradient = warper.paces.fromHat([0, ...probe.score().map((x) => -x)]);
  near(
    gradient,
    wanted.probe.gradient,
    tolerance * Math.max(...wanted.probe.gradient.map(Math.abs)),
  );
  const [best] = await warper.step(run, [task], 100);
  near(best.loss / 2, wanted.minimum.J, 0, 1e-3);
  near(
    warper.warp(best.parameters).map((h) => 2 + h / 4),
    wanted.minimum.h,
    0.02,
  );
});

test("the boys' growth", async () => {
  const fit = await registerVariational(boys);
  near(fit.sls, stored("growth-boys").sls, 0.03);
  near(peak(fit.grid, fit.template), 8.48, 0.15);
  near(pointwiseMean(fit.warps.map(({ to }) => to)), fit.grid, 1e-9);
  // The warps are rounded to f32 once a sweep.
  fit.trace.forEach(
    (bound, k) =>
      k > 10 && expect(bound).toBeGreaterThan(fit.trace[k - 1] - 1e-3),
  );
});

test("simulated warps and scales are recovered", async () => {
  const { truth } = stored("sim");
  const fit = await registerVariational(
    await load("reference/variational-registration/sim.csv"),
  );
  expect(
    rms(
      fit.warps.flatMap(({ to }) => to),
      truth.warps.flat(),
    ),
  ).toBeLessThan(0.003);
  expect(
    correlation(
      fit.subjects.map(({ z1 }) => z1),
      truth.z1,
    ),
  ).toBeGreaterThan(0.99);
});

test("noisy curves are smoothed, by both methods", async () => {
  const noise = await load("reference/variational-registration/noise.csv");
  const noisy = boys.map((boy, i) => ({
    ...boy,
    value: boy.value.map((y, j) => y + noise[i].value[j]),
  }));
  const fit = await registerVariational(noisy, {
    noisy: true,
    mcmc: true,
    chains: 1,
    warmup: 100,
    draws: 100,
  });
  near(
    [fit.noiseVariance, fit.posterior.parameters[4].mean],
    [0.255, 0.255],
    0.035,
  );
  expect(
    rms(
      fit.smoothed.flat(),
      boys.flatMap(({ value }) => [...value]),
    ),
  ).toBeLessThan(0.25);
});

test("El Niño cycles are forecast from their first eight months", async () => {
  const wanted = stored("elnino");
  const { names, columns } = await readTable(
    shared("data/elnino/covariates.csv"),
  );
  const selected = columns[names.indexOf("selected")];
  const cycles = (await load("data/elnino/cycles.csv")).filter(
    (_, i) => +selected[i] === 1,
  );
  const rows = cycles.map((cycle) => onEvenGrid(cycle, 23));
  near(
    new FittedNormal(rows.slice(0, 29)).given(rows[29].slice(0, 15), 0.1)(),
    wanted.conditioning,
    1e-6,
  );
  const [found, seen] = [[], []];
  for (const [i, { id, t, value }] of cycles.entries()) {
    const partial = [{ id, t: t.slice(0, 8), value: value.slice(0, 8) }];
    const { forecasts } = await forecastCurves(
      cycles.toSpliced(i, 1),
      partial,
      { points: 23, maxIterations: 40, bootstrap: 0, at: [8, 9, 10] },
    );
    found.push(...forecasts[0].curve.estimate);
    seen.push(...value.slice(8, 11));
  }
  near(rms(found, seen), 0.92, 0, 0.2);
});

test("the warp sampler matches importance sampling", async () => {
  const { hMean, hSd } = stored("one-warp").posterior;
  const yearly = boys.map(({ value }) =>
    [...value].filter((_, j) => j % 4 === 0),
  );
  const [warper, run] = [new Warper(17, weights), new Run()];
  const target = pointwiseMean(yearly);
  const [best] = await warper.step(
    run,
    [{ curve: yearly[0], target, gammaW: 100, modes: Array(15).fill(0) }],
    100,
  );
  const fit = {
    warper,
    curves: [yearly[0]],
    observed: yearly,
    gammaW: [100],
    modes: [best.parameters],
    targetHat: warper.penalties.toHat(target),
    shifts: [0],
    scales: [1],
    precisions: [1, 1, 1, 1],
  };
  const [columns] = await sample(
    run,
    fit,
    { chains: 1, warmup: 300, draws: 8000, thin: 1 },
    true,
    true,
  );
  // The inner points of the warp, after 7 precisions, the target, z0 and z1.
  const { mean, sd } = bandOf(columns.slice(27, 42), 0.9);
  mean.forEach((h, j) => near(2 + h, hMean[j + 1], 0.15 * hSd[j + 1]));
  near(sd, hSd.slice(1, -1), 0, 0.1);
});
