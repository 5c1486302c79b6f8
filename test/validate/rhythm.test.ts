// The coverage of the 95% intervals of rhythms. A share of n has the standard error
// sqrt(0.05 x 0.95 / n), and is held to within 3.5 of those unless a reason is given.
import { expect, it } from "vitest";
import {
  fitPopulationRhythm,
  fitRhythms,
  measureRhythms,
  predictRhythmBands,
  regressRhythms,
  sampleRhythms,
  simulateCircadian,
} from "../../src/entries/rhythm.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { mean, range } from "../../src/numerics/summaries.js";

const TRUTH = { minimum: 2, amplitude: 3, alpha: -0.3, beta: 6, acrophase: 15 };
const cosine = (t, peak = 15) => Math.cos((Math.PI * (t - peak)) / 12);
const height = (t) => 2 + 3 / (1 + Math.exp(6 * (-0.3 - cosine(t))));

/** Quarter-hour epochs with AR(1) noise of variance 1. */
function cohort(subjects, days, correlation, seed = 1) {
  const random = new Random(streamKey(seed, "rhythm coverage"));
  const t = range(96 * days).map((k) => k / 4);
  return range(subjects).map(() => {
    let error = random.normal();
    const value = t.map((hours) => {
      error =
        correlation * error + random.normal(0, Math.sqrt(1 - correlation ** 2));
      return height(hours) + error;
    });
    return { t, value };
  });
}

function shareOf(label, limits) {
  const share = mean(
    limits.map(([low, truth, high]) => Number(low <= truth && truth <= high)),
  );
  console.log(`${label}: ${share.toFixed(3)} of ${limits.length}`);
  return share;
}

const margin = (n) => 3.5 * Math.sqrt((0.05 * 0.95) / n);

function expectNominal(label, limits) {
  expect
    .soft(shareOf(label, limits), label)
    .toBeNear(0.95, { abs: margin(limits.length) });
}

const limitsOf = (rows, name, truth, kind = "") =>
  rows.map((row) => [
    row[`${name}${kind}Low`],
    truth,
    row[`${name}${kind}High`],
  ]);

it("extended cosinors with independent noise", async () => {
  const options = { transform: "none", bootstrap: 400 };
  const { subjects } = await fitRhythms(cohort(800, 7, 0), options);
  for (const [name, truth] of Object.entries(TRUTH))
    for (const kind of ["", "Textbook"])
      expectNominal(
        `independent ${name} ${kind}`,
        limitsOf(subjects, name, truth, kind),
      );
});

// Blocks of 8 epochs miss the correlation across their ends: at 0.5 they see 83% of the
// variance of a long sum, which leaves intervals that cover 0.926.
it("extended cosinors with correlated noise", async () => {
  const options = { transform: "none", bootstrap: 400 };
  const { subjects } = await fitRhythms(cohort(800, 7, 0.5), options);
  for (const [name, truth] of Object.entries(TRUTH))
    expect
      .soft(shareOf(`correlated ${name}`, limitsOf(subjects, name, truth)))
      .toBeGreaterThan(0.926 - margin(800));
});

// Each day has its own level, amplitude and timing, on top of correlated noise.
it.each([3, 7, 14])("errors from a jackknife over %i days", async (days) => {
  const random = new Random(streamKey(1, "days differ"));
  const records = cohort(1500, days, 0.5).map(({ t, value }) => {
    const daily = range(days).map(() =>
      range(3).map(() => random.normal(0, 0.4)),
    );
    const change = (hours, [level, cos, sin]) =>
      level + cos * cosine(hours) + sin * cosine(hours, 9);
    return {
      t,
      value: value.map((y, k) => y + change(t[k], daily[Math.floor(k / 96)])),
    };
  });
  const options = { transform: "none", signed: true };
  const exact = {
    t: range(96).map((k) => k / 4),
    value: range(96).map((k) => height(k / 4)),
  };
  const linear = await fitRhythms([exact, ...records], {
    ...options,
    model: "cosinor",
  });
  const [truth, ...fits] = linear.subjects;
  for (const name of ["mesor", "amplitude", "acrophase"])
    expectNominal(
      `${days} days cosinor ${name}`,
      limitsOf(fits, name, truth[name]),
    );
  const { subjects } = await fitRhythms(records, options);
  for (const [name, value] of Object.entries(TRUTH)) {
    const limits = limitsOf(subjects, name, value);
    // A jackknife errs on the wide side for an estimate that is not smooth in the data.
    expect
      .soft(shareOf(`${days} days extended ${name}`, limits))
      .toBeGreaterThan(0.95 - margin(1500));
  }
});

