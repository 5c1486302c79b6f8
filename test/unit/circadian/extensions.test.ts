import { describe, expect, it } from "vitest";
import { regressRhythms } from "../../../src/entries/rhythm.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import { pointFrom } from "../../../src/methods/mcmc/posterior.js";
import { cohortDensity } from "../../../src/methods/rhythm/regress/density.js";
import { pooled } from "../../../src/numerics/convergence.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, sum } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { BACKENDS, cpu, cpu64, gpu } from "../../support/engines.js";
import { curvesOf } from "../../support/people.js";

// The late group peaks an hour later. Two people work at night, and one is in between.
const random = new Random(streamKey(1, "people"));
const people = range(32).map((i) => {
  const [late, age] = [i % 2, Math.round(random.normal(50, 12))];
  return {
    id: `${i + 1}`,
    late,
    age,
    site: "abc"[i % 3],
    amplitude: 3 * Math.exp(random.normal(-0.01 * (age - 50), 0.1)),
    peak: [3, 4.5, 15.7][i] ?? random.normal(14 + late, 0.6),
  };
});
const curves = curvesOf(people, 0.03);
const fit = (options, cohort = curves) =>
  regressRhythms(cohort, people, {
    engine: cpu,
    transform: "none",
    formula: "late",
    chains: 2,
    warmup: 200,
    draws: 400,
    ...options,
  });
const effectOf = ({ effects }, target, covariate) =>
  effects.find((e) => e.target === target && e.covariate === covariate);
const normal = (x, centre, sd) =>
  Math.exp(-0.5 * ((x - centre) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));

/** With so little noise the peaks are known, which leaves four parameters to integrate. */
function byQuadrature() {
  const grid = (from, to, n) =>
    range(n).map((k) => from + ((k + 0.5) * (to - from)) / n);
  const totals = { mass: 0, effect: 0, squares: 0, sd: 0, share: 0 };
  for (const intercept of grid(2.58, 2.71, 16))
    for (const effect of grid(-0.02, 0.15, 18))
      for (const sd of grid(0.015, 0.095, 16)) {
        const usual = people.map(({ late, peak }) =>
          normal(Math.log(peak), intercept + effect * late, sd),
        );
        for (const share of grid(0, 0.3, 20)) {
          const prior =
            (Math.exp(-intercept / 5 - Math.abs(effect) / 10) *
              (1 - share) ** 18) /
            (1 + sd * sd);
          const mass = people.reduce(
            (p, { peak }, i) =>
              p * ((1 - share) * usual[i] + (share * peak) / 24),
            prior,
          );
          for (const [name, x] of Object.entries({
            mass: 1,
            effect,
            squares: effect ** 2,
            sd,
            share,
          }))
            totals[name] += mass * x;
        }
      }
  return Object.fromEntries(
    Object.entries(totals).map(([name, x]) => [name, x / totals.mass]),
  );
}

