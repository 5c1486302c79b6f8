// How often the likelihood ratio tests of `shape dynamics` keep a true hypothesis, at 5%.
import { it } from "vitest";
import {
  fitShapeDynamics,
  simulateShapeSeries,
} from "../../../src/entries/shape.js";
import { range } from "../../../src/numerics/summaries.js";
import { coverageOf, expectNominal } from "../../support/coverage.js";

it("keeps true hypotheses, with 30 subjects at 4 times", async () => {
  const shares = await coverageOf("shape dynamics", 200, async (seed) => {
    const series = simulateShapeSeries({
      seed,
      times: 4,
      landmarks: 5,
      ar: 0,
      effect: 0,
    });
    const options = {
      trend: 1,
      ar: 1,
      likelihood: "recursive",
      starts: 1,
      compare: true,
    };
    const groups = range(30).map((n) => n % 2);
    const { tests } = await fitShapeDynamics(series, { ...options, groups });
    return Object.fromEntries(
      tests.map(({ hypothesis, p }) => [hypothesis, p > 0.05]),
    );
  });
  expectNominal(shares, 200);
});
