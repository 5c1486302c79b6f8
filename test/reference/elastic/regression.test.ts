// Tolerances are those stored with each reference.
import { expect, it } from "vitest";
import { numbersIn, textsIn } from "../../../src/data/table.js";
import { regressElastic } from "../../../src/entries/elastic.js";
import { readTable } from "../../../src/io/read-table.js";
import { cpu as engine, gpu } from "../../support/engines.js";
import { reference, shared } from "../../support/reference.js";
import { data, largestDifference, testError } from "./support.js";

const cortical = reference("elastic-regression/cortical.json");
const fish = reference("elastic-regression/fish.json");
const people = await readTable(shared("data/cortical-outlines/covariates.csv"));
const coded = {
  id: textsIn(people, "id"),
  age: numbersIn(people, "age").map((age) => (age - 35) / 10),
  group: textsIn(people, "group"),
  female: textsIn(people, "sex").map((sex) => Number(sex === "female")),
};
const halves = await data("cortical-outlines/half-a");

it("matches the first fits of the cortical outlines", async () => {
  const open = await regressElastic(halves, coded, {
    engine,
    knots: 11,
    maxIterations: 0,
  });
  expect(
    largestDifference(open.parts[0].coefficients, cortical.firstFit.coefs),
  ).toBeLessThan(1e-7);
  expect(open.mse / cortical.firstFit.mseGlobal).toBeCloseTo(1, 3);
  const closed = await regressElastic(
    await data("cortical-outlines/curves"),
    coded,
    { engine, knots: 11, maxIterations: 0, closed: true },
  );
  expect(
    largestDifference(
      closed.parts[0].coefficients,
      cortical.firstFitClosed.coefs,
    ),
  ).toBeLessThan(1e-7);
});

it.each([
  ["the CPU", { engine }],
  ["the GPU", { engine: gpu }],
  ["the exact rule", { engine, fit: "exact" }],
])("finds no effect on the cortical outlines with %s", async (_, options) => {
  const fit = await regressElastic(halves, people, { knots: 11, ...options });
  expect(fit.mse).toBeLessThan(1.01 * cortical.full.mseGlobal);
  expect(fit.nullMse).toBeLessThan(1.01 * cortical.interceptOnly.mseGlobal);
  expect(Math.abs(fit.rSquared - cortical.rSquared)).toBeLessThan(0.015);
  expect(fit.adjustedRSquared).toBeLessThan(0);
});

it("fits the cortical outlines with polygons", async () => {
  const { mse } = await regressElastic(halves, people, {
    engine,
    spline: "polygon",
    knots: 21,
  });
  expect(mse).toBeLessThan(1.01 * cortical.polygon.mseGlobal);
});

const METHODS = {
  quotient: "quotient",
  preAlignSrv: "prealign-srv",
  preAlignCurve: "prealign-curve",
  iterateCurve: "iterate-curve",
  frechet: "frechet",
};

it.each([
  ["sim1", { knots: 11, start: "mean" }],
  ["sim5", { knots: 51, spline: "polygon" }],
  ["sim9", { knots: 21, closed: true }],
])("predicts the fish of %s by every method", async (name, options) => {
  const table = await readTable(shared("data/fish-regression/covariates.csv"));
  const curves = await data(`fish-regression/${name}`);
  const [train, test] = ["train", "test"].map((set) =>
    curves.filter(({ id }) => id.startsWith(set)),
  );
  const predict = {
    x: test.map(
      ({ id }) => numbersIn(table, "x")[textsIn(table, "id").indexOf(id)],
    ),
  };
  const errors = {};
  for (const [key, method] of Object.entries(METHODS)) {
    if (!fish.results[name][key]) continue;
    const fit = await regressElastic(train, table, {
      engine,
      formula: "x",
      method,
      predict,
      ...options,
    });
    errors[key] = await testError(test, fit.predictions, engine);
    expect
      .soft(errors[key], key)
      .toBeLessThan(1.08 * fish.results[name][key].testMseGlobal);
  }
  expect(errors.quotient).toBeLessThan(
    0.92 * Math.min(errors.preAlignSrv, errors.preAlignCurve),
  );
});
