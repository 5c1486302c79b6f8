import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  constant,
  fitLeastSquares,
  fitLinearModels,
  simulateModel,
} from "../../../src/entries/core.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { dot, mean, range } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu, cpu32, cpu64 } from "../../support/engines.js";
import { fits, rows } from "./r-values.json";

const DECAY = {
  model: "a*exp(-b*x)",
  start: { a: 1, b: 1 },
  value: "gaussian",
};
const first = async (data, options) =>
  (await fitLeastSquares(data, options)).subjects[0];

function regression(n, size, seed) {
  const random = new Random(streamKey(seed, "regression"));
  const design = range(n).map(() => range(size).map(() => random.normal()));
  return {
    design,
    response: design.map((row) => row[0] - row.at(-1) / 2 + random.normal()),
  };
}
const leastSquares = ({ design, response }) =>
  solve(new Matrix(design), Matrix.columnVector(response)).to1DArray();

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  const close = { rel: f64 ? 1e-6 : 2e-4 };

  it.each(Object.keys(fits))("gives R's weighted %s fit", async (family) => {
    const model =
      family === "gaussian" ? DECAY : { formula: "x", value: family };
    const fit = await first(rows, { engine, family, weights: "w", ...model });
    expect(fit.status).toBe("ok");
    expect(Object.values(fit.estimates)).toBeNear(
      fits[family].estimates,
      close,
    );
    expect(Object.values(fit.se)).toBeNear(fits[family].se, close);
    expect(fit.deviance).toBeNear(fits[family].deviance, close);
  });

  it("holds a parameter on its bound and fits the others", async () => {
    const fit = await first(rows, { engine, ...DECAY, upper: { b: 0.3 } });
    const shape = rows.x.map((x) => Math.exp(-0.3 * x));
    expect(fit).toMatchObject({
      atBound: ["b"],
      estimates: { b: 0.3 },
      se: { b: null },
    });
    expect(fit.estimates.a).toBeNear(
      dot(shape, rows.gaussian) / dot(shape, shape),
      close,
    );
  });

  it("solves ragged linear problems, and drops a dependent column", async () => {
    const subjects = [7, 64, 301].map((n) => regression(n, 3, n));
    const dependent = {
      design: subjects[1].design.map(([a, b]) => [a, 2 * a, b]),
      response: subjects[1].response,
    };
    const result = await fitLinearModels([...subjects, dependent], { engine });
    subjects.forEach((subject, i) =>
      expect(result.subjects[i].coefficients).toBeNear(
        leastSquares(subject),
        close,
      ),
    );
    const { status, coefficients, df } = result.subjects[3];
    expect([status, coefficients[1], df]).toEqual(["rank-deficient", null, 62]);
    const reduced = {
      ...dependent,
      design: dependent.design.map(([a, , b]) => [a, b]),
    };
    expect([coefficients[0], coefficients[2]]).toBeNear(
      leastSquares(reduced),
      close,
    );
  });

  it("gives one penalised answer by QR, by iteration and in closed form", async () => {
    const { design, response } = regression(290, 10, 1);
    const penalty = range(10).map((i) =>
      range(10).map(
        (j) => 50 * ((i === j ? 2 : 0) - (Math.abs(i - j) === 1 ? 1 : 0)),
      ),
    );
    const x = new Matrix(design);
    const wanted = solve(
      x.transpose().mmul(x).add(penalty),
      x.transpose().mmul(Matrix.columnVector(response)),
    ).to1DArray();
    const [byQr] = (
      await fitLinearModels([{ response }], { engine, design, penalty })
    ).subjects;
    const byIteration = await first([{ value: response }], {
      engine,
      penalty,
      shared: Object.fromEntries(
        range(10).map((j) => [`x${j}`, x.getColumn(j)]),
      ),
      model: (b, row) =>
        range(10).reduce(
          (sum, j) => sum.add(b[`b${j}`].mul(row[`x${j}`])),
          constant(0),
        ),
      start: Object.fromEntries(range(10).map((j) => [`b${j}`, 0])),
      lower: { b0: -100 },
    });
    expect(byQr.coefficients).toBeNear(wanted, { abs: f64 ? 1e-9 : 1e-5 });
    expect(Object.values(byIteration.estimates)).toBeNear(wanted, {
      abs: f64 ? 1e-9 : 1e-5,
    });
    expect([
      Object.values(byIteration.se),
      byIteration.rss,
      byIteration.df,
    ]).toBeNear([byQr.se, byQr.rss, byQr.df], close);
  });

  it("flags a start at which the model is undefined, and keeps the best start", async () => {
    const options = { engine, model: "a*log(b + x)", value: "poisson" };
    expect(
      await first(rows, { ...options, start: { a: 1, b: -9 } }),
    ).toMatchObject({ status: "bad-start", rss: null });
    const fit = await first(rows, {
      ...options,
      start: [
        { a: 1, b: -9 },
        { a: 1, b: 1 },
      ],
    });
    expect(fit.status).toBe("ok");
  });
});

