// Tolerances are those stored with each reference.
import { expect, it } from "vitest";
import {
  alignToElasticMean,
  classifyElastic,
  elasticMean,
} from "../../../src/entries/elastic.js";
import { readTable } from "../../../src/io/read-table.js";
import { fitThresholds } from "../../../src/methods/elastic/thresholds.js";
import { Run } from "../../../src/runtime/run.js";
import { cpu as engine, gpu } from "../../support/engines.js";
import { reference, shared } from "../../support/reference.js";
import { data, hearts, largestDifference, relativeError } from "./support.js";

const { digit3, closedHearts } = reference("elastic-mean/means.json");
const spirals = reference("elastic-mean/spirals.json");
const digits = await data("digit3-strokes/curves");

it.each([
  ["smooth", 7, digit3.firstFitSmooth, digit3.smooth],
  ["polygon", 13, digit3.firstFitPolygon, digit3.polygon],
])("fits the %s mean of the digits", async (spline, knots, first, peer) => {
  const start = await elasticMean(digits, {
    engine,
    spline,
    knots,
    maxIterations: 0,
  });
  expect(largestDifference(start.coefficients, first.coefs)).toBeLessThan(1e-8);
  expect(
    start.meanSquaredDistance / first.meanSquaredDistanceGlobal,
  ).toBeCloseTo(1, 3);
  for (const options of [
    { engine },
    { engine: gpu },
    { engine, fit: "exact" },
    { engine, fit: "weighted" },
  ]) {
    const mean = await elasticMean(digits, { spline, knots, ...options });
    if (options.fit === "weighted")
      expect(mean.meanSquaredDistance).toBeLessThan(start.meanSquaredDistance);
    else
      expect(mean.meanSquaredDistance).toBeLessThan(
        1.01 * peer.meanSquaredDistanceGlobal,
      );
    if (options.fit === "exact")
      expect(mean.trace).toEqual(mean.trace.toSorted((a, b) => b - a));
  }
});

it("closes the mean of four hearts", async () => {
  const mean = await elasticMean(await hearts(), {
    engine,
    spline: "polygon",
    knots: 21,
    closed: true,
  });
  expect(mean.gap).toBeLessThan(1e-5);
  expect(mean.meanSquaredDistance).toBeLessThan(
    1.01 * closedHearts.meanSquaredDistanceGlobal,
  );
});

it.each([
  ["static", spirals.globalStatic],
  ["dynamic", spirals.globalDynamic],
])("aligns the %s spirals to the stored mean", async (name, stored) => {
  const template = {
    spline: "polygon",
    knots: 201,
    coefficients: spirals.meanCoefs,
  };
  const { distances } = await alignToElasticMean(
    await data(`parkinson-spirals/${name}`, spirals.ids),
    template,
    { engine },
  );
  expect(relativeError(distances, stored)).toBeLessThan(0.01);
});

it("gives the stored accuracies from the stored distances", async () => {
  const isPatient = spirals.ids.map((id) => id.startsWith("P"));
  const {
    globalStatic,
    globalDynamic,
    accuracyWithGlobalDistances: stored,
  } = spirals;
  for (const [k, columns] of [
    [globalStatic],
    [globalDynamic],
    [globalStatic, globalDynamic],
  ].entries()) {
    const rule = await fitThresholds(new Run(), columns, isPatient);
    expect(rule.accuracy).toBe(stored.inSample[k]);
    expect(
      Math.abs(rule.leaveOneOutAccuracy - stored.leaveOneOut[k]),
    ).toBeLessThan(0.0751);
  }
});

it("classifies the spirals by distance to their own mean", async () => {
  const { distances, rules, negative } = await classifyElastic(
    await data("parkinson-spirals/static"),
    await readTable(shared("data/parkinson-spirals/covariates.csv")),
    {
      engine,
      spline: "polygon",
      knots: 201,
      second: await data("parkinson-spirals/dynamic"),
    },
  );
  const objective = distances.reduce((total, [d]) => total + (d * d) / 40, 0);
  expect(objective).toBeLessThan(1.01 * spirals.meanSquaredDistanceGlobal);
  expect(negative).toBe("control");
  expect(rules).toHaveLength(6);
});

it("reaches the package's 95% only with its stuck alignments", async () => {
  const isPatient = spirals.ids.map((id) => id.startsWith("P"));
  const peer = [spirals.peerStatic, spirals.peerDynamic];
  const best = [spirals.globalStatic, spirals.globalDynamic];
  const [theirs, ours] = [
    await fitThresholds(new Run(), peer, isPatient),
    await fitThresholds(new Run(), best, isPatient),
  ];
  expect([theirs.accuracy, ours.accuracy]).toEqual([0.95, 0.9]);
  expect(
    spirals.ids.filter((_, i) => theirs.positive[i] !== ours.positive[i]),
  ).toEqual(["C12", "P05"]);
  // Every distance of the package is above the least one.
  peer.flat().forEach((d, k) => expect(d).toBeGreaterThan(best.flat()[k]));
});
