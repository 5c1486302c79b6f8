import { describe, expect, it } from "vitest";
import {
  fitOutlines,
  parameterOfPoint,
  perimeter,
  pointAtParameter,
  simulateOutlines,
  squaredWasserstein,
} from "../../../src/entries/shape.js";
import { solveSystems } from "../../../src/kernels/shape/cholesky.js";
import {
  inverseOf,
  logDeterminant,
  matrixOf,
  times,
} from "../../../src/numerics/row-matrices.js";
import { range, variance } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { BACKENDS, cpu64 } from "../../support/engines.js";
import { jumbled } from "../../support/shapes.js";

const parameters = { variance: 0.003, lengthscale: 0.3, noise: 1e-5 };
const curves = simulateOutlines({ points: 12 }).map(({ id, value }) => ({
  id,
  value,
}));

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it("factorises systems of mixed sizes", async () => {
    const matrices = [1, 6, 13].map((n) =>
      matrixOf(n, n, (i, j) => 0.6 ** Math.abs(i - j)),
    );
    const systems = [...matrices, [[-1]]].map((a) => ({
      n: a.length,
      rights: 1,
      invert: true,
      fill: (rows) => rows.set([...a.flat(), ...range(a.length)]),
    }));
    const run = new Run({ engine });
    const found = await solveSystems(
      run,
      systems,
      run.precision,
      (s, i) =>
        s && [
          2 * s.logDet,
          ...s.solution(0),
          ...s.inverse.slice(0, systems[i].n ** 2),
        ],
    );
    matrices.forEach((a, i) =>
      expect(found[i]).toBeNear(
        [
          logDeterminant(a),
          ...times(inverseOf(a), range(a.length)),
          ...inverseOf(a).flat(),
        ],
        { abs: f64 ? 1e-12 : 2e-5 },
      ),
    );
    expect(found[3]).toBeUndefined();
  });

  it("reaches the maximum of f64", async () => {
    const [ours, fine] = await Promise.all(
      [engine, cpu64].map((on) =>
        fitOutlines(curves.slice(0, 1), { engine: on, starts: 2 }),
      ),
    );
    expect(ours.logLik).toBeNear(fine.logLik, { abs: 0.05 });
  });
});

it("is periodic, free of the start, and separable when C = I", async () => {
  const joint = await fitOutlines(curves, { parameters, at: [0.2, 1.2] });
  const [a, b] = joint.curves[1].predictions.map(({ x, y, varX, covXY }) => [
    x,
    y,
    varX,
    covXY,
  ]);
  expect(a).toBeNear(b, { abs: 1e-10 });
  expect(
    (await fitOutlines(curves, { parameters, model: "single" })).logLik,
  ).toBeNear(joint.logLik, { abs: 1e-8 });
  const { value } = curves[0];
  const [plain, shifted] = await Promise.all(
    [value, [...value.slice(5), ...value.slice(0, 5)]].map((points) =>
      fitOutlines([{ value: points }], { parameters }),
    ),
  );
  expect(shifted.logLik).toBeNear(plain.logLik, { abs: 1e-8 });
});

it("does not depend on the outlines' poses", async () => {
  const moved = jumbled(
    curves.map(({ value }) => ({ points: value })),
    { scale: true },
  ).map(({ points }) => ({ value: points }));
  const [a, b] = await Promise.all(
    [curves, moved].map((data) =>
      fitOutlines(data, { curveCovariance: "common" }),
    ),
  );
  expect(a.logLik).toBeNear(b.logLik, { abs: 1e-4 });
  expect(a.curves.map(({ iuea }) => iuea)).toBeNear(
    b.curves.map(({ iuea }) => iuea),
    { rel: 1e-2 },
  );
});

it("borrows missing arcs from other outlines", async () => {
  const options = {
    truth: simulateOutlines({ noise: 0, points: 40 }),
    points: 10,
    starts: 2,
    preprocess: false,
  };
  const gappy = simulateOutlines({ gap: 0.25, points: 16 });
  const [joint, single] = [
    await fitOutlines(gappy, { ...options, curveCovariance: 1 }),
    await fitOutlines(gappy, { ...options, model: "single" }),
  ];
  for (const score of ["imspe", "elasticDistance", "squaredWasserstein"]) {
    const total = (fit) => fit.curves.reduce((s, curve) => s + curve[score], 0);
    expect(total(joint)).toBeLessThan(total(single));
  }
});

