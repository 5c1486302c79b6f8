// Tolerances are those stored with each reference file.
import { describe, expect, it } from "vitest";
import { summariseDraws } from "../../../src/entries/core.js";
import { readCurves, readTable } from "../../../src/entries/io.js";
import {
  elicitRhythmPrior,
  regressRhythms,
  sampleRhythms,
} from "../../../src/entries/rhythm.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import { pointFrom } from "../../../src/methods/mcmc/posterior.js";
import { cohortDensity } from "../../../src/methods/rhythm/regress/density.js";
import { preprocessingFrom } from "../../../src/methods/rhythm/regress/preprocess.js";
import {
  dayOf,
  readSubjects,
} from "../../../src/methods/rhythm/regress/subjects.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { parameter } from "../../../src/trace/density/parameters.js";
import { BACKENDS, cpu, gpu } from "../../support/engines.js";
import { reference, shared } from "../../support/reference.js";

async function simulated(name) {
  const covariates = await readTable(
    shared(`data/circadian-sim/${name}-covariates.csv`),
  );
  const formula = `0 + ${covariates.names.slice(1).join(" + ")}`;
  const curves = await readCurves(shared(`data/circadian-sim/${name}.csv`));
  const asStored = {
    formula,
    transform: "none",
    standardize: false,
    subjectEffects: "none",
  };
  const fit = (options) =>
    regressRhythms(curves, covariates, { ...asStored, ...options });
  return { curves, covariates, formula, fit };
}

const [small, paper] = [await simulated("small"), await simulated("paper")];
const evidence = reference("circadian/marginal-likelihood.json");

function expectPosterior(fit, file) {
  const want = reference(`circadian/posterior-${file}.json`);
  const q = fit.covariates.length;
  fit.effects.forEach((effect, j) => {
    const { mean, sd, ppi } = j < q ? want.etaAmplitude : want.etaPhase;
    const [l, name] = [j % q, `${effect.target} ${effect.covariate}`];
    const isRare = ppi?.[l] < 0.1;
    expect(effect.mean, name).toBeNear(mean[l], {
      abs: isRare ? 0.002 : 0.2 * sd[l],
    });
    if (!isRare) expect(effect.sd, name).toBeNear(sd[l], { rel: 0.15 });
    if (ppi) expect(effect.inclusion, name).toBeNear(ppi[l], { abs: 0.08 });
  });
  want.hyper.names.forEach((name, j) => {
    const found = fit.parameters.find(
      (p) => p.name === name.replace(/M$/, "Minimum"),
    );
    expect(found.mean, name).toBeNear(want.hyper.mean[j], {
      abs: 0.2 * want.hyper.sd[j],
    });
  });
  return want;
}

it.each(BACKENDS)(
  "gives the authors' log density and gradient on $name",
  async ({ engine, f64 }) => {
    const want = reference("circadian/log-density.json");
    const run = new Run({ engine });
    const { subjects } = await readSubjects(
      run,
      small.curves,
      preprocessingFrom({ transform: "none" }),
    );
    const rows = range(16).map((i) =>
      small.covariates.columns.slice(1).map((column) => +column[i]),
    );
    const problem = {
      days: subjects.map((s) => dayOf(s, 0)),
      contrasts: [],
      latest: 24,
    };
    const prior = { kind: "l1-ball", tau: 1, lambda: 1 };
    const { model, data } = cohortDensity(
      problem,
      [prior, prior],
      [rows, rows],
    );
    const ours = (name) =>
      name.replace(/M$/, "Minimum").replace("Phase", "Acrophase");
    const point = Object.fromEntries(
      Object.entries(want.point).map(([name, x]) => [ours(name), x]),
    );
    // The stored values have no Jacobians, so every parameter is taken as real.
    const parameters = Object.fromEntries(
      Object.entries(point).map(([name, x]) => [
        name,
        parameter.real(x.length),
      ]),
    );
    const density = traceDensity({ ...model, parameters }, data);
    const at = [pointFrom(density, point)];
    const [found] = await evaluateDensity(
      run,
      density,
      density.pack(data),
      at,
      run.precision,
    );

    // They also lack log 2 for 18 half-Cauchy priors, and -log 2 for 16 uniform ones.
    const tolerance = f64 ? { rel: 1e-9 } : { abs: 0.02 };
    expect(found.logDensity - 2 * Math.LN2).toBeNear(
      want.logDensity,
      tolerance,
    );
    for (const name of ["etaAmplitude", "etaPhase"]) {
      const eta = range(6).map(
        (l) => found.values[density.names.indexOf(`${ours(name)}[${l + 1}]`)],
      );
      expect(eta).toBeNear(want[name], { rel: f64 ? 1e-9 : 1e-4 });
    }
    for (const [name, given] of Object.entries(want.gradient)) {
      const gradient = [given].flat();
      const abs = (f64 ? 1e-9 : 1e-4) * Math.max(...gradient.map(Math.abs));
      expect(
        density.coordinates[ours(name)].map((i) => found.gradient[i]),
        name,
      ).toBeNear(gradient, { abs });
    }
  },
);

