import { describe, expect, it } from "vitest";
import {
  fitPopulationRhythm,
  fitRhythms,
  measureRhythms,
  rhythmResiduals,
  scanPeriods,
  simulateRhythms,
} from "../../../src/entries/rhythm.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, sum } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu } from "../../support/engines.js";

const t = range(4 * 96).map((i) => i / 4);
const subject = (value) => ({ t, value: t.map(value) });
const measures = async (one, options) =>
  (await measureRhythms([one], options)).subjects[0];
const noisy = simulateRhythms({ subjects: 2, days: 3, epoch: 600, seed: 2 });
const later = (hours) =>
  noisy.map((one) => ({ ...one, t: one.t.map((x) => x + hours) }));

function autocorrelated(id, signal) {
  const random = new Random(streamKey(1, "noise", id));
  let noise = random.normal();
  return {
    id,
    ...subject(
      (hours) => signal(hours) + (noise = 0.6 * noise + random.normal(0, 0.8)),
    ),
  };
}

it("gives IS 1 for identical days and IV 4 for alternating hours", async () => {
  const { is, iv } = await measures(
    subject((hours) => 5 * (Math.floor(hours) % 2)),
  );
  expect([is, iv]).toBeNear([1, 4], { abs: 1e-12 });
});

it("finds windows that wrap past midnight, with any length and threshold", async () => {
  const shifts = subject((hours) =>
    hours % 24 >= 20 || hours % 24 < 6
      ? 100
      : hours % 24 >= 9 && hours % 24 < 14
        ? 2
        : 30,
  );
  expect(await measures(shifts)).toMatchObject({
    m10: 100,
    m10Start: 20,
    l5: 2,
    l5Start: 9,
    ra: 98 / 102,
    flags: [],
  });
  expect(await measures(shifts, { restHours: 2, threshold: 10 })).toMatchObject(
    { l5: 0, l5Start: 9, m10: 1, flags: ["l5-tied", "m10-tied"] },
  );
  const { perDay } = await measures(shifts, { perDay: true });
  expect(perDay).toEqual(
    range(4).map((d) =>
      expect.objectContaining({ day: d + 1, m10: 69.2, l5: 2 }),
    ),
  );
});

describe.each(BACKENDS)("on $name", ({ engine }) => {
  it("resamples whole days", async () => {
    const levels = [10, 20, 40, 90];
    const days = subject((hours) =>
      hours % 24 >= 8 && hours % 24 < 18 ? levels[Math.floor(hours / 24)] : 1,
    );
    const row = await measures(days, { engine, bootstrap: 1000 });
    // The exact error of a mean of four, within three standard errors.
    expect(row.m10Se).toBeNear(
      Math.sqrt(sum(levels.map((x) => (x - 40) ** 2))) / 4,
      { rel: 0.07 },
    );
    expect([row.m10StartLow, row.m10StartHigh, row.l5Low, row.l5High]).toBeNear(
      [8, 8, 1, 1],
      { abs: 1e-4 },
    );
  });

  it("moves intervals with the clock, across midnight too", async () => {
    const [before] = (await fitRhythms(noisy, { engine, bootstrap: 60 }))
      .subjects;
    const shift = Math.round(6 * (24 - before.acrophase)) / 6;
    const [after] = (await fitRhythms(later(shift), { engine, bootstrap: 60 }))
      .subjects;
    expect(after.acrophaseLow).toBeGreaterThan(after.acrophaseHigh);
    for (const name of ["acrophaseLow", "acrophaseHigh", "upMesorLow"]) {
      expect(unwrapNear(after[name] - shift, before[name], 24)).toBeNear(
        before[name],
        { abs: 1e-9 },
      );
    }
    expect([after.amplitudeLow, after.rhythmP]).toEqual([
      before.amplitudeLow,
      before.rhythmP,
    ]);
  });
});

it("moves the non-parametric starts with the clock", async () => {
  const [before, after] = [
    await measures(noisy[0]),
    await measures(later(10.5)[0]),
  ];
  expect([after.is, after.iv, after.m10, after.m10Start]).toBeNear(
    [before.is, before.iv, before.m10, (before.m10Start + 10.5) % 24],
    { abs: 1e-9 },
  );
});

it("finds few rhythms in autocorrelated noise, where the textbook test finds many", async () => {
  const cohort = range(400).map((id) => autocorrelated(id, () => 0));
  const { subjects } = await fitRhythms(cohort, {
    backend: "cpu",
    model: "cosinor",
    transform: "none",
    bootstrap: 300,
    blockHours: 4,
  });
  expect(
    mean(subjects.map(({ textbookP }) => Number(textbookP < 0.05))),
  ).toBeGreaterThan(0.35);
  // Blocks miss the correlation across their ends, so the test stays somewhat liberal.
  expect(
    mean(subjects.map(({ rhythmP }) => Number(rhythmP < 0.05))),
  ).toBeLessThan(0.15);
});

it("chooses the number of harmonics and the period", async () => {
  const wave = (hours, period) => 2 * Math.cos((2 * Math.PI * hours) / period);
  const cohort = [
    autocorrelated(1, (x) => wave(x, 24)),
    autocorrelated(2, (x) => wave(x, 24) + wave(x, 8)),
  ];
  const { subjects } = await fitRhythms(cohort, {
    engine: cpu,
    harmonics: "auto",
    transform: "none",
    bootstrap: 100,
  });
  expect(subjects.map(({ harmonics }) => harmonics.length)).toEqual([1, 3]);
  expect(subjects[1].harmonics[2].amplitudeLow).toBeGreaterThan(1);
  const scan = await scanPeriods(
    [subject((x) => wave(x, 24.7)), subject((x) => wave(x, 30))],
    { transform: "none" },
  );
  expect(scan.subjects.map(({ period, flags }) => [period, flags])).toEqual([
    [24.7, []],
    [28, ["at-edge"]],
  ]);
});

it("masks long runs of zeros only, and gives the residuals of what is left", async () => {
  const cohort = [
    subject((hours) =>
      (hours >= 10 && hours < 11.5) || (hours >= 20 && hours < 21.25)
        ? 0
        : 5 + (hours % 24),
    ),
  ];
  const fits = await fitRhythms(cohort, { engine: cpu, nonWear: 90 });
  const residuals = [...rhythmResiduals(cohort, fits)].map(
    ({ residual }) => residual,
  );
  expect([fits.subjects[0].n, residuals.length]).toEqual([378, 378]);
  expect(sum(residuals.map((e) => e * e))).toBeNear(fits.subjects[0].rss, {
    rel: 1e-9,
  });
});

it("averages a population's phases on the circle", async () => {
  const cohort = [23, 23.5, 0.5, 1].map((peak) =>
    subject((hours) => Math.cos((Math.PI * (hours - peak)) / 12)),
  );
  const [group] = (await fitPopulationRhythm(cohort, { transform: "none" }))
    .groups;
  expect(unwrapNear(group.acrophase, 0, 24)).toBeNear(0, { abs: 1e-9 });
  expect(group.acrophaseLow).toBeGreaterThan(group.acrophaseHigh);
});
