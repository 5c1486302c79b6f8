import { expect, test } from "vitest";
import { sample, vector } from "../../../src/entries/core.js";
import * as stiefel from "../../../src/entries/stiefel.js";
import { summariseDraws } from "../../../src/methods/mcmc/summary.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/stiefel/support.js";
import { backend, show } from "./support.js";

test.each([
  [10, 1],
  [10, 10],
  [100, 10],
])("NUTS on uniform %i by %i frames", async (n, p) => {
  const model = {
    parameters: { y: stiefel.frameParameter(n, p, { map: "givens" }) },
    logDensity: () => 0,
  };
  const { draws, parameters } = await sample(
    model,
    {},
    { backend, chains: 1, warmup: 500, draws: 500 },
  );
  show(`uniform ${n} ${p} ESS`, mean(parameters.map(({ ess }) => ess)));
  expect(mean(parameters.map(({ ess }) => ess))).toBeGreaterThan(300);
  for (const i of range(n))
    for (const [power, wanted] of [
      [1, 0],
      [2, 1 / n],
      [4, 3 / (n * (n + 2))],
    ]) {
      const row = range(500).map((k) =>
        mean(range(p).map((j) => draws[`y[${i + 1},${j + 1}]`][0][k] ** power)),
      );
      const [found] = summariseDraws({ row: [row] });
      near(found.mean, wanted, 5 * found.mcse + 1e-5);
    }
});

test("von Mises-Fisher at the pole, and across the seam", async () => {
  for (const [epsilon, angles] of [
    [1e-5, [1.2005, 0.4016, 0.1255, 0.0396]],
    [0.1, [1.2056, 0.4188, 0.1658, 0.1092]],
  ])
    for (const [k, kappa] of [1, 10, 100, 1000].entries()) {
      const model = {
        parameters: {
          y: stiefel.frameParameter(3, 1, { map: "givens", epsilon }),
        },
        logDensity: ({ y }, data) => vector.take(y, 2).sub(1).mul(data.kappa),
      };
      const { draws } = await sample(model, { kappa }, { backend, chains: 2 });
      const [found] = summariseDraws({
        angle: draws["y[3,1]"].map((chain) => chain.map(Math.acos)),
      });
      near(found.mean, angles[k], 4 * found.mcse + 1e-4);
    }
  const seam = {
    parameters: { y: stiefel.frameParameter(2, 1, { map: "givens" }) },
    logDensity: ({ y }) => vector.take(y, 0).mul(-5),
  };
  const { draws } = await sample(seam, {}, { backend, chains: 1, draws: 4000 });
  near(mean(draws["y[2,1]"][0].map((x) => Number(x > 0))), 0.5, 0.05);
});