describe("the small cohort", () => {
  it("has the reference posterior and marginal likelihood, and no misfit", async () => {
    const fit = await small.fit({ marginalLikelihood: true });
    const want = expectPosterior(fit, "small");
    for (const field of [
      "minimum",
      "alpha",
      "logBeta",
      "sigma",
      "amplitude",
      "acrophase",
    ]) {
      const { mean, sd } = want[field === "minimum" ? "m" : field];
      fit.subjects.forEach((subject, i) => {
        expect(subject[field], field).toBeNear(mean[i], { abs: 0.2 * sd[i] });
        expect(subject[`${field}Sd`], field).toBeNear(sd[i], { rel: 0.15 });
      });
    }
    expect(fit.evidence.logMarginalLikelihood).toBeNear(evidence.l1Ball, {
      abs: 0.3,
    });
    expect(fit.warnings).toEqual([]);
  });

  it.each(["gibbs", "nuts"])("has the lasso's by %s", async (sampler) => {
    const fit = await small.fit({
      prior: "lasso",
      sampler,
      marginalLikelihood: true,
    });
    expectPosterior(fit, "lasso");
    expect(fit.evidence.logMarginalLikelihood).toBeNear(evidence.lasso, {
      abs: 0.3,
    });
  });

  it("has the l1-ball posterior by NUTS, within its large Monte Carlo error", async () => {
    const fit = await small.fit({
      sampler: "nuts",
      chains: 2,
      warmup: 400,
      draws: 600,
    });
    const { etaAmplitude, etaPhase } = reference(
      "circadian/posterior-small.json",
    );
    const means = [...etaAmplitude.mean, ...etaPhase.mean];
    fit.effects.forEach(({ mean, mcse }, j) =>
      expect(mean).toBeNear(means[j], { abs: Math.max(4.5 * mcse, 0.002) }),
    );
    expect(fit.effects[10].inclusion).toBeLessThan(0.2);
  });

  it("has the l1-ball posterior by Gibbs through WGSL", async () => {
    expectPosterior(
      await small.fit({ engine: gpu, chains: 2, warmup: 300, draws: 1200 }),
      "small",
    );
  });

  it("has the lasso's by NUTS through WGSL", async () => {
    const size = { chains: 2, warmup: 200, draws: 600 };
    expectPosterior(
      await small.fit({
        engine: gpu,
        prior: "lasso",
        sampler: "nuts",
        ...size,
      }),
      "lasso",
    );
  });

  it.each([
    ["cosinor", "subject1Cosinor"],
    ["extended", "subject1Extended"],
  ])(
    "has the marginal likelihood of subject 1's %s model",
    async (model, name) => {
      const options = {
        engine: cpu,
        model,
        transform: "none",
        marginalLikelihood: true,
        draws: 4000,
      };
      const fit = await sampleRhythms(small.curves.slice(0, 1), options);
      expect(fit.evidence.logMarginalLikelihood).toBeNear(evidence[name], {
        abs: 0.1,
      });
    },
  );
});

