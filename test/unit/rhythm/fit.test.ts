import { describe, expect, it } from "vitest";
import {
  fitRhythms,
  predictRhythm,
  simulateRhythms,
} from "../../../src/entries/rhythm.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu, cpu64 } from "../../support/engines.js";
import { cleanSubject, TRUTH } from "../../support/rhythms.js";

const pick = (row, names) => names.map((name) => row[name]);
const PARAMETERS = Object.keys(TRUTH);
const noisy = simulateRhythms({ subjects: 4, days: 3, epoch: 300, seed: 5 });

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it("recovers noise-free curves, also with peaks beside midnight", async () => {
    const peaks = [15, 23.5, 0.5, 0];
    const { subjects } = await fitRhythms(
      peaks.map((acrophase, i) => cleanSubject(i, { acrophase })),
      { engine },
    );
    subjects.forEach((fit, i) => {
      for (const time of pick(fit, ["acrophase", "upMesor", "downMesor"])) {
        expect(time >= 0 && time < 24).toBe(true);
      }
      const found = pick(
        { ...fit, acrophase: unwrapNear(fit.acrophase, peaks[i], 24) },
        PARAMETERS,
      );
      expect(found).toBeNear(
        pick({ ...TRUTH, acrophase: peaks[i] }, PARAMETERS),
        { abs: f64 ? 1e-9 : 1e-4 },
      );
    });
  });

  it("recovers two harmonics of another period at irregular times", async () => {
    const random = new Random(streamKey(1, "times"));
    const t = range(203).map(() => random.uniform(100, 200));
    const wave = (hours, h, peak) =>
      Math.cos((2 * Math.PI * h * (hours - peak)) / 25.3);
    const value = t.map(
      (hours) => -1 + 2 * wave(hours, 1, 7) + 0.5 * wave(hours, 2, 7),
    );
    const options = { engine, harmonics: 2, period: 25.3, transform: "none" };
    const [fit] = (await fitRhythms([{ t, value }], options)).subjects;
    const tolerance = { abs: f64 ? 1e-9 : 1e-4 };
    expect(fit.harmonics.map((h) => [h.amplitude, h.acrophase])).toBeNear(
      [
        [2, 7],
        [0.5, 7],
      ],
      tolerance,
    );
    expect([fit.mesor, fit.highest, fit.peakTime]).toBeNear(
      [-1, 1.5, 7],
      tolerance,
    );
    expect(predictRhythm(fit, t, 25.3)).toBeNear(value, tolerance);
    expect(fit.flags).toEqual(["irregular-times"]);
  });

  it.each(["extended", "cosinor"])(
    "moves the %s clock with t, and nothing else",
    async (model) => {
      const shift = 113 / 12;
      const later = noisy.map((subject) => ({
        ...subject,
        t: subject.t.map((hours) => hours + shift),
      }));
      const [before, after] = await Promise.all(
        [noisy, later].map((c) => fitRhythms(c, { engine, model })),
      );
      before.subjects.forEach((fit, i) => {
        const levels = [
          "minimum",
          "amplitude",
          "alpha",
          "beta",
          "rss",
          "amplitudeTextbookSe",
        ];
        expect(pick(after.subjects[i], levels)).toEqual(pick(fit, levels));
        expect(after.subjects[i].acrophase).toBeNear(
          (fit.acrophase + shift) % 24,
          { abs: 1e-9 },
        );
      });
    },
  );

  it("agrees with the CPU in f64", async () => {
    const [ours, exact] = await Promise.all(
      [engine, cpu64].map((e) => fitRhythms(noisy, { engine: e })),
    );
    ours.subjects.forEach((fit, i) => {
      expect(fit.rss).toBeNear(exact.subjects[i].rss, { rel: 1e-6 });
      expect(pick(fit, PARAMETERS)).toBeNear(
        pick(exact.subjects[i], PARAMETERS),
        { rel: 3e-3 },
      );
    });
  });
});

