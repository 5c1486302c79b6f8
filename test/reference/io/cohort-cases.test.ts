import { expect, it } from "vitest";
import { warpstatJson } from "../../support/cli.js";
import { recordingsIn } from "../../support/files.js";
import { shared } from "../../support/reference.js";

const run = (name, command) =>
  warpstatJson(`rhythm ${command} --backend cpu`, {
    cwd: shared(`cases/cohort/${name}`),
  }).subjects;

const WIDE = "--wide --time-unit minutes";
const TWO = { 21005: 14, 21006: 15 };

// Exact cosines are met to well under a minute; "near" allows 0.1 h for noisy ones.
it.each([
  [
    "actigraph-cycle-period",
    "old.csv --model cosinor --transform none",
    "",
    2,
    { 1: 15 },
    0.005,
  ],
  ["day-per-row", "days.csv", WIDE, 3, { 1: 15 }, 0.1],
  [
    "minute-index-as-hours",
    "paxraw.csv",
    "--id SEQN --time PAXN --value PAXINTEN",
    3,
    { 1: 15.08 - 1 / 60 },
    0.005,
  ],
  [
    "minute-index-as-hours",
    "paxraw.csv --time-unit minutes",
    "--time PAXN",
    3,
    { 1: 15.08 },
    0.005,
  ],
  [
    "oxford-timestamp",
    "made-timeSeries.csv",
    "--value acc",
    2,
    { "made-timeSeries": 15 },
    0.05,
  ],
  [
    "paxmin",
    "paxmin.csv",
    "--id SEQN --time PAXSSNMP --value PAXMTSM",
    2,
    { 1: 15, 2: 15 },
    0.05,
  ],
  ["ukb-90004", "made_90004_0_0.csv", "", 1, { made_90004_0_0: 15 }, 0.05],
  [
    "wide-minutes-read-as-hours",
    "wide-oneday.csv --model cosinor",
    WIDE,
    1,
    TWO,
    0.005,
  ],
  [
    "wide-subject-days",
    "wide-nhanes.csv --model cosinor",
    `${WIDE} --id SEQN`,
    2,
    TWO,
    0.005,
  ],
  ["wide-subject-days", "wide-actcr.csv --model cosinor", WIDE, 2, TWO, 0.005],
  ["wide-subject-days", "wide-date.csv --model cosinor", WIDE, 2, TWO, 0.005],
])("%s: %s, also with '%s'", (name, words, flags, days, peaks, within) => {
  for (const command of new Set([words, `${words} ${flags}`.trim()])) {
    const subjects = run(name, `fit ${command}`);
    expect(subjects.map(({ id }) => id)).toEqual(Object.keys(peaks));
    for (const subject of subjects) {
      expect(subject.days).toBeCloseTo(days, 1);
      expect(Math.abs(subject.acrophase - peaks[subject.id])).toBeLessThan(
        within,
      );
    }
  }
});

it.each([
  "",
  " --id mesaid --time linetime --value activity --repeated-times mean",
])("mesa-time-of-day%s", (flags) => {
  expect(run("mesa-time-of-day", `measures mesa.csv${flags}`)).toMatchObject([
    { days: 2, is: expect.closeTo(0.569, 3), iv: expect.closeTo(1.347, 3) },
  ]);
});

it("ggir-enmo-in-g is noted as g", async () => {
  const { first } = await recordingsIn(
    shared("cases/cohort/ggir-enmo-in-g/part2.csv"),
  );
  expect(first.unit).toBe("g");
});
