import { describe, expect, it } from "vitest";
import { readCurves, readTable } from "../../../src/entries/io.js";
import {
  fitPopulationRhythm,
  regressRhythms,
} from "../../../src/entries/rhythm.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { shared } from "../../support/reference.js";

const caseOf = async (name) => [
  await readCurves(shared(`cases/cohort/${name}/activity.csv`)),
  await readTable(shared(`cases/cohort/${name}/people.csv`)),
];
const excludesZero = ({ low, high }) => low > 0 || high < 0;

it("gives R's t test of two groups' mesors", async () => {
  const [curves, covariates] = await caseOf("population-no-comparison");
  const { comparisons } = await fitPopulationRhythm(curves, {
    covariates,
    group: "group",
    transform: "none",
  });
  expect(comparisons[0].p).toBeNear(2.7e-5, { abs: 0.05e-5 });
});

it("gives R's lm beside the shrunken effect of age, and when age is forced", async () => {
  const { effects } = await regressRhythms(
    ...(await caseOf("regress-shrinks-age")),
    {
      formula: "age + n1 + n2",
      transform: "none",
      force: ["age"],
    },
  );
  const age = effects[5];
  // R's figures have three decimals, and come from fits with free shapes.
  expect([age.unshrunken, age.unshrunkenSe, age.unshrunkenP]).toBeNear(
    [-0.046, 0.017, 0.008],
    { abs: 0.001 },
  );
  expect([age.mean, age.sd]).toBeNear([-0.046, 0.017], { abs: 0.002 });
});

it("finds about one of twenty coin flips in each contrast", async () => {
  const { contrasts } = await regressRhythms(
    ...(await caseOf("contrasts-coin-flips")),
    {
      formula: "age",
      transform: "none",
      contrasts: range(20).map((k) => `n${k + 1}`),
    },
  );
  for (const k of range(4))
    expect(
      contrasts.filter((c, j) => j % 4 === k && excludesZero(c)).length,
    ).toBeLessThanOrEqual(3);
});

describe("600 people built from Depresjon days, 12 of them night workers", async () => {
  const recordings = (
    await readCurves(shared("data/actigraphy/activity.csv"))
  ).slice(0, 55);
  const wholeDays = recordings.map(({ t, value }) => {
    const first = t.findIndex((hours) => Math.round(60 * hours) % 1440 === 0);
    return range(Math.floor((t.length - first) / 1440)).map((d) =>
      value.slice(first + 1440 * d, first + 1440 * (d + 1)),
    );
  });
  const t = range(5 * 1440).map((minute) => minute / 60);

  /** Both groups draw on the same people, so that they differ by the planted half hour and by their days. */
  function cohort(clock) {
    const random = new Random(streamKey(1, "night workers"));
    const people = range(600).map((i) => ({
      id: `${i + 1}`,
      late: i % 2,
      age: random.normal(50, 12),
    }));
    const curves = people.map(({ id, late }, i) => {
      const days = wholeDays[Math.floor(i / 2) % 55];
      const delay = Math.round(
        60 * (clock + late / 2 + (i < 12 ? random.normal(12, 1) : 0)),
      );
      const value = range(5).flatMap(() => {
        const day = days[random.index(days.length)];
        return range(1440).map((minute) => day[(minute - delay + 2880) % 1440]);
      });
      return { id, t, value };
    });
    return [curves, people];
  }
  const options = { binMinutes: 15, chains: 2, warmup: 300, draws: 400 };

  it.each([
    [0, undefined],
    [8, undefined],
    [12, undefined],
    [0, 4],
  ])(
    "show a delay of 30 minutes with clocks %s hours on and origin %s",
    async (clock, origin) => {
      const { effects, subjects } = await regressRhythms(...cohort(clock), {
        ...options,
        origin,
      });
      const [, delay, age] = effects.slice(3);
      console.log(
        clock,
        origin,
        delay.hours,
        delay.hoursLow,
        delay.hoursHigh,
        delay.inclusion,
        delay.unshrunkenHours,
      );
      expect([delay.selected, age.selected]).toEqual([true, false]);
      // The posterior sd is about 0.13 hours.
      expect([delay.hours, delay.unshrunkenHours]).toBeNear([0.5, 0.5], {
        abs: 0.15,
      });
      expect(
        mean(subjects.slice(0, 12).map(({ outlier }) => outlier)),
      ).toBeGreaterThan(0.8);
    },
  );

  it("hide it from the model without outliers", async () => {
    const { effects } = await regressRhythms(...cohort(0), {
      ...options,
      outliers: "none",
    });
    console.log(effects[4].inclusion);
    expect(effects[4].selected).toBe(false);
  });
});