describe("outliers in timing", () => {
  const want = byQuadrature();

  it.each([
    ...BACKENDS.map((backend) => ({ ...backend, sampler: "gibbs" })),
    { name: "the CPU", engine: cpu, sampler: "nuts" },
  ])(
    "have the posterior of a quadrature by $sampler on $name",
    async ({ engine, sampler }) => {
      const { parameters, subjects } = await fit({
        engine,
        sampler,
        force: ["late"],
        maxDepth: 7,
        // A software adapter is slow, and the tolerances follow the draws.
        ...(engine === gpu && { chains: 1, warmup: 100 }),
      });
      const named = Object.fromEntries(parameters.map((p) => [p.name, p]));
      const effect = named["etaAcrophase[2]"];
      for (const [{ mean, mcse, name }, value] of [
        [effect, want.effect],
        [named.sdLogAcrophase, want.sd],
        [named.outlierShare, want.share],
      ])
        expect(mean, name).toBeNear(value, { abs: 4.5 * mcse });
      expect(effect.sd).toBeNear(Math.sqrt(want.squares - want.effect ** 2), {
        rel: 4.5 / Math.sqrt(effect.ess),
      });
      expect(
        subjects.filter(({ outlier }) => outlier > 0.9).map(({ id }) => id),
      ).toEqual(["1", "2"]);
    },
  );

  it.each([0, 9, 17])(
    "leave the delay in hours as it is, with clocks %s hours on",
    async (hours) => {
      const moved = curves.map((curve) => ({
        ...curve,
        t: curve.t.map((t) => t + hours),
      }));
      const delay = effectOf(await fit({}, moved), "acrophase", "late");
      const [early, late] = [0, 1].map((group) =>
        mean(
          people
            .slice(2)
            .filter(({ late }) => late === group)
            .map(({ peak }) => peak),
        ),
      );
      expect(delay.selected).toBe(true);
      // The error of the difference is 0.25 hours; weighting and shrinkage move it by less.
      expect([delay.hours, delay.unshrunkenHours]).toBeNear(
        [late - early, late - early],
        { abs: 0.2 },
      );
    },
  );

  it("erase it when the model has none", async () => {
    const result = await fit({ outliers: "none" });
    expect(effectOf(result, "acrophase", "late").selected).toBe(false);
    expect(result.subjects[0].outlier).toBe(null);
    await expect(
      fit({ outliers: "timing", subjectEffects: "none" }),
    ).rejects.toThrow(/needs subjectEffects random/);
  });
});

// The marginal likelihood needs their constants.
it("adds normalised priors of outliers and widths to the density", async () => {
  const day = {
    phases: [[0], [0]],
    turn: 0,
    count: [0],
    mean: [0],
    n: 0,
    within: 0,
  };
  const subjects = [
    { theta: [1, 2.7, 0, 2], alpha: -0.4, sigma: 1 },
    { theta: [1, 1.2, 0, 2], alpha: 0.7, sigma: 1 },
  ];
  const point = {
    effects: [[1], [2.6]],
    means: [0, 2],
    sds: [1, 0.2, 1, 1],
    widths: { mean: -0.2, sd: 0.6 },
    outlierShare: 0.1,
    subjects,
  };
  const logDensity = async (isExtended) => {
    const prior = { kind: "lasso", tau: 1, lambda: 1 };
    const { model, data, valuesAt } = cohortDensity(
      {
        days: [day, day],
        contrasts: [],
        latest: 24,
        hasSubjectEffects: true,
        hasOutliers: isExtended,
        poolsWidths: isExtended,
      },
      [prior, prior],
      [
        [[1], [1]],
        [[1], [1]],
      ],
    );
    const density = traceDensity(model, data);
    const at = [pointFrom(density, valuesAt(point))];
    const [found] = await evaluateDensity(
      new Run({ engine: cpu64 }),
      density,
      density.pack(data),
      at,
      "f64",
    );
    return found.logDensity;
  };
  const ratios = [
    ...subjects.flatMap(({ theta: [, x], alpha }) => [
      0.9 + (0.1 * Math.exp(x)) / 24 / normal(x, 2.6, 0.2),
      normal(Math.atanh(alpha), -0.2, 0.6) / (1 - alpha ** 2) / 0.5,
    ]),
    normal(-0.2, 0, 1),
    // A half-normal and a beta, with the Jacobians of log and logit.
    2 * normal(0.6, 0, 1) * 0.6,
    19 * 0.9 ** 18 * 0.1 * 0.9,
  ];
  expect((await logDensity(true)) - (await logDensity(false))).toBeNear(
    sum(ratios.map(Math.log)),
    { abs: 1e-9 },
  );
});

