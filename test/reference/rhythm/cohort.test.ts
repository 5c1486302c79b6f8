// Whole recordings and a real survey, with no options that the data do not call for.
import { beforeAll, expect, it } from "vitest";
import { readCurves, readTable } from "../../../src/entries/io.js";
import {
  cleanRecordings,
  fitRhythms,
  measureRhythms,
} from "../../../src/entries/rhythm.js";
import { estimateRhythmEffects } from "../../../src/entries/study.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, sum, variance } from "../../../src/numerics/summaries.js";
import { shared } from "../../support/reference.js";
import { exactCosinor } from "../../support/rhythms.js";

/** The model-labelled worn days of SOURCE.md: all 1,440 epochs, no 240 zeros in a row, a mean over 20. */
function wornDays({ t, value }) {
  const days = range(Math.ceil(t.at(-1) / 24)).map((day) => ({
    day,
    counts: [],
  }));
  t.forEach((hours, i) =>
    days[Math.floor(hours / 24 + 1e-6)]?.counts.push(value[i]),
  );
  const isOff = (counts) =>
    counts
      .map((x) => Number(x > 0))
      .join("")
      .includes("0".repeat(240));
  return days.filter(
    ({ counts }) =>
      counts.length === 1440 && !isOff(counts) && mean(counts) > 20,
  );
}

function stabilityAndM10(days) {
  const hourly = days.map(({ counts }) =>
    range(24).map((h) => mean(counts.slice(60 * h, 60 * h + 60))),
  );
  const spread = (values) => variance(values) * (1 - 1 / values.length);
  const profile = range(2880).map((minute) =>
    mean(days.map(({ counts }) => counts[minute % 1440])),
  );
  return {
    is:
      spread(range(24).map((h) => mean(hourly.map((day) => day[h])))) /
      spread(hourly.flat()),
    m10: Math.max(
      ...range(1440).map((start) => mean(profile.slice(start, start + 600))),
    ),
  };
}

let cohort, worn;
beforeAll(async () => {
  cohort = await readCurves(shared("data/depresjon-whole/recordings"), {
    onWarning: () => undefined,
  });
  worn = cohort.map(wornDays);
});

it("gives the worn days' IS and M10 from whole Depresjon recordings", async () => {
  const { subjects } = await measureRhythms(cohort);
  const agreeing = subjects.filter((subject, i) =>
    Object.entries(stabilityAndM10(worn[i])).every(
      ([name, truth]) => Math.abs(subject[name] / truth - 1) <= 0.1,
    ),
  );
  expect(subjects).toHaveLength(28);
  expect(agreeing.length).toBeGreaterThanOrEqual(23);
});

it("drops at most 3% of their worn days", async () => {
  const { periods } = await cleanRecordings(cohort);
  const lost = cohort.flatMap(({ id }, i) =>
    worn[i].map(({ day }) =>
      sum(
        periods
          .filter((period) => period.id === id && !period.isKept)
          .map(
            ({ from, to }) =>
              Math.max(
                0,
                Math.min(to, 24 * day + 24) - Math.max(from, 24 * day),
              ) / 24,
          ),
      ),
    ),
  );
  expect(mean(lost)).toBeLessThanOrEqual(0.03);
});

it.each(["extended", "cosinor"])(
  "gives %s intervals that agree from one week to the next",
  async (model) => {
    const [first, second] = await Promise.all(
      [0, 1].map(async (week) => {
        const weeks = cohort.map(({ id, t, value }) => {
          const isIn = (_, i) => Math.floor((t[i] - t[0]) / 168) === week;
          return { id, t: t.filter(isIn), value: value.filter(isIn) };
        });
        return (await fitRhythms(weeks, { model })).subjects;
      }),
    );
    for (const name of ["mesor", "amplitude", "acrophase"]) {
      const agreeing = first.filter((a, i) => {
        const b = second[i];
        const gap =
          name === "acrophase"
            ? unwrapNear(a[name] - b[name], 0, 24)
            : a[name] - b[name];
        return (
          Math.abs(gap) <= 1.96 * Math.hypot(a[`${name}Se`], b[`${name}Se`])
        );
      });
      expect(agreeing.length, name).toBeGreaterThanOrEqual(24);
    }
  },
);

it("finds a delay of 30 minutes among 600 people of real days, 2% of them night workers; and few coin flips", async () => {
  const random = new Random(streamKey(1, "planted"));
  const pick = (items) => items[Math.floor(random.uniform() * items.length)];
  const late = range(600).map(() => pick([0, 1]));
  const people = late.map((isLate, id) => {
    const days = pick(worn);
    const value = range(7).flatMap(() => pick(days).counts);
    const shift = 0.5 * isLate + (id % 50 === 0 ? 12 : 0);
    return { id, t: value.map((_, minute) => shift + minute / 60), value };
  });
  const coins = Object.fromEntries(
    range(100).map((k) => [`coin${k}`, late.map(() => pick([0, 1]))]),
  );
  const { effects } = await estimateRhythmEffects(people, {
    id: range(600),
    late,
    ...coins,
  });
  const delay = effects.find(
    ({ measure, term }) => measure === "acrophase" && term === "late",
  );
  expect(delay.low).toBeGreaterThan(0);
  expect(delay.low).toBeLessThan(0.5);
  expect(delay.high).toBeGreaterThan(0.5);
  const significant = mean(
    effects
      .filter(({ term }) => term !== "late")
      .map(({ p }) => Number(p < 0.05)),
  );
  expect(significant).toBeGreaterThanOrEqual(0.03);
  expect(significant).toBeLessThanOrEqual(0.07);
});

it("gives the survey package's mean age in NHANES 2003-04", async () => {
  const demo = await readTable(shared("data/cohort-files/DEMO_C.XPT.gz"));
  const [ids, ages] = ["SEQN", "RIDAGEYR"].map(
    (name) => demo.columns[demo.names.indexOf(name)],
  );
  const { measures } = await estimateRhythmEffects(
    ids.map((id, i) => exactCosinor(id, { mesor: +ages[i] })),
    demo,
    {
      model: "cosinor",
      transform: "none",
      formula: "RIAGENDR",
      surveyWeights: "WTMEC2YR",
      strata: "SDMVSTRA",
      psu: "SDMVPSU",
    },
  );
  expect(measures[0]).toMatchObject({
    measure: "mesor",
    mean: expect.closeTo(35.916, 3),
    se: expect.closeTo(0.4243, 4),
  });
});
