import { expect, it } from "vitest";
import { fitOutlines, simulateOutlines } from "../../../src/entries/shape.js";
import { cpu64 as engine } from "../../support/engines.js";

const shared = simulateOutlines({ subjects: 4, points: 9 });
// A nudge of one parameter takes the fit through the whole matrix.
const nudged = shared.with(1, {
  ...shared[1],
  t: shared[1].t.with(3, 3 / 9 + 1e-12),
});
const both = (options) =>
  Promise.all(
    [shared, nudged].map((curves) =>
      fitOutlines(curves, { engine, at: [0.05, 0.6], ...options }),
    ),
  );

it("predicts as the whole matrix does", async () => {
  const parameters = {
    ...{ variance: 0.003, lengthscale: 0.3, noise: 1e-4 },
    D: [
      [1, 0.3],
      [0.3, 0.6],
    ],
    C: shared.map((_, i) => shared.map((_, j) => 0.7 ** Math.abs(i - j))),
    G: [
      [1, 0.5],
      [0.5, 2],
    ],
  };
  const [ours, dense] = (await both({ parameters, groups: [..."aabb"] })).map(
    ({ logLik, curves }) => [
      logLik,
      ...curves.flatMap(({ predictions }) =>
        predictions.flatMap((p) => [p.x, p.y, p.varX, p.covXY, p.varY]),
      ),
    ],
  );
  expect(ours).toBeNear(dense, { abs: 1e-8 });
});

it("has the gradient of the whole matrix, so that a search takes the same steps", async () => {
  const [ours, dense] = (
    await both({
      groups: [..."aabb"],
      period: "estimate",
      starts: 1,
      maxIterations: 4,
    })
  ).map(({ fits: [fit] }) => [
    fit.logLik,
    fit.variance,
    fit.lengthscale,
    fit.noise,
    fit.period,
    fit.D[0][1],
    fit.C[0][1],
    fit.G[0][1],
  ]);
  expect(ours).toBeNear(dense, { rel: 1e-5 });
});

it("fits more points than a matrix may hold, and only on a shared grid", async () => {
  const many = simulateOutlines({ subjects: 50, points: 32 });
  const options = { engine, model: "joint", starts: 1, at: [0] };
  const { fits, curves } = await fitOutlines(many, options);
  expect(fits[0].converged).toBe(true);
  // The simulator's noise has sd 0.01, before scaling. 3,200 numbers fix it to a few percent.
  expect(Math.sqrt(fits[0].noise) * curves[0].scale).toBeNear(0.01, {
    rel: 0.15,
  });
  await expect(
    fitOutlines(
      many.map(({ value }) => ({ value })),
      options,
    ),
  ).rejects.toThrow(/1600 points.*same/);
});