it("draws curves with the predictive variance", async () => {
  const {
    curves: [, { draws, predictions }],
  } = await fitOutlines(curves, {
    parameters: {
      ...parameters,
      D: [
        [1, 0.5],
        [0.5, 2],
      ],
    },
    at: [0.04, 0.3],
    draws: 4000,
  });
  // Four standard errors.
  expect([0, 1].map((d) => variance(draws.map((draw) => draw[0][d])))).toBeNear(
    [predictions[0].varX, predictions[0].varY],
    { rel: 0.09 },
  );
});

it.each(["imspe", "iuea"])("chooses landmarks by %s", async (criterion) => {
  const fit = await fitOutlines(curves, {
    parameters,
    sequential: 2,
    simultaneous: 8,
    candidates: 15,
    criterion,
    register: true,
    points: 20,
  });
  const { sets, suggested } = fit.simultaneous;
  expect(sets.at(-1).score).toBeLessThan(sets[0].score / 2);
  expect(suggested).toBeGreaterThan(3);
  const [first, second] = fit.curves[0].landmarks;
  expect(second.criterion).toBeLessThan(first.criterion);
  expect(fit.registration[0].distance).toBeLessThan(0.01);
});

it("refits the best sets of landmarks, and takes an earlier fit's parameters", async () => {
  const options = {
    model: "single",
    starts: 1,
    points: 5,
    simultaneous: 6,
    candidates: 10,
  };
  const [held, refitted] = await Promise.all(
    [0, 2].map((refits) => fitOutlines(curves, { ...options, refits })),
  );
  const scores = ({ simultaneous }) =>
    simultaneous.sets.map(({ score }) => score);
  expect(scores(refitted)[3]).toBeLessThan(scores(refitted)[0] / 2);
  expect(scores(refitted)[3]).not.toBeNear(scores(held)[3], { rel: 1e-4 });
  // With nothing to fit, a refit repeats the f32 screening in f64.
  const again = await fitOutlines(curves, {
    ...options,
    parameters: held.fits,
    refits: 1,
  });
  expect(again.logLik).toBeNear(held.logLik, { abs: 1e-9 });
  expect(scores(again)).toBeNear(scores(held), { rel: 1e-3 });
});

it.each([
  { kernel: "arccosine" },
  { period: "estimate" },
  { groups: [..."aab"] },
])("beats fixed parameters with %o", async (options) => {
  const fixed = await fitOutlines(curves, {
    ...options,
    period: 1,
    parameters,
  });
  expect(
    (await fitOutlines(curves, { ...options, starts: 1 })).logLik,
  ).toBeGreaterThan(fixed.logLik);
});

it("measures along a polygon, and matches point sets", () => {
  const box = [
    [0, 0],
    [3, 0],
    [3, 1],
    [0, 1],
  ];
  expect([
    perimeter(box),
    ...pointAtParameter(box, 1.4375),
    parameterOfPoint(box, [-1, 0.5]),
  ]).toBeNear([8, 3, 0.5, 0.9375], { abs: 1e-12 });
  expect(
    squaredWasserstein(box, box.map(([x, y]) => [x + 2, y]).reverse()),
  ).toBeNear(4, { abs: 1e-12 });
});

it("says when the bounds of the noise do not suit the outlines", async () => {
  const [{ t, value }] = simulateOutlines({ noise: 0.2, points: 30 });
  const pixels = [
    { t, value: value.map((point) => point.map((x) => 100 * x)) },
  ];
  const warningsOf = async (options) =>
    (
      await fitOutlines(pixels, { starts: 1, points: 3, ...options })
    ).warnings.join();
  expect(await warningsOf({ preprocess: false })).toMatch(/perimeter near 1/);
  expect(await warningsOf({})).toMatch(/ellipses may be too small/);
});