it("returns the priors of outliers and widths without the likelihood", async () => {
  const { parameters } = await fit(
    { priorOnly: true, draws: 6000 },
    curves.slice(0, 6),
  );
  for (const [name, want] of Object.entries({
    outlierShare: 1 / 20,
    meanAtanhAlpha: 0,
    sdAtanhAlpha: Math.sqrt(2 / Math.PI),
  })) {
    const found = parameters.find((p) => p.name === name);
    expect(found.mean, name).toBeNear(want, { abs: 4.5 * found.mcse });
    expect(found.ess, name).toBeGreaterThan(200);
  }
});

describe("forced covariates", () => {
  it.each(["gibbs", "nuts"])(
    "leave the others the prior of a ball with one more column, by %s",
    async (sampler) => {
      const { draws } = await fit(
        {
          sampler,
          formula: "age + site + late",
          force: ["age"],
          priorOnly: true,
          subjectEffects: "none",
          draws: sampler === "nuts" ? 2500 : 6000,
          maxDepth: 7,
        },
        curves.slice(2, 10),
      );
      const [, age, ...free] = range(5).map((l) =>
        pooled(draws[`etaAmplitude[${l + 1}]`]),
      );
      const sizes = age.map((_, i) => free.filter((x) => x[i] !== 0).length);
      // A ball of 4 has k = 1 to 4 with 1/2, 1/4, 1/8 and 1/8, and one given column with k / 4.
      // Four standard errors, at an effective size of 2,500 for Gibbs and 400 for NUTS.
      const abs = sampler === "nuts" ? 0.1 : 0.04;
      expect(
        range(4).map((k) => mean(sizes.map((size) => Number(size === k)))),
      ).toBeNear([4 / 15, 4 / 15, 3 / 15, 4 / 15], { abs });
      expect(mean(age.map(Math.abs))).toBeNear(5, { rel: 2 * abs });
    },
  );

  it("are named by term or by column, and agree with least squares", async () => {
    const formula = "late + age + site";
    const result = await fit({ formula, force: ["late", "Age", "site"] });
    for (const effect of result.effects.slice(0, 5)) {
      expect(effect).toMatchObject({ forced: true, inclusion: 1 });
      expect(effect.mean).toBeNear(effect.unshrunken, {
        abs: 0.25 * effect.sd,
      });
      expect(effect.sd).toBeNear(effect.unshrunkenSe, { rel: 0.2 });
    }
    const one = await fit({ formula, force: ["site[c]"], draws: 20 });
    expect(one.effects.slice(0, 5).map(({ forced }) => forced)).toEqual([
      true,
      false,
      false,
      false,
      true,
    ]);
    await expect(fit({ force: ["age"] })).rejects.toThrow(
      /"age", which is no term.*intercept.*late/,
    );
  });
});

it("states each effect's scale, and gives it in the covariate's own units", async () => {
  const result = await fit({ formula: "late + age + site" });
  expect(result.effects.slice(5).map(({ on, per }) => `${on}; ${per}`)).toEqual(
    [
      "baseline",
      "1 against 0",
      `sd of ${result.covariates[2].scale.toPrecision(3)}`,
      "b against a",
      "c against a",
    ].map((per) => `log hours from 0:00; ${per}`),
  );
  const [standard, raw] = await Promise.all(
    [true, false].map((standardize) =>
      fit({ formula: "age", force: ["age"], standardize }),
    ),
  );
  const ages = people.map(({ age }) => age - mean(people.map((p) => p.age)));
  const slope =
    sum(people.map(({ amplitude }, i) => ages[i] * Math.log(amplitude))) /
    sum(ages.map((x) => x * x));
  for (const each of [standard, raw])
    // A fifth of its standard error.
    expect(effectOf(each, "amplitude", "age").perUnit).toBeNear(slope, {
      abs: 3e-4,
    });
  const [bySd, byYear] = [standard, raw].map((each) =>
    effectOf(each, "acrophase", "age"),
  );
  expect(byYear.per).toBe("unit");
  expect(bySd.hoursPerUnit).toBeNear(byYear.hours, {
    abs: 0.3 * 14.5 * byYear.sd,
  });
});