it.each([7, 28])("M10, L5 and RA from %i days", async (days) => {
  const [exact] = (
    await measureRhythms([
      {
        t: range(192).map((k) => k / 4),
        value: range(192).map((k) => height(k / 4)),
      },
    ])
  ).subjects;
  const { subjects } = await measureRhythms(cohort(1000, days, 0.5), {
    bootstrap: 500,
  });
  for (const name of ["m10", "l5", "ra"])
    expectNominal(
      `${days} days ${name}`,
      limitsOf(subjects, name, exact[name]),
    );
});

// The lowest of many windows is biased, and most so on skewed counts with a flat
// trough. There the intervals of L5 and RA fall short, but not below 0.8.
it("M10, L5 and RA from a week of log-normal counts", async () => {
  const t = range(192).map((k) => k / 4);
  const [exact] = (
    await measureRhythms([
      { t, value: t.map((h) => Math.exp(height(h) + 0.5)) },
    ])
  ).subjects;
  const counts = cohort(1000, 7, 0.5).map(({ t, value }) => ({
    t,
    value: value.map(Math.exp),
  }));
  const { subjects } = await measureRhythms(counts, { bootstrap: 500 });
  expectNominal("log-normal m10", limitsOf(subjects, "m10", exact.m10));
  for (const name of ["l5", "ra"])
    expect(
      shareOf(`log-normal ${name}`, limitsOf(subjects, name, exact[name])),
    ).toBeGreaterThan(0.8);
});

it("the population mean of 12 subjects", async () => {
  const random = new Random(streamKey(1, "population coverage"));
  const t = range(48);
  const groups = [];
  for (let study = 0; study < 1000; study++) {
    const people = range(12).map(() => {
      const [m, c, s] = [3, 2, 0].map((centre) => random.normal(centre, 0.4));
      const value = t.map(
        (h) => m + c * cosine(h) + s * cosine(h, 21) + random.normal(),
      );
      return { t, value };
    });
    groups.push(
      ...(await fitPopulationRhythm(people, { transform: "none" })).groups,
    );
  }
  for (const [name, truth] of Object.entries({
    mesor: 3,
    amplitude: 2,
    acrophase: 15,
  }))
    expectNominal(`population ${name}`, limitsOf(groups, name, truth));
});

it("one subject's credible intervals", async () => {
  const options = { transform: "none", chains: 1, warmup: 200, draws: 500 };
  const { subjects } = await sampleRhythms(cohort(300, 4, 0), options);
  console.log(
    "with divergences:",
    subjects.filter((s) => s.divergences > 0).length,
  );
  for (const [name, truth] of Object.entries(TRUTH)) {
    const limits = subjects.map(({ parameters }) => {
      const { low, high } = parameters.find((each) => each.name === name);
      return [low, truth, high];
    });
    expectNominal(`credible ${name}`, limits);
  }
});

it("predictive bands of held-out epochs", async () => {
  const { curves, covariates } = simulateCircadian({ epochs: 700 });
  const first = curves.map(({ id, t, value }) => ({
    id,
    t: t.slice(0, 576),
    value: value.slice(0, 576),
  }));
  const fit = await regressRhythms(first, covariates, {
    transform: "none",
    chains: 2,
    warmup: 300,
    draws: 1000,
    storedSubjects: 30,
  });
  const limits = curves.flatMap(({ id, t, value }) =>
    predictRhythmBands(fit, id, { at: t.slice(576) }).map((band, k) => [
      band.predictiveLow,
      value[576 + k],
      band.predictiveHigh,
    ]),
  );
  expectNominal("predictive", limits);
});
