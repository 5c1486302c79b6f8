import { expect, it } from "vitest";
import {
  renderReport,
  rhythmStudyReport,
} from "../../../src/entries/report.js";
import { simulateRhythms } from "../../../src/entries/rhythm.js";
import { studyRhythms } from "../../../src/entries/study.js";
import { range } from "../../../src/numerics/summaries.js";

// Every other subject is much less active.
const cohort = simulateRhythms({
  subjects: 16,
  days: 2,
  epoch: 600,
  noise: 0.2,
}).map(({ id, t, value }, i) => ({
  id,
  t,
  value: i % 2 ? value.map((count) => count ** 0.1) : value,
}));
const flat = {
  id: "<script>x</script>",
  t: cohort[0].t,
  value: cohort[0].t.map(() => 0),
};
const QUICK = { bootstrap: 20, warmup: 100, draws: 100 };

it.each([1000, 10])(
  "finds the two kinds of day with a sample of at most %i",
  async (sample) => {
    const { subjects, days, warnings, regression } = await studyRhythms(
      [...cohort, flat],
      { ...QUICK, sample },
    );
    expect(
      subjects.map(({ cluster }) => cluster === subjects[0].cluster),
    ).toEqual(range(17).map((i) => i < 16 && i % 2 === 0));
    expect(days.clusters.map(({ size }) => size)).toEqual([8, 8]);
    expect(days.distances[0]).toHaveLength(sample < 16 ? 2 : 16);
    expect(
      warnings.some((warning) => /sample of 10 of the 16/.test(warning)),
    ).toBe(sample < 16);
    expect(regression).toBeNull();
  },
);

it("models those with covariates, names the others, and reports any number of subjects briefly", async () => {
  const covariates = cohort.slice(1).map(({ id }, i) => ({
    id,
    quiet: i === 3 ? null : (i + 1) % 2,
    unused: null,
  }));
  const study = await studyRhythms([...cohort, flat], {
    ...QUICK,
    covariates,
    formula: "quiet",
  });
  expect(study.warnings.join()).toMatch(
    /lack of covariates, 2 subjects: 1, 5\./,
  );
  expect(study.regression.effects[1]).toMatchObject({
    target: "amplitude",
    covariate: "quiet",
    inclusion: 1,
  });

  const html = await renderReport(rhythmStudyReport(study));
  expect(html).toContain("constant values");
  expect(html).not.toContain("<script>x");
  const subjects = range(10_000).map((i) => ({
    ...study.subjects[i % 17],
    id: String(i),
  }));
  expect(
    (await renderReport(rhythmStudyReport({ ...study, subjects }))).length,
  ).toBeLessThan(1.5e6);
});

it("refuses covariates that match nobody before the long work", async () => {
  await expect(
    studyRhythms(cohort, { covariates: [{ id: "A", age: 1 }] }),
  ).rejects.toThrow(/no row for subject 1, 2, 3 .* Make the ids agree/);
});
