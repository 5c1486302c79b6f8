import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import {
  populationRhythmReport,
  renderReport,
  rhythmRegressionReport,
} from "../../../src/entries/report.js";

/** Results of simulated subjects, as the library of commit de18b93 gave them. */
const stored = JSON.parse(
  readFileSync("test/fixtures/rhythm/first-release.json", "utf8"),
);

it("reports a population of the first release", async () => {
  const page = await renderReport(populationRhythmReport(stored.population));
  expect(page).toMatch(/Difference in amplitude or acrophase/);
  expect(page).not.toMatch(/undefined|NaN/);
});

it("reports a regression of the first release", async () => {
  const page = await renderReport(rhythmRegressionReport(stored.regression));
  expect(page).toMatch(/>x4 \(\d\.\d\d\)</);
  expect(page).not.toMatch(/undefined|NaN/);
});