it("gives unusable subjects a status and nulls, and fits the rest", async () => {
  const good = cleanSubject("good");
  const { subjects, warnings } = await fitRhythms(
    [
      { id: "flat", t: good.t, value: good.t.map(() => 7) },
      cleanSubject("short", {}, good.t.slice(0, 100)),
      { id: "empty", t: [0, 1], value: [null, NaN] },
      cleanSubject(
        "aliased",
        {},
        range(20).map((i) => 12 * i),
      ),
      { id: "negative", t: good.t, value: good.value.with(3, -2) },
      good,
    ],
    { engine: cpu },
  );
  expect(subjects.map(({ status }) => status)).toEqual([
    "flat",
    "too-short",
    "empty",
    "too-short",
    "negative-values",
    "ok",
  ]);
  for (const subject of subjects.slice(0, 5)) {
    expect(pick(subject, [...PARAMETERS, "mesor", "rss"])).toEqual(
      Array(7).fill(null),
    );
  }
  expect(warnings.join()).toMatch(/constant values: flat/);
});

it("drops missing epochs, and reports gaps and repeated times", async () => {
  const { t, value } = cleanSubject("a");
  const gapped = {
    t: [...t, t[300]],
    value: [
      ...value.map((y, i) => (i >= 24 && i < 168 ? null : y)),
      value[300],
    ],
  };
  const [fit] = (await fitRhythms([gapped], { engine: cpu })).subjects;
  expect(fit).toMatchObject({
    n: 433,
    epochSeconds: 300,
    days: 2,
    coverage: 0.75,
    validDays: 1,
    flags: ["repeated-times", "under-three-days"],
  });
  expect(pick(fit, PARAMETERS)).toBeNear(Object.values(TRUTH), { abs: 1e-8 });
});

it("holds the minimum at zero unless the data are signed", async () => {
  const { t, value } = cleanSubject("a", { minimum: -0.5 });
  const cohort = [{ t, value: value.map(Math.log1p) }];
  const held = await fitRhythms(cohort, { engine: cpu, transform: "none" });
  expect(held.subjects[0]).toMatchObject({
    minimum: 0,
    flags: ["minimum-at-zero", "under-three-days"],
    amplitudeTextbookSe: null,
  });
  expect(held.warnings.join()).toMatch(/signed/);
  const free = await fitRhythms(cohort, {
    engine: cpu,
    transform: "none",
    signed: true,
  });
  expect(free.subjects[0].minimum).toBeNear(-0.5, { abs: 1e-8 });
});

it("finds a square wave's edges to the epoch", async () => {
  const t = range(2880).map((i) => i / 60);
  const value = t.map(
    (_, i) => (i % 1440 >= 437 && i % 1440 < 1313 ? 200 : 3) + (i % 7),
  );
  const [fit] = (await fitRhythms([{ t, value }], { engine: cpu })).subjects;
  expect(fit.flags).toContain("square-wave");
  expect([60 * fit.upMesor, 60 * fit.downMesor]).toBeNear([436.5, 1312.5], {
    abs: 0.5,
  });
});

it("gives textbook errors that match the spread under independent noise", async () => {
  const random = new Random(streamKey(2, "noise"));
  const { t, value } = cleanSubject("a");
  const cohort = range(400).map(() => ({
    t,
    value: value.map((y) => Math.log1p(y) + 3 + random.normal(0, 0.5)),
  }));
  const { subjects } = await fitRhythms(cohort, {
    engine: cpu,
    transform: "none",
  });
  for (const [name, truth] of Object.entries({ ...TRUTH, minimum: 3.5 })) {
    const covers = subjects.filter(
      (s) =>
        s[`${name}TextbookLow`] < truth && truth < s[`${name}TextbookHigh`],
    );
    // Three binomial standard errors.
    expect(covers.length / 400, name).toBeNear(0.95, { abs: 0.033 });
  }
});

it.each([
  [{ harmonics: 0 }, /harmonics must be a whole number/],
  [{ model: "extended", harmonics: 2 }, /harmonics needs model cosinor/],
  [{ period: -1 }, /period/],
  [{ backend: "gpu", precision: "f64" }, /no f64/],
])("refuses %o", async (options, message) => {
  await expect(fitRhythms(noisy, options)).rejects.toThrow(message);
});