it("fits 100 parameters, linear or not", async () => {
  const { design, response } = regression(400, 100, 2);
  const table = {
    value: response,
    ...Object.fromEntries(
      range(100).map((j) => [`x${j}`, design.map((row) => row[j])]),
    ),
  };
  const formula = `0 + ${range(100)
    .map((j) => `x${j}`)
    .join(" + ")}`;
  for (const lower of [undefined, { x0: -100 }]) {
    const fit = await first(table, { engine: cpu, formula, lower });
    expect(Object.values(fit.estimates)).toBeNear(
      leastSquares({ design, response }),
      { abs: 1e-5 },
    );
  }
});

it("runs a badly scaled subject again in f64, or says that it should", async () => {
  const data = { x: rows.x.map((x) => 1.7e9 + x), gaussian: rows.gaussian };
  const options = { ...DECAY, model: "a*exp(-b*(x - 1.7e9))" };
  const result = await fitLeastSquares(data, { engine: cpu, ...options });
  const { estimates } = await first(rows, { engine: cpu64, ...DECAY });
  expect(result.run.precision).toBe("mixed");
  expect(Object.values(result.subjects[0].estimates)).toBeNear(
    Object.values(estimates),
    { rel: 1e-6 },
  );
  expect((await first(data, { engine: cpu32, ...options })).status).not.toBe(
    "ok",
  );
});

it("gives each troubled subject its status, and leaves out missing rows", async () => {
  const x = range(12);
  const { subjects, warnings } = await fitLeastSquares(
    [
      { x, value: x.map((v) => Number(v > 5)) },
      { x: [1], value: [1] },
      { x, value: [0, 1, 0, 0, null, 1, 0, 1, 1, 0, 1, 1] },
    ],
    {
      engine: cpu,
      model: "a + b*x",
      start: { a: 0, b: 0 },
      family: "bernoulli",
    },
  );
  expect(subjects.map(({ status, n }) => [status, n])).toEqual([
    ["separated", 12],
    ["too-short", 1],
    ["ok", 11],
  ]);
  expect(warnings).toHaveLength(3);
  const line = await fitLinearModels([
    { design: [[1], [1], [1]], response: [1, NaN, 2] },
  ]);
  expect(line.subjects[0]).toMatchObject({ coefficients: [1.5], df: 1 });
});

it.each(["gaussian", "bernoulli", "poisson", "gamma"])(
  "recovers what the %s simulator drew",
  async (family) => {
    const model = "a + b*t";
    const cohort = simulateModel({
      model,
      parameters: { a: -1, b: 0.2 },
      family,
      subjects: 200,
      points: 300,
    });
    const { subjects } = await fitLeastSquares(cohort, {
      engine: cpu,
      model,
      start: { a: 0, b: 0 },
      family,
    });
    // Three binomial standard errors.
    expect(
      mean(
        subjects.map(({ low, high }) => Number(low.b < 0.2 && 0.2 < high.b)),
      ),
    ).toBeNear(0.95, { abs: 0.046 });
  },
);

it.each([
  [{ ...DECAY, model: "a*exp(-b*tt)" }, /unknown name "tt"/],
  [
    { ...DECAY, start: { a: 1, b: 1, c: 1 } },
    /does not depend on its parameter c/,
  ],
  [{ ...DECAY, lower: { z: 0 } }, /lower names "z"/],
  [
    { ...DECAY, family: "bernoulli" },
    /Subject 1 has the response .* from 0 to 1/,
  ],
  [
    {
      ...DECAY,
      penalty: [
        [1, 0],
        [0, -1],
      ],
    },
    /no negative eigenvalue/,
  ],
  [{ ...DECAY, model: ({ a, b }, { z }) => a.add(b.mul(z)) }, /no column "z"/],
  [{}, /either option model/],
])("refuses %o", async (options, message) => {
  await expect(fitLeastSquares(rows, options)).rejects.toThrow(message);
});
