import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  elicitRhythmPrior,
  predictRhythmBands,
  regressRhythms,
  sampleRhythms,
  scoreRhythmEffects,
  simulateCircadian,
} from "../../../src/entries/rhythm.js";
import { toRecording } from "../../../src/methods/rhythm/recording.js";
import {
  preprocess,
  preprocessingFrom,
} from "../../../src/methods/rhythm/regress/preprocess.js";
import { priorSparsity } from "../../../src/methods/rhythm/regress/prior.js";
import { pooled } from "../../../src/numerics/convergence.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { BACKENDS, cpu } from "../../support/engines.js";

const { curves, covariates, truth } = simulateCircadian({
  subjects: 12,
  epochs: 400,
});
const quick = {
  engine: cpu,
  transform: "none",
  standardize: false,
  binMinutes: 30,
  formula: "x2 + x3 + x4 + x5 + x7",
  chains: 2,
  warmup: 200,
  draws: 300,
};
const fit = (options, cohort = curves, table = covariates) =>
  regressRhythms(cohort, table, { ...quick, ...options });

describe.each(BACKENDS)("on $name", ({ engine }) => {
  it("finds the simulated effects", async () => {
    const { effects, model } = await fit({ engine, warmup: 100, draws: 150 });
    expect(model).toMatch(/random effects/);
    effects.forEach(({ target, covariate, mean, sd }) => {
      const { value } = truth.find(
        (t) => t.target === target && t.covariate === covariate,
      );
      // Shrinkage may take the effect of 0.01.
      expect(mean).toBeNear(value, { abs: 4 * sd + 0.011 });
      expect(sd).toBeLessThan(0.1);
    });
  });
});

describe("the prior", () => {
  it("has the closed-form sparsity", () => {
    const found = [
      [1, 1],
      [0.39, 0.93],
      [0.5, 0.76],
    ].map(([tau, lambda]) => priorSparsity(tau, lambda, 15));
    expect(found).toBeNear([0.8667, 0.752, 0.76], { abs: 5e-4 });
  });

  it.each(["gibbs", "nuts"])(
    "is what %s returns without the likelihood",
    async (sampler) => {
      const { draws } = await fit(
        {
          sampler,
          priorOnly: true,
          subjectEffects: "none",
          draws: sampler === "nuts" ? 2500 : 8000,
          maxDepth: 7,
        },
        curves.slice(0, 8),
      );
      for (const name of ["etaAmplitude", "etaAcrophase"]) {
        const columns = range(6).map((l) => pooled(draws[`${name}[${l + 1}]`]));
        const sizes = columns[0].map(
          (_, i) => columns.filter((column) => column[i] !== 0).length,
        );
        const shares = [0, 1, 2, 3, 4].map((k) =>
          mean(sizes.map((size) => Number(size === k))),
        );
        // Four standard errors, at an effective size of 2,500 for Gibbs and 400 for NUTS.
        const abs = sampler === "nuts" ? 0.1 : 0.04;
        expect(shares).toBeNear([0, 1 / 2, 1 / 4, 1 / 8, 1 / 16], { abs });
        expect(
          mean(
            pooled(columns)
              .filter((x) => x !== 0)
              .map(Math.abs),
          ),
        ).toBeNear(0.5, { abs });
      }
    },
  );

  it("is elicited with the sparsity that was asked for", async () => {
    const wish = {
      sparsity: 0.75,
      amplitudeBound: 1.5,
      acrophaseBound: 2.5,
      average: "median",
      draws: 1000,
    };
    const { tau, lambda, targets } = await elicitRhythmPrior(
      simulateCircadian({ epochs: 1 }).covariates,
      wish,
    );
    expect(priorSparsity(tau[1], lambda[1], 15)).toBeNear(0.75, { abs: 1e-9 });
    expect(targets.map(({ reached }) => reached)).toBeNear([1.5, 2.5], {
      rel: 0.03,
    });
  });
});

it("smooths and bins without moving the clock, across a gap", () => {
  const t = Float64Array.from(
    range(200).filter((k) => k < 90 || k >= 100),
    (k) => 7 + k / 60,
  );
  const line = toRecording({ id: "a", t, value: t, dimension: 1 }, "none");
  const { fitted } = preprocess(line, preprocessingFrom({ smooth: 15 }));
  expect(fitted.t.slice(0, 2)).toBeNear([7 + 2 / 60, 7 + 7 / 60], {
    abs: 1e-9,
  });
  expect(fitted.y).toBeNear(fitted.t, { abs: 1e-9 });
  const spike = toRecording(
    { id: "a", t, value: t.map((_, k) => 15 * (k === 50)), dimension: 1 },
    "none",
  );
  const { y } = preprocess(
    spike,
    preprocessingFrom({ smooth: 15, binMinutes: 0 }),
  ).fitted;
  expect(y.slice(42, 59)).toBeNear([0, ...Array(15).fill(1), 0], { abs: 1e-9 });
});

