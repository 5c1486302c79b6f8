import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { meanMatrix } from "../../../src/methods/stiefel/geometry.js";
import { convergenceOf } from "../../../src/numerics/convergence.js";
import { matrixOf } from "../../../src/numerics/row-matrices.js";
import { quantile } from "../../../src/numerics/summaries.js";
import { reference } from "../../support/reference.js";
import { columnIn, field, framesIn, near, scaledBy } from "./support.js";
import { cpu as engine } from "../../support/engines.js";

const frames = await framesIn("data/vectorcardiogram/frames-mcfee.csv");
const groups = await columnIn("data/vectorcardiogram/covariates.csv", "group");
const group = (id) => frames.values.filter((_, i) => groups[i] === id);

function matches(fit, { meanF, sdF }) {
  near(field(fit, "f"), meanF, scaledBy(sdF, 0.1), "mean");
  near(field(fit, "f", "sd"), sdF, scaledBy(sdF, 0.08), "sd");
}

test("0F1, its derivatives and its Laplace approximation", () => {
  for (const { n, d, logF, h, hessian, laplaceLogF } of reference(
    "matrix-langevin/hyp0f1.json",
  ).values) {
    const found = stiefel.langevinConstant({ rows: n, d });
    near(found.value, logF, 1e-11 * Math.max(1, logF), `L ${n} ${d}`);
    if (h) near(found.gradient, h, 1e-9, `h ${n} ${d}`);
    if (hessian && Math.max(...d) <= 200)
      near(
        found.hessian,
        hessian,
        1e-6 * Math.max(...scaledBy(hessian, 1)),
        `Hessian ${n} ${d}`,
      );
    if (laplaceLogF)
      near(
        stiefel.langevinConstant({ rows: n, d }, { constant: "laplace" }).value,
        laplaceLogF,
        1e-8 * Math.max(1, logF),
      );
  }
});

test("the Bingham constants", () => {
  const { bingham, generalizedBingham } = reference(
    "stiefel-models/normalisers.json",
  );
  for (const { p, r, eigenvalues, exactLog, laplaceLog } of bingham)
    for (const [constant, wanted] of [
      ["series", exactLog],
      ["laplace", laplaceLog],
    ])
      near(
        stiefel.binghamConstant(
          { rows: p, columns: r, eigenvalues },
          { constant },
        ).value,
        wanted,
        1e-8 * wanted,
      );
  for (const { p, a, b, eq250LogNormalised: wanted } of generalizedBingham)
    near(
      stiefel.generalisedBinghamConstant({ rows: p, a, b }),
      wanted,
      1e-8 * Math.abs(wanted),
    );
});

test("the vectorcardiogram groups under the flat prior", async () => {
  const { values } = reference("matrix-langevin/vcg-posterior.json");
  const fit = await stiefel.fitLangevin(frames, { engine, groups });
  for (const each of fit.groups) {
    const wanted = values[`group${each.id}`];
    near(each.mode.d, wanted.modeD, 1e-3);
    matches(each, wanted);
  }
  expect(fit.warnings).toEqual([]);
});

test("the Laplace constant's posterior", async () => {
  const { langevin } = reference("stiefel-models/inference.json");
  const fit = await stiefel.fitLangevin(group("1"), {
    engine,
    constant: "laplace",
  });
  matches(fit, langevin);
  near(
    field(fit, "d"),
    langevin.meanSortedD,
    scaledBy(langevin.sdSortedD, 0.1),
  );
});

test("joint and independent priors from a belief", async () => {
  const wanted = reference("matrix-langevin/vcg-ccpc.json");
  const belief = { m: wanted.Mbelief, d: wanted.dBelief, v: wanted.Vbelief };
  matches(
    await stiefel.fitLangevin(group("3"), {
      engine,
      belief,
      strength: 5,
      independent: true,
      frameStrength: 10,
    }),
    wanted,
  );
  const joint = reference("matrix-langevin/vcg-posterior.json").values
    .group3_beliefPrior;
  matches(
    await stiefel.fitLangevin(group("3"), {
      engine,
      belief: [
        [7, 0],
        [0, 5],
        [0, 0],
      ],
      strength: 10,
    }),
    joint,
  );
});

