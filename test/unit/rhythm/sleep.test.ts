import { describe, expect, it } from "vitest";
import {
  activityReport,
  renderReport,
  sleepReport,
} from "../../../src/entries/report.js";
import { measureActivity, scoreSleep } from "../../../src/entries/study.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  mean,
  range,
  standardDeviation,
  sum,
} from "../../../src/numerics/summaries.js";
import { BACKENDS } from "../../support/engines.js";
import { overwritten, wearer } from "../../support/rhythms.js";

/** Counts that hover about both rules' thresholds, over two midnights and with a gap. */
const random = new Random(streamKey(1, "sleep"));
const restless = {
  t: range(3000).map((i) => 5 + i / 60),
  value: range(3000).map((i) =>
    i >= 900 && i < 903 ? null : Math.floor(Math.exp(random.normal(4, 1.3))),
  ),
};
const countAt = (i, most) => Math.min(restless.value[i] ?? 0, most);

/** The published rules, written out again. */
const RULES = {
  "cole-kripke": (i) =>
    sum(
      [106, 54, 58, 76, 230, 74, 67].map(
        (w, k) => w * countAt(i + k - 4, 30_000),
      ),
    ) < 1e5,
  sadeh(i) {
    const window = range(11).map((k) => countAt(i + k - 5, 300));
    const middling = window.filter((x) => x >= 50 && x < 100).length;
    const sd = standardDeviation(window.slice(0, 6));
    return (
      7.601 -
        0.065 * mean(window) -
        1.08 * middling -
        0.056 * sd -
        0.703 * Math.log(window[5] + 1) >
      -4
    );
  },
};

describe.each(BACKENDS)("on the $name", ({ engine }) => {
  it.each(Object.keys(RULES))("scores each minute by %s", async (algorithm) => {
    const { scores } = await scoreSleep([restless], {
      engine,
      algorithm,
      keepScores: true,
    });
    const wanted = range(3000)
      .filter((i) => restless.value[i] !== null)
      .map((i) => Number(RULES[algorithm](i)));
    expect([...scores[0].asleep]).toEqual(wanted);
    expect(Math.abs(mean(wanted) - 0.5)).toBeLessThan(0.4);
  });

  it("counts minutes by intensity, and changes between them", async () => {
    const { subjects, days } = await measureActivity([restless], {
      engine,
      cutPoints: [50, 200, 600],
    });
    const between = (low, high) =>
      restless.value.slice(1140, 2580).filter((x) => x >= low && x < high)
        .length;
    expect(days[1]).toMatchObject({
      day: 2,
      wearMinutes: 1440,
      inactiveMinutes: between(0, 50),
      lightMinutes: between(50, 200),
      moderateMinutes: between(200, 600),
      vigorousMinutes: between(600, Infinity),
    });
    expect(subjects[0]).toMatchObject({
      validDays: 2,
      mvpaMinutes: mean(days.slice(0, 2).map((day) => day.mvpaMinutes)),
    });
    const pairs = range(2999)
      .map((i) => restless.value.slice(i, i + 2))
      .filter((pair) => !pair.includes(null));
    const fromActive = pairs.filter(([now]) => now >= 50);
    expect(subjects[0].astp).toBeCloseTo(
      mean(fromActive.map(([, next]) => Number(next < 50))),
      12,
    );
  });
});

/** Asleep from 23:00 to 07:00, plus each night's delay, by the device's own scores. */
function sleeper(delays) {
  const asleep = delays.map((delay, d) => ({
    from: 24 * d + 23 + delay,
    to: 24 * d + 31 + delay,
  }));
  const { t, value } = wearer("a", { days: delays.length + 2 });
  return {
    id: "a",
    t,
    value: value.map((x) => x / 10 + 0.5),
    unit: "mims",
    asleep,
  };
}

it.each([0, 2, 11])(
  "finds timing and duration with sleep %i hours late",
  async (delay) => {
    const { subjects, nights } = await scoreSleep([wearer("a", { delay })]);
    const [subject] = subjects;
    expect(nights).toHaveLength(delay === 0 ? 6 : 7);
    // The rule's window blurs each end by a few minutes.
    expect(Math.abs(subject.onset - ((23 + delay) % 24))).toBeLessThan(0.2);
    expect(Math.abs(subject.wake - (7 + delay))).toBeLessThan(0.2);
    expect(Math.abs(subject.sleepMinutes - 480)).toBeLessThan(15);
    expect(subject.sri).toBeGreaterThan(85);
  },
);

it("gives the closed forms for a device's scores", async () => {
  const [subject] = (await scoreSleep([sleeper([0, 2, 0, 2])])).subjects;
  expect(subject).toMatchObject({
    algorithm: "device",
    nights: 4,
    sleepMinutes: 480,
    efficiency: 100,
  });
  expect(subject.midpoint).toBeCloseTo(4, 9);
  expect(subject.midpointSd).toBeCloseTo(
    standardDeviation([0, 120, 0, 120]),
    6,
  );
  // Of 120 hours with a day before them: 7 of the first night, 4 at each of three changes, and 8 of the last.
  expect(subject.sri).toBeCloseTo(200 * (1 - (7 + 12 + 8) / 120) - 100, 9);
});

it("joins a night across a short waking, and leaves out one that runs into unworn time", async () => {
  const broken = overwritten(
    wearer("a", { days: 4 }),
    26,
    26.4,
    (i) => 900 + 200 * (i % 3),
  );
  const { periods, nights } = await scoreSleep([
    { ...broken, marked: [{ from: 52, to: 60, reason: "not-worn" }] },
  ]);
  expect(periods.filter(({ from }) => from > 22 && from < 31)).toHaveLength(2);
  expect(nights.map(({ day }) => day)).toEqual([1, 3]);
  expect(nights[0].minutes).toBeGreaterThan(465);
  expect(nights[0].wakeMinutes).toBeGreaterThanOrEqual(24);
});

it("says why it cannot score or classify", async () => {
  const { t, value } = wearer("a");
  const cohort = [
    { id: "mg", t, value, unit: "mg" },
    { id: "unknown", t, value: value.map((x) => x / 7) },
    {
      id: "coarse",
      t: t.filter((_, i) => i % 5 === 0),
      value: value.filter((_, i) => i % 5 === 0),
    },
    wearer("bedside", { turns: Infinity }),
  ];
  const [sleep, activity] = [
    await scoreSleep(cohort),
    await measureActivity(cohort),
  ];
  expect(sleep.subjects.map(({ status }) => status)).toEqual([
    "no-scores",
    "no-scores",
    "long-epochs",
    "ok",
  ]);
  expect(sleep.subjects[3].flags).toContain("motionless-nights");
  expect(activity.subjects.map(({ status }) => status)).toEqual([
    "ok",
    "no-cut-points",
    "long-epochs",
    "ok",
  ]);
  expect(activity.subjects[0]).toMatchObject({
    cutPoints: [40, 100, 400],
    sedentaryMinutes: null,
  });
  const { inactiveMinutes, sedentaryMinutes } = activity.subjects[3];
  expect(Math.abs(inactiveMinutes - sedentaryMinutes - 470)).toBeLessThan(15);
  expect(await renderReport(sleepReport(sleep))).toMatch(
    /Sleep cannot be scored/,
  );
  expect(await renderReport(activityReport(activity))).toMatch(/No cut points/);
  await expect(
    measureActivity(cohort, { cutPoints: [100, 50] }),
  ).rejects.toThrow(/cutPoints must be/);
});
