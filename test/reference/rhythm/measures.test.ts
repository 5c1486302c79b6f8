import { expect, it } from "vitest";
import { readCurves, readTable } from "../../../src/entries/io.js";
import {
  fitPopulationRhythm,
  measureRhythms,
} from "../../../src/entries/rhythm.js";
import { cpu64 } from "../../support/engines.js";
import { AS_PEERS, reference, shared } from "../../support/reference.js";

const cohort = await readCurves(shared("data/actigraphy/activity.csv"));

it("gives the non-parametric measures of all 162 subjects", async () => {
  const { subjects } = await measureRhythms(cohort, AS_PEERS);
  expect(subjects).toHaveLength(162);
  reference("cosinor/nonparametric.json").subjects.forEach((want, i) => {
    const { id, is, iv, l5, m10, ra, l5Start, m10Start, flags } = subjects[i];
    expect([is, iv, l5, m10, ra], id).toBeNear(
      [want.IS, want.IV, want.L5, want.M10, want.RA],
      { rel: 1e-8 },
    );
    if (want.L5Ties === 1)
      expect(l5Start, id).toBeNear(want.L5Start, { abs: 1e-7 });
    if (want.M10Ties === 1)
      expect(m10Start, id).toBeNear(want.M10Start, { abs: 1e-7 });
    expect([flags.includes("l5-tied"), flags.includes("m10-tied")], id).toEqual(
      [want.L5Ties > 1, want.M10Ties > 1],
    );
  });
});

it("gives the population means of patients and controls, and their difference", async () => {
  const covariates = await readTable(shared("data/actigraphy/covariates.csv"));
  const result = await fitPopulationRhythm(cohort, {
    ...AS_PEERS,
    engine: cpu64,
    covariates,
    group: "depressed",
  });
  const { populationMean, groupDifference } = reference("cosinor/linear.json");
  expect(
    result.groups
      .toReversed()
      .map(({ mesor, amplitude, acrophase, f, p }) => [
        mesor,
        amplitude,
        acrophase,
        f,
        p,
      ]),
  ).toBeNear(
    populationMean.map(({ mesor, amplitude, acrophase, F, p }) => [
      mesor,
      amplitude,
      acrophase,
      F,
      p,
    ]),
    { rel: 1e-7 },
  );
  const { f, df, p } = result.difference;
  expect([f, df, p]).toBeNear(
    [groupDifference.F, groupDifference.df, groupDifference.p],
    { rel: 1e-7 },
  );
  expect(result.warnings).toEqual([
    expect.stringMatching(/107 subjects with no depressed/),
  ]);
});
