import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { readMatrices } from "../../../src/io/read-containers.js";
import {
  mobiusVector,
  torusFrame,
} from "../../../src/methods/stiefel/bundles.js";
import { sampleSpikes } from "../../../src/methods/stiefel/subspace/posterior.js";
import { eigenOf } from "../../../src/numerics/row-matrices.js";
import { mean } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { reference, shared } from "../../support/reference.js";
import { columnIn, framesIn, near, rowsIn, scaledBy } from "./support.js";
import { cpu32, cpu as engine } from "../../support/engines.js";

test.each([1, 3])("brain frames with %i columns", async (k) => {
  const wanted = reference(`stiefel-coordinates/brain-k${k}.json`);
  const frames = await framesIn(wanted.input);
  const fit = await stiefel.reduceFrames(frames, {
    engine,
    dimension: wanted.n,
  });
  near([fit.startMse, fit.mse], [wanted.msePCA, wanted.mseGD], 1e-7);
  expect(stiefel.projectorDistance(fit.embedding, wanted.alphaGD)).toBeLessThan(
    1e-3,
  );
  near(
    fit.frames.map(({ residual }) => residual ** 2),
    wanted.squaredResiduals,
    1e-4,
  );
  near(
    (await stiefel.reduceFrames(frames, { engine: cpu32, dimension: wanted.n }))
      .mse,
    wanted.mseGD,
    1e-5,
  );
  const rebuilt = stiefel.eigenvectorFrames(
    await readMatrices(shared("data/brain-connectivity/matrices.csv"), {
      symmetric: true,
    }),
    { rank: k },
  );
  rebuilt.values.forEach((frame, i) =>
    expect(stiefel.projectorDistance(frame, frames.values[i])).toBeLessThan(
      1e-6,
    ),
  );
});

test("the Moebius and torus bundles", async () => {
  const mobius = reference("stiefel-coordinates/mobius.json");
  const fit = await stiefel.reduceFrames(
    mobius.t.map((t) => mobiusVector(t, 25).map((x) => [x])),
    { engine },
  );
  near([fit.startMse, fit.mse], [mobius.msePCA, mobius.mseGD], 1e-6);
  const agreement = (sign) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        mean(
          fit.frames.map(({ angle }, i) =>
            wave(2 * angle + sign * 2 * Math.PI * mobius.t[i]),
          ),
        ),
      ),
    );
  near(
    Math.max(agreement(1), agreement(-1)),
    mobius.circularAgreementGD,
    0.005,
  );
  const torus = reference("stiefel-coordinates/torus.json");
  const second = await stiefel.reduceFrames(
    torus.t.map((t) => torusFrame(t, 5)),
    { engine },
  );
  near(second.startMse, torus.msePCA, 1e-6);
  expect(second.mse).toBeLessThan(2.46787);
});

test.each([1, 2])("the filters of model %i on the UK series", async (model) => {
  const wanted = reference(`stiefel-state-space/uk-model${model}.json`);
  const { names, rows } = await rowsIn(wanted.input);
  const [y, x, z] = [..."yxz"].map((letter) =>
    rows.map((row) => row.filter((_, j) => names[j][0] === letter)),
  );
  const given = {
    engine,
    model,
    fixed: wanted.beta ?? wanted.alpha,
    start: wanted.U0,
    b: wanted.B,
    omega: wanted.Omega,
    concentration: wanted.D,
  };
  for (const [independent, modes, objective] of [
    [false, wanted.modes, wanted.objectiveSum],
    [true, wanted.starModes, wanted.starObjectiveSum],
  ]) {
    const { series, warnings } = await stiefel.filterFrames(
      { y, x, z },
      { ...given, independent },
    );
    near(
      series[0].steps.map(({ mode }) => mode),
      modes,
      1e-6,
    );
    near(series[0].objective, objective, 1e-7 * objective);
    expect(warnings).toEqual([]);
  }
  const single = await stiefel.filterFrames(
    { y, x, z },
    { ...given, engine: cpu32 },
  );
  near(
    single.series[0].steps.map(({ mode }) => mode),
    wanted.modes,
    1e-3,
  );
});

