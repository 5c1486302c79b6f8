// The scaled von Mises-Fisher fits beyond the sphere.
import { expect, it } from "vitest";
import * as direction from "../../../src/entries/direction.js";
import { identity, matrixOf } from "../../../src/numerics/row-matrices.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { reflect } from "../../../src/methods/direction/frames.js";
import { middleOf } from "../../../src/methods/direction/svmf/parameters.js";
import { driftingDirections } from "../../support/directions.js";
import { cpu, cpu64, gpu } from "../../support/engines.js";

const column = (fit, key) => fit.parameters.map((row) => row[key]);
const truth = {
  slopes: [0.5, -0.3, 0.2],
  powers: [0.8, 0, -0.4],
  kappa: 15,
  a1: 3,
};
const { rows, options } = driftingDirections(truth, 400, 1);

it("regresses in 4 dimensions, with the density as its likelihood", async () => {
  const fit = await direction.regressDirections(rows, {
    ...options,
    engine: cpu,
    frame: identity(4),
    bootstrap: 200,
  });
  const named = Object.fromEntries(
    fit.parameters.map((row) => [row.name, row]),
  );
  for (const j of range(3)) {
    const [slope, power] = [
      named[`beta[${j + 1},v]`],
      named[`delta[${j + 1}]`],
    ];
    expect(slope.estimate).toBeNear(truth.slopes[j], { abs: 3 * slope.se });
    expect(power.estimate).toBeNear(truth.powers[j], {
      abs: 3 * power.bootstrapSe,
    });
    // 200 resamples of 400 rows give an error to about 7%.
    expect(slope.bootstrapSe).toBeNear(slope.se, { rel: 0.2 });
  }
  // Equation (15), row by row.
  const densities = fit.rows.map(({ vector, fitted }, i) => {
    const grown = range(3).map(
      (j) => rows[i].v ** named[`delta[${j + 1}]`].estimate,
    );
    const size = Math.cbrt(grown[0] * grown[1] * grown[2]) ** 2;
    const shape = matrixOf(3, 3, (a, b) => {
      const { estimate } =
        named[`V[${Math.min(a, b) + 1},${Math.max(a, b) + 1}]`];
      return (estimate * grown[a] * grown[b]) / size;
    });
    const [y, mean] = [vector, fitted].map((x) => reflect(middleOf(4), x));
    const kappa = named.kappa.estimate / size;
    return direction.scaledVmfLogDensity([y], { mean, kappa, shape, a1: 3 })[0];
  });
  expect(sum(densities)).toBeNear(fit.logLik, { abs: 1e-7 });
});

it("gives each link coordinate its own terms", async () => {
  const regress = (formula2) =>
    direction.regressDirections(rows.slice(0, 60), { ...options, formula2 });
  expect(column(await regress(["1", "0 + v"]), "name").slice(2, 5)).toEqual([
    "beta[2,intercept]",
    "beta[3,v]",
    "kappa",
  ]);
  await expect(regress(["1", "1", "1"])).rejects.toThrow(/has 3 formulas/);
});

it("refits pairs in 4 dimensions alike on both back ends", async () => {
  const [first, second] = await Promise.all(
    [cpu64, gpu].map((engine) =>
      direction.regressDirections(rows.slice(0, 99), {
        ...options,
        bootstrap: 6,
        engine,
      }),
    ),
  );
  expect(second.warnings).toEqual(first.warnings);
  // Each refit stops within a hundredth of a standard error.
  expect(column(second, "bootstrapSe")).toBeNear(column(first, "bootstrapSe"), {
    rel: 0.02,
  });
});
