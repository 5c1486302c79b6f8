import { expect, it } from "vitest";
import {
  alignElastic,
  alignToElasticMean,
  classifyElastic,
  clusterElastic,
  elasticMean,
  evaluateElasticMean,
  simulateElastic,
} from "../../../src/entries/elastic.js";
import { applyWarp } from "../../../src/data/registration.js";
import { evenGrid } from "../../../src/numerics/interpolation.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu as engine } from "../../support/engines.js";
import { mapped, numbersOf, restarted, turned, walk } from "./support.js";

const ages = evenGrid(1, 18, 61);
const spurts = [8, 9, 10, 11, 12].map((peak) => ({
  t: ages,
  value: ages.map((t) => 3 + Math.exp(-(((t - peak) / 2) ** 2))),
}));

it.each(["lattice", "exact"])(
  "registers shifted peaks on any time range: %s",
  async (solver) => {
    const result = await alignElastic(spurts, { engine, solver });
    expect(result.grid).toEqual(ages);
    expect(result.scores.ls).toBeLessThan(0.01);
    expect(
      result.scores.phaseVariance / result.scores.originalVariance,
    ).toBeCloseTo(1, 1);
    // Centred warps put the template's peak at the average age, to within a step of the grid.
    const peak = ages[result.template.indexOf(Math.max(...result.template))];
    expect(Math.abs(peak - 10)).toBeLessThan(0.3);
    result.warps.forEach((warp, i) => {
      expect(applyWarp(warp, [1, 18])).toEqual([1, 18]);
      expect(Math.abs(applyWarp(warp, [peak])[0] - (8 + i))).toBeLessThan(0.3);
    });
  },
);

it("takes one curve, or constant curves, without a NaN", async () => {
  const flat = { t: ages, value: ages.map(() => 2) };
  for (const curves of [[spurts[0]], [flat, flat], [flat, ...spurts]]) {
    for (const fit of [alignElastic, elasticMean, clusterElastic])
      expect(
        numbersOf(await fit(curves, { engine })).every(Number.isFinite),
      ).toBe(true);
  }
});

it("recovers a closed shape from posed copies", async () => {
  const shape = walk(3, 14);
  const copies = range(4).map((k) => ({
    ...mapped(restarted(shape, 3 * k + 1), (point) =>
      turned(k)(point).map((x) => (k + 1) * x),
    ),
    id: k,
  }));
  const result = await alignElastic(copies, {
    engine,
    closed: true,
    rotation: true,
    scale: true,
  });
  expect(result.meanSquaredDistance).toBeLessThan(1e-12);
  for (const points of result.registered)
    points.forEach((x, k) => expect(x).toBeCloseTo(result.template[k], 6));
});

it("closes a Karcher mean", async () => {
  const { curves } = simulateElastic({
    design: "spline",
    closed: true,
    subjects: 5,
    points: [15, 20],
  });
  const { mean, trace } = await alignElastic(curves, {
    engine,
    closed: true,
    scale: true,
  });
  expect(mean.value.at(-2)).toBeCloseTo(mean.value[0], 10);
  expect(trace.at(-1)).toBeLessThan(0.8 * trace[0]);
});

it.each(BACKENDS)(
  "aligns a polygon to a smooth curve on $name",
  async ({ engine }) => {
    // Appendix A.7 of the paper on regression, with the square that its equation 9 lacks.
    const smooth = {
      spline: "smooth",
      knots: [0, 1],
      coefficients: [
        [1, 1],
        [1, 3],
      ],
    };
    const { distances, warps } = await alignToElasticMean(
      [
        {
          value: [
            [0, 0],
            [0, 0.3],
            [0, 1],
          ],
        },
      ],
      smooth,
      { engine },
    );
    expect(distances[0] ** 2).toBeCloseTo(19 / 3 - 2 * Math.sqrt(13 / 3), 6);
    warps[0].from.forEach((t, k) =>
      expect(warps[0].to[k]).toBeCloseTo(((2 * t + 1) ** 3 - 1) / 26, 3),
    );
  },
);