describe("the paper's simulation", () => {
  it("selects exactly the true effects", async () => {
    const fit = await paper.fit({ warmup: 500, draws: 1000 });
    expectPosterior(fit, "paper");
    const selected = fit.effects.filter((effect) => effect.selected);
    expect(selected.map((effect) => effect.covariate).join()).toBe(
      "x1,x4,x5,x7,x1,x2,x3",
    );
    expect(fit.origin).toBe(0);
  });

  it("gives the quantiles of the elicitation", async () => {
    const want = reference("circadian/prior.json").elicitationByTau;
    const { grid, warnings } = await elicitRhythmPrior(paper.covariates, {
      formula: paper.formula,
      standardize: false,
      sparsity: 0.75,
      amplitudeBound: 2,
      acrophaseBound: 24,
      draws: 40_000,
    });
    expect(grid[0].mean).toBeNear(want["0.1"].meanOfRuns, { rel: 0.03 });
    expect([grid[0].median, grid[29].median]).toBeNear(
      [want["0.1"].medianOverDraws, want["0.5"].medianOverDraws],
      { rel: 0.03 },
    );
    expect(warnings.join()).toMatch(/no finite expectation/);
  });
});

describe("the Depresjon subjects", async () => {
  const curves = (
    await readCurves(shared("data/actigraphy/activity.csv"))
  ).slice(0, 55);
  const people = await readTable(shared("data/actigraphy/covariates.csv"));
  const options = { binMinutes: 5, tau: [0.39, 0.5], lambda: [0.93, 0.76] };
  const formula = "depressed + female + age";

  it("have the paper's posterior, with the misfit warning", async () => {
    const fit = await regressRhythms(curves, people, {
      ...options,
      formula,
      subjectEffects: "none",
      clean: "none",
    });
    expect(sum(fit.subjects.map(({ n }) => n))).toBe(79_201);
    expectPosterior(fit, "depresjon");
    expect(fit.warnings.join()).toMatch(/misfit/);
  });

  // NUTS shares none of the sweep's moves, whose Jacobians matter on these ridges.
  it("have one posterior with subject effects by Gibbs and by NUTS", async () => {
    const [gibbs, nuts] = await Promise.all(
      ["gibbs", "nuts"].map(async (sampler) => {
        const size =
          sampler === "gibbs"
            ? { draws: 5000 }
            : { warmup: 500, draws: 1000, targetAcceptance: 0.9 };
        const { draws } = await regressRhythms(curves.slice(0, 8), people, {
          sampler,
          binMinutes: 60,
          prior: "lasso",
          formula: "age",
          force: ["intercept"],
          ...size,
        });
        return summariseDraws(draws);
      }),
    );
    gibbs.forEach(({ name, mean, mcse }, j) =>
      expect(mean, name).toBeNear(nuts[j].mean, {
        abs: 4.5 * Math.hypot(mcse, nuts[j].mcse),
      }),
    );
  });

  it("give few pure-noise effects with subject effects, and many without", async () => {
    const noise = range(5).map((j) => `noise${j}`);
    const selected = { random: 0, none: 0 };
    for (const seed of range(6)) {
      const random = new Random(streamKey(seed, "noise"));
      const columns = noise.map(() =>
        people.columns[0].map(() => random.normal()),
      );
      const table = {
        ...people,
        names: [...people.names, ...noise],
        columns: [...people.columns, ...columns],
      };
      for (const subjectEffects of ["random", "none"]) {
        const { effects } = await regressRhythms(curves, table, {
          ...options,
          subjectEffects,
          seed,
          formula: [formula, ...noise].join(" + "),
          chains: 2,
          warmup: 200,
          draws: 300,
        });
        selected[subjectEffects] += effects.filter(
          (e) => e.selected && noise.includes(e.covariate),
        ).length;
      }
    }
    console.log("pure-noise effects selected:", selected);
    expect(selected.random).toBeLessThanOrEqual(6);
    expect(selected.none).toBeGreaterThan(30);
  });
});
