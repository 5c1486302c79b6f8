import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import {
  binghamSeries,
  extendedBingham,
} from "../../../src/methods/stiefel/bingham-constants.js";
import { innerOf } from "../../../src/methods/stiefel/geometry.js";
import { scoreSubspace } from "../../../src/methods/stiefel/subspace/score.js";
import { mean } from "../../../src/numerics/summaries.js";
import { field, near, scaledBy } from "../../reference/stiefel/support.js";
import { cpu as engine } from "../../support/engines.js";
import { normals, uniform } from "./support.js";

const SHORT = { engine, chains: 1, warmup: 150, draws: 150 };

test("gradients in the angles match differences", () => {
  const [angles, g] = [stiefel.anglesFromFrame(uniform(5, 3)), normals(5, 3)];
  const slopes = (f) =>
    angles.map((_, k) => {
      const at = (by) => f(angles.map((x, i) => (i === k ? x + by : x)));
      return (at(1e-6) - at(-1e-6)) / 2e-6;
    });
  const { logMeasure, carried } = stiefel.givensGradients(angles, 5, 3, g);
  near(
    logMeasure,
    slopes((x) => stiefel.givensLogMeasure(x, 5, 3)),
    1e-6,
  );
  near(
    carried,
    slopes((x) => innerOf(g, stiefel.frameFromAngles(x, 5, 3))),
    1e-6,
  );
});

test("the Bingham constant goes on where its series is cut", () => {
  // An eigenvalue is about inversely proportional to 1 less its slope.
  const rests = ({ gradient }) => gradient.map((g) => 1 - g);
  for (const [p, r] of [
    [6, 2],
    [20, 5],
  ]) {
    const exact = rests(binghamSeries(p, r, [90, 50]));
    near(
      rests(extendedBingham(p, r, 2, 35)([90, 50])),
      exact,
      scaledBy(exact, 0.005),
    );
  }
});

test("very concentrated axes keep their concentration", async () => {
  const frames = stiefel.sampleLangevin(
    { f: [[1e6], [0], [0]] },
    { count: 40 },
  );
  const fit = await stiefel.fitBingham(frames, { ...SHORT, generalised: true });
  const estimate = 1 / mean(frames.map(([[x]]) => 1 - x * x));
  // The posterior sd is a sixth of it.
  near(field(fit, "ab"), estimate, 0.1 * estimate);
});

test("the Cauchy prior leaves a large eigenvalue alone", async () => {
  const { links } = stiefel.simulateNetwork({
    nodes: 30,
    eigenvalues: [45],
    intercept: 0,
  });
  const fitWith = (prior) =>
    stiefel.fitNetwork(links, { ...SHORT, rank: 1, prior });
  const [paper, heavy] = [await fitWith("normal"), await fitWith("cauchy")];
  expect(paper.warnings.join()).toMatch(/prior cauchy/);
  expect(field(paper, "lambda", "high")[0]).toBeLessThan(45);
  near(field(heavy, "lambda"), 45, 3 * field(heavy, "lambda", "sd")[0]);
});

test("periods are put in order, and small ones can be counted without bias", async () => {
  const { rows, groups } = await stiefel.simulateSpiked({
    design: "dynamic",
    times: 12,
    count: 5,
    spikes: [20],
  });
  const fit = await stiefel.fitDynamicCovariance(rows.toReversed(), {
    ...SHORT,
    maxDepth: 5,
    periods: groups.toReversed(),
    unbiased: true,
  });
  expect(fit.periods.map(({ id }) => id)).toEqual([...new Set(groups)]);
  // Two standard errors. Counting every row gives 0.8.
  near(field(fit, "meanSigma2"), 1, 0.14);
});

test("the subspace does not depend on each group's unit", async () => {
  const { rows, groups, truth } = await stiefel.simulateSpiked({
    design: "shared",
    variables: 30,
    groupCount: 3,
  });
  const fit = await stiefel.fitSharedSubspace(
    rows.map((row, i) => row.map((x) => x * 100 ** Number(groups[i]))),
    { engine, groups, sample: false },
  );
  expect(fit.dimension).toBe(2);
  const [{ accuracy, benchmark }] = scoreSubspace(
    fit,
    truth.map(({ frame }) => frame),
    [25, 9],
  );
  near(accuracy, benchmark, 0.02);
});

test("groups too small for their subspace are named", async () => {
  const { warnings } = await stiefel.fitSharedSubspace(normals(23, 10), {
    engine,
    groups: [..."aaa", ..."b".repeat(20)],
    dimension: 2,
    sample: false,
    maxIterations: 5,
  });
  expect(warnings.join()).toMatch(/Centring 3 rows.*all the rows of group a,/);
});
