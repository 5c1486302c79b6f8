// The simulation studies of the registration papers, against stored independent results.
import { expect, test } from "vitest";
import * as register from "../../../src/entries/register.js";
import {
  indexOfLeast,
  mean,
  median,
  range,
} from "../../../src/numerics/summaries.js";
import { correlation, near } from "../../reference/register/support.js";

const { simulateRegistration: simulate } = register;
async function repeat(runs, work) {
  const rows = [];
  for (const seed of range(runs)) rows.push(await work(seed + 1));
  return rows;
}
const medians = (rows) =>
  rows[0].map((_, k) => median(rows.map((row) => row[k])));

test.each([
  [100, 0.002],
  [400, 0.0008],
])("binary curves of %i points", async (points, most) => {
  const errors = await repeat(30, async (seed) => {
    const { curves, truth } = simulate({
      design: "binary",
      subjects: 50,
      points,
      seed,
    });
    const fit = await register.registerLikelihood(curves, {
      meanBasis: 5,
      components: 1,
    });
    return register.warpMise(fit.inverseWarps, truth.inverseWarps);
  });
  console.log("MISE", points, median(errors));
  expect(median(errors)).toBeLessThan(most);
});

test.each([
  [10, 0.05, 0.06, [0.96, 0.85]],
  [20, 0.041, 0.047, [0.98, 0.88]],
  [50, 0.045, 0.048, [0.98, 0.92]],
])("self-modelling at %i points", async (points, own, landmark, agreement) => {
  const found = medians(
    await repeat(200, async (seed) => {
      const { curves, truth } = simulate({ design: "sine", points, seed });
      const extremes = ({ t, value }) =>
        [-1, 1]
          .map(
            (sign) =>
              t[1 + indexOfLeast(value.slice(1, -1).map((y) => sign * y))],
          )
          .sort();
      const landmarkTimes = Object.fromEntries(
        curves.map((curve) => [curve.id, extremes(curve)]),
      );
      const fit = await register.registerSelfModel(curves, { landmarkTimes });
      const errors = [
        fit.template,
        fit.baselines.landmarkMean,
        fit.baselines.plainMean,
      ].map((mu) => register.rase(mu, truth.template));
      return [
        ...errors,
        correlation(
          fit.subjects.map(({ scores }) => scores[0]),
          truth.landmarks.map(([first]) => first),
        ),
        correlation(
          curves.map(({ id }) => landmarkTimes[id][0]),
          truth.landmarks.map(([first]) => first),
        ),
      ];
    }),
  );
  console.log("RASE and correlation", points, found.join(" "));
  near(found.slice(0, 3), [own, landmark, 0.06], 0.01);
  near(found.slice(3), agreement, 0.02);
});

test("cross-validation rejects two components for three landmarks", async () => {
  const rows = await repeat(20, async (seed) => {
    const { curves } = simulate({ design: "sine3", subjects: 50, seed });
    return (
      await register.registerSelfModel(curves, {
        components: [2, 3, 4, 5],
        folds: "loo",
      })
    ).crossValidation.map(({ error }) => error);
  });
  console.log("cross-validation", medians(rows).join(" "));
  near(medians(rows).slice(0, 2), [0.0107, 0.0029], 0, 0.35);
  expect(
    mean(rows.map((errors) => +(indexOfLeast(errors) === 0))),
  ).toBeLessThan(0.05);
});

test.each([
  ["peak", 20, 0.85, 0.57],
  ["peak", 50, 0.87, 0.39],
  ["peak", 100, 0.86, 0.27],
  ["peak-wide", 20, 0.81],
  ["peak-wide", 50, 0.77],
  // The stored 0.643 came from 1,000 runs, with a standard error of 0.015. The same design
  // gave 0.670 in 4,000 runs with NumPy 1.24, and ours gives 0.687 in 5,000. That is
  // near the edge of the tolerance, so 500 runs are too few to tell.
  ["peak-wide", 100, 0.64, undefined, 2000],
])(
  "coverage for %s with %i curves",
  async (design, subjects, coverage, distance, runs) => {
    const found = await register.landmarkCoverage({ design, subjects, runs });
    console.log(
      "coverage",
      design,
      subjects,
      found.ellipseCoverage,
      found.meanDistance,
    );
    near(found.ellipseCoverage, coverage, 0.05);
    if (distance) near(found.meanDistance, distance, 0, 0.12);
  },
);