test("the smoother against exact recursions on the circle", async () => {
  const wanted = reference("stiefel-state-space/circle-exact.json");
  const model = {
    fixed: wanted.beta,
    start: wanted.U0,
    omega: wanted.Omega,
    concentration: wanted.D,
  };
  const { y, x } = wanted;
  const { series } = await stiefel.filterFrames(
    { y, x },
    { engine, ...model, smooth: true, draws: 1500, thin: 10 },
  );
  near(
    series[0].steps.map(({ mode }) => mode),
    wanted.laplaceModes,
    1e-6,
  );
  near(
    series[0].smoothed.map((each) => each.mean),
    wanted.exactSmootherMeans,
    0.02,
  );
  near(
    stiefel.completeLogLikelihood(
      { y, x },
      model,
      wanted.trueStates.map((state) => state.map((each) => [each])),
    ),
    wanted.completeLogLik,
    1e-6,
  );
});

test("the leukaemia subspaces", async () => {
  const wanted = reference("shared-subspace/leukemia.json");
  const rows = (await rowsIn(wanted.input)).rows.map((row) =>
    row.map((x) => x / 1000),
  );
  const options = {
    engine,
    groups: await columnIn("data/leukemia-yeoh/covariates.csv", "group"),
    centerRows: true,
    sample: false,
  };
  const five = wanted.fits.find(({ s }) => s === 5);
  const fit = await stiefel.fitSharedSubspace(rows, {
    ...options,
    dimension: 5,
  });
  const each = (key) => fit.groups.map((group) => group[key]);
  expect(each("id")).toEqual(wanted.groups);
  near(
    [fit.trace[0], fit.profileLogLik],
    [five.profileLogLikAtStart, five.profileLogLik],
    0.01,
  );
  near(each("noiseVariance"), five.sigma2, scaledBy(five.sigma2, 1e-3));
  near(each("gamma"), five.gamma, 0.005);
  near(
    fit.distances,
    five.frobeniusDistances,
    scaledBy(five.frobeniusDistances, 0.01),
  );
  near(each("correct"), five.resubstitutionCorrect, 1);

  const chosen = await stiefel.fitSharedSubspace(rows, options);
  expect([chosen.dimension, chosen.rank]).toEqual([9, 2]);
  expect(chosen.profileLogLik).toBeGreaterThan(421760.3);
  chosen.trace
    .slice(1)
    .forEach((value, i) =>
      expect(value).toBeGreaterThan(chosen.trace[i] - 1e-6),
    );
  for (const group of chosen.groups)
    expect(group.eigenvalues[8]).toBeGreaterThan(0.5 * group.noiseVariance);
});

test("the spikes' sampler against quadrature", async () => {
  for (const { name, n, p, traceS, A, exactPosteriorMeans: exact } of reference(
    "shared-subspace/posterior-rank2.json",
  ).cases) {
    const group = {
      id: name,
      n,
      total: traceS,
      ...eigenOf(A.map((row) => row.map((x) => x / n))),
    };
    const [{ draws, signal }] = await sampleSpikes(
      new Run({ engine }),
      [group],
      p,
      2,
      { chains: 4, warmup: 200, draws: 3000, thin: 1 },
    );
    const [noise, first, second] = Object.values(draws).map((chains) =>
      chains.flatMap((chain) => [...chain]),
    );
    const [share, noiseShare, ratio] = /weak/i.test(name)
      ? [0.08, 0.02, 0.1]
      : [0.03, 0.001, 0.03];
    near(
      [mean(first), mean(second)],
      [exact.lambda1, exact.lambda2],
      scaledBy([exact.lambda1, exact.lambda2], share),
      name,
    );
    near(mean(noise), exact.sigma2, noiseShare * exact.sigma2, name);
    near(
      mean(first.map((x, i) => Math.log(x / second[i]))),
      exact.logRatio,
      ratio,
      name,
    );
    near(
      signal,
      exact.sigma2Psi,
      share * Math.max(...exact.sigma2Psi.flat()),
      name,
    );
  }
});