it("gives contrasts, bands and held-out errors that match the simulation", async () => {
  const result = await fit({ binMinutes: 0, holdout: 6, storedSubjects: 5 });
  const [hours, logHours] = result.contrasts.filter(
    (c) => c.covariate === "x2" && c.target === "acrophase",
  );
  expect([hours.mean, logHours.mean]).toBeNear([Math.exp(1.9) - Math.E, 0.9], {
    rel: 0.05,
  });
  // The noise has sd 0.5, whose mean absolute value is 0.4.
  expect([result.heldOut.n, result.heldOut.rmse, result.heldOut.mae]).toBeNear(
    [12 * 72, 0.5, 0.4],
    { abs: 0.04 },
  );
  const bands = predictRhythmBands(result, 2, { at: curves[1].t });
  const inside = bands.map((b, i) =>
    Number(
      b.predictiveLow < curves[1].value[i] &&
        curves[1].value[i] < b.predictiveHigh,
    ),
  );
  expect(mean(inside)).toBeNear(0.95, { abs: 0.04 });
  expect(() => predictRhythmBands(result, 6)).toThrow(
    /storedSubjects of at least 6/,
  );
  const all = await fit(
    { binMinutes: 0, holdout: 6 },
    curves.toReversed(),
    covariates.toReversed(),
  );
  expect(all.effects).toEqual(result.effects);
  expect(Object.values(result.subjects[9]).slice(1)).toBeNear(
    Object.values(all.subjects[9]).slice(1),
    { rel: 1e-3 },
  );
});

it("scores selections", () => {
  const effect = (covariate, selected, mean) => ({
    target: "amplitude",
    covariate,
    selected,
    mean,
    low: mean - 0.1,
    high: mean + 0.1,
  });
  const effects = [
    effect("x4", true, 0.5),
    effect("x5", false, -0.2),
    effect("x2", false, 0),
    effect("x3", false, 0),
  ];
  const [{ target, ...scores }] = scoreRhythmEffects(effects, truth);
  expect(Object.values(scores)).toBeNear(
    [0.75, 1, 2 / 3, 2 / Math.sqrt(12), 0.04, 0.1, 0.75],
    { abs: 1e-12 },
  );
});

it("samples single subjects, and prefers the true curve", async () => {
  const options = {
    engine: cpu,
    transform: "none",
    binMinutes: 30,
    marginalLikelihood: true,
    holdout: 4,
    warmup: 300,
    draws: 400,
  };
  const cohort = [
    ...curves.slice(0, 3),
    { id: "flat", t: curves[0].t, value: curves[0].t.map(() => 1) },
  ];
  const [extended, cosinor] = [
    await sampleRhythms(cohort, options),
    await sampleRhythms(cohort, { ...options, model: "cosinor" }),
  ];
  expect(extended.subjects.map(({ status }) => status)).toEqual([
    "ok",
    "ok",
    "ok",
    "flat",
  ]);
  const peak = extended.subjects[0].parameters.find(
    ({ name }) => name === "acrophase",
  );
  expect(peak.mean).toBeNear(Math.exp(1.9 + 0.01 * covariates[0].x3), {
    abs: 4 * peak.sd,
  });
  expect(extended.evidence.logMarginalLikelihood).toBeGreaterThan(
    cosinor.evidence.logMarginalLikelihood,
  );
  expect(extended.heldOut.rmse).toBeLessThan(cosinor.heldOut.rmse);
});

describe("awkward input", () => {
  const changed = (change) =>
    covariates.map((row, i) => ({ ...row, ...change(row, i) }));

  it.each([
    [covariates.slice(1), /no row for subject 1\. Add the rows/],
    [
      changed((_, i) => i === 2 && { x4: null }),
      /subject 3\): x4 is missing\. Fill it in/,
    ],
    [changed(() => ({ x4: 7 })), /x4 is constant.*--formula/],
    [changed((row) => ({ x5: 2 * row.x4 })), /x5 is collinear.*--formula/],
  ])("names the cause and the way out", async (table, message) => {
    await expect(fit({}, curves, table)).rejects.toThrow(message);
  });

  it("goes on from a stated origin when peaks straddle midnight", async () => {
    // The groups' peaks move from 2.7 and 6.7 to 22.7 and 2.7.
    const result = await fit(
      {},
      curves.map((curve) => ({ ...curve, t: curve.t.map((t) => t + 20) })),
    );
    expect(result.origin).toBe(13);
    expect(result.warnings.join()).toMatch(
      /either side of midnight.*from 13:00/,
    );
    expect([
      result.subjects[0].acrophase,
      result.subjects[11].acrophase,
    ]).toBeNear([2.7, 22.7], { abs: 0.3 });
    expect(result.effects[7].mean).toBeNear(Math.log(13.69 / 9.72), {
      abs: 0.02,
    });
  });

  it("leaves out a subject without data, who needs no covariates", async () => {
    const result = await fit({ draws: 20 }, [
      ...curves,
      { id: "x", t: [1, 2], value: [1, 2] },
    ]);
    expect(result.excluded).toEqual([{ id: "x", status: "too-short" }]);
  });
});

it("runs from the command line", () => {
  const cwd = scratch();
  warpstat(
    "simulate circadian --subjects 10 --epochs 300 --out a.csv --truth t.csv",
    { cwd },
  );
  const files =
    "--save-draws d.csv --save-curves c.csv --truth t.csv --report r.html";
  const result = warpstatJson(
    `rhythm regress a.csv --formula x2+x4+x5 --transform none --smooth 15 --warmup 200 --draws 100 --subject-effects none ${files}`,
    { cwd },
  );
  expect(result.effects[5]).toMatchObject({
    target: "acrophase",
    covariate: "x2",
    inclusion: 1,
  });
  expect([result.subjectEffects, result.draws, result.scores.length]).toEqual([
    "none",
    undefined,
    2,
  ]);
  const lines = readFileSync(join(cwd, "d.csv"), "utf8").trim().split("\n");
  expect([lines.length, lines[0].slice(0, 39)]).toEqual([
    401,
    ".chain,.iteration,.draw,etaAmplitude[1]",
  ]);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toMatch(/Convergence/);
  expect(
    warpstat("rhythm regress a.csv --save-draws a.csv", { cwd }).status,
  ).toBe(2);
});