it.each(["midpoint", "weighted", "chords", "exact"])(
  "recovers a spline from noisy copies: %s",
  async (fit) => {
    const { curves } = simulateElastic({
      design: "spline",
      subjects: 20,
      noise: 0.1,
    });
    const truth = simulateElastic({
      design: "spline",
      subjects: 1,
      noise: 0,
      points: 400,
    }).curves;
    const result = await elasticMean(curves, { engine, knots: 6, fit });
    const { distances } = await alignToElasticMean(truth, result, { engine });
    // Nearer to the template than the curves are to their mean.
    expect(distances[0] ** 2).toBeLessThan(result.meanSquaredDistance / 3);
  },
);

it.each(["smooth", "polygon"])(
  "finds a closed %s mean wherever the curves start",
  async (spline) => {
    const { curves } = simulateElastic({
      design: "spline",
      closed: true,
      subjects: 6,
      points: 25,
    });
    const open = curves.map(({ value }) => ({
      value: range(24).map((k) => [value[2 * k], value[2 * k + 1]]),
    }));
    const options = { engine, spline, knots: 13, closed: true, fit: "exact" };
    const [plain, moved] = [
      await elasticMean(open, options),
      await elasticMean(
        open.map((curve, k) => restarted(curve, 4 * k)),
        options,
      ),
    ];
    expect(moved.gap).toBeLessThan(1e-10);
    // The knots fall elsewhere on the shape, which changes the fit a little.
    expect(
      Math.abs(moved.meanSquaredDistance / plain.meanSquaredDistance - 1),
    ).toBeLessThan(0.2);
    const [first, last] = evaluateElasticMean(moved, [0, 1]);
    first.forEach((x, c) => expect(last[c]).toBeCloseTo(x, 10));
  },
);

it("reproduces one polygon on its own knots, and warns of knots without data", async () => {
  const curve = { ...walk(5, 5), t: [0, 0.1, 0.5, 0.6, 1] };
  const { mean } = await elasticMean([curve], {
    engine,
    spline: "polygon",
    knots: curve.t,
  });
  curve.value.flat().forEach((x, k) => expect(mean.value[k]).toBeCloseTo(x, 8));
  expect(
    (await elasticMean([curve], { engine, knots: 30 })).warnings.join(),
  ).toMatch(/almost no data/);
  await expect(
    elasticMean([curve], { knots: [0, 0.7, 0.2, 1] }),
  ).rejects.toThrow(/Option knots/);
});

it.each([{}, { method: "medoids" }, { spline: "polygon", knots: 21 }])(
  "finds two groups of warped peaks: %o",
  async (options) => {
    const { labels, clusters } = await clusterElastic(
      simulateElastic({ subjects: 10, points: 41 }).curves,
      { engine, ...options },
    );
    expect(labels).toEqual(range(10).map((k) => 1 + (k % 2)));
    const peaks = ({ value }) =>
      value.filter(
        (y, k) => y > mean(value) && y > value[k - 1] && y >= value[k + 1],
      ).length;
    expect(clusters.map((cluster) => peaks(cluster.mean))).toEqual([2, 1]);
  },
);

it("classifies by distance to a template", async () => {
  const { curves, covariates } = simulateElastic({ subjects: 20, points: 41 });
  const { positive, rules } = await classifyElastic(curves, covariates, {
    engine,
    template: curves[0],
  });
  expect(positive).toBe("one peak");
  expect(rules.map(({ distance }) => distance)).toEqual([
    "elastic",
    "unaligned",
  ]);
  expect(rules[0].leaveOneOutAccuracy).toBe(1);
  await expect(classifyElastic(curves, { group: range(20) })).rejects.toThrow(
    /two groups, not 20/,
  );
});