test("Bayes factors", async () => {
  for (const row of reference(
    "matrix-langevin/vcg-bayes-factor.json",
  ).values.filter((each) => each.groups[0] === 1 && each.groups[1] > 2))
    for (const [comparisonPrior, wanted] of [
      ["own", row.ownEmpiricalPrior],
      ["shared", row.commonPrior],
    ]) {
      const { bayesFactor } = await stiefel.fitLangevin(frames, {
        groups,
        compare: row.groups.map(String),
        comparisonPrior,
        modeOnly: true,
      });
      near(
        [bayesFactor.logB01, bayesFactor.logMarginal],
        [wanted.logB01, wanted.logMarginal],
        0.02,
      );
    }
});

test("three columns", async () => {
  const wanted = reference("matrix-langevin/v53-mode.json");
  const fit = await stiefel.fitLangevin(
    await framesIn("reference/matrix-langevin/v53-input.csv"),
    { engine },
  );
  near(fit.mode.d, wanted.modeD, scaledBy(wanted.modeD, 1e-5));
  near(field(fit, "f"), wanted.modeF, scaledBy(wanted.asymptoticSdF, 0.4));
  near(
    field(fit, "f", "sd"),
    wanted.asymptoticSdF,
    scaledBy(wanted.asymptoticSdF, 0.15),
  );
});

const diagonal = (d, size = d.length) =>
  matrixOf(size, size, (i, j) => (i === j ? (d[i] ?? 0) : 0));
const squared = (frame) => frame.map((row) => row.map((x) => x * x));

test("one chain on each Bingham-von Mises-Fisher law", async () => {
  const { small, table21, rstiefelTransition } = reference(
    "stiefel-models/sampling.json",
  );
  for (const law of [...small, ...table21]) {
    const {
      chains: [draws],
    } = await stiefel.sampleBingham(
      { a: diagonal(law.Adiagonal), b: diagonal(law.Bdiagonal), c: law.C },
      { engine, chains: 1, draws: 10_000 },
    );
    near(meanMatrix(draws), law.mean, 0.04);
    near(meanMatrix(draws.map(squared)), law.meanSquare, 0.04);
    if (law.p !== law.r) continue;
    const isProper = draws.map((frame) =>
      Number(stiefel.givensQr(frame).triangle[2][2] > 0),
    );
    near(
      isProper.reduce((a, b) => a + b) / draws.length,
      law.probDetPositive,
      0.03,
    );
    expect(
      convergenceOf([Float64Array.from(isProper)]).bulkEss,
    ).toBeGreaterThan(1000);
  }
  const { chains } = await stiefel.sampleBingham(
    { a: diagonal([50, 20, 10], 100), b: diagonal([50, 20, 10]) },
    { engine, chains: 1, draws: 2000 },
  );
  near(
    meanMatrix(chains[0].map(squared)).slice(0, 3),
    rstiefelTransition.meanSquare,
    0.015,
  );
});

test("Bingham and generalised Bingham posteriors hold the maximisers", async () => {
  const { bingham, generalizedBingham } = reference(
    "stiefel-models/inference.json",
  );
  const holds = (fit, name, value) => {
    const draws = fit.draws[name].flatMap((chain) => [...chain]);
    expect(quantile(draws, 0.1), name).toBeLessThan(value);
    expect(quantile(draws, 0.9), name).toBeGreaterThan(value);
  };
  for (const [r, { exactMle, laplaceMle }] of [
    [1, bingham.r1],
    [2, bingham.r2],
  ]) {
    const own = frames.values.map((frame) =>
      frame.map((row) => row.slice(0, r)),
    );
    const rough = await stiefel.fitBingham(own, {
      engine,
      constant: "laplace",
      chains: 1,
      warmup: 50,
      draws: 20,
    });
    near(rough.mle, laplaceMle.slice(0, 2), scaledBy(laplaceMle, 1e-3));
    expect(rough.warnings.join()).toMatch(/Laplace approximation/);
    const fit = await stiefel.fitBingham(own, { engine, draws: 500 });
    near(fit.mle, exactMle.slice(0, 2), scaledBy(exactMle, 1e-3));
    fit.mle.forEach((value, j) => holds(fit, `lambda[${j + 1}]`, value));
  }
  const fit = await stiefel.fitBingham(
    await framesIn("reference/stiefel-models/generalized-bingham-input.csv"),
    { engine, generalised: true, draws: 500 },
  );
  holds(fit, "ab[1]", generalizedBingham.a1b1);
  holds(fit, "ab[2]", generalizedBingham.a2b2);
});
