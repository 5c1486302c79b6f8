import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import {
  cross,
  meanMatrix,
  normOf,
  plus,
  timesDiagonal,
} from "../../../src/methods/stiefel/geometry.js";
import { exampleModel } from "../../../src/methods/stiefel/state-space/simulate.js";
import {
  identity,
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { near } from "../../reference/stiefel/support.js";
import { isFrame, uniform } from "./support.js";
import { cpu as engine } from "../../support/engines.js";

test("the filter is a polar factor under spherical noise, turns with the data, and goes on from a mode", async () => {
  const model = exampleModel({ responses: 4, rank: 2 });
  const { y, x } = stiefel.simulateFrameSeries(model, { times: 8 });
  x[3].fill(0);
  const modesOf = async (series, given) =>
    (await stiefel.filterFrames(series, { engine, ...given })).series[0].steps;
  const steps = await modesOf({ y, x }, model);
  for (const { mode, c } of steps) near(mode, stiefel.polarFactor(c), 1e-11);
  near(steps[3].mode, steps[2].mode, 1e-12);
  const [omega, turn] = [
    timesDiagonal(identity(4), [0.1, 0.5, 1, 2]),
    uniform(4, 4),
  ];
  const plain = await modesOf({ y, x }, { ...model, omega });
  const turned = await modesOf(
    { y: product(y, transpose(turn)), x },
    {
      ...model,
      omega: product(turn, omega, transpose(turn)),
      start: product(turn, model.start),
    },
  );
  near(turned[7].mode, product(turn, plain[7].mode), 1e-9);
  isFrame(plain[7].mode);
  near(
    (
      await modesOf(
        { y: y.slice(4), x: x.slice(4) },
        { ...model, omega, start: plain[3].mode },
      )
    )[3].mode,
    plain[7].mode,
    1e-9,
  );
});

test("a simulated series has lags in x and z, or keeps its span", () => {
  const model = {
    ...exampleModel({ responses: 2, regressors: 5 }),
    b: matrixOf(2, 4, () => 0.1),
  };
  const { y, x, z } = stiefel.simulateFrameSeries(model, { times: 6, lags: 2 });
  for (const regressors of [x, z])
    expect(regressors[5].slice(0, 4)).toEqual([...y[4], ...y[3]]);
  const turning = exampleModel({ responses: 4, rank: 2, concentration: 20 });
  const { path } = stiefel.simulateFrameSeries(turning, {
    times: 1000,
    fixedSpan: true,
  });
  near(stiefel.projectorDistance(path[999], turning.start), 0, 1e-10);
  // Each turn is Langevin on O(2), with a sd under 0.25 in each entry.
  const [h] = stiefel.langevinConstant({ rows: 2, d: [20, 20] }).gradient;
  near(
    meanMatrix(path.slice(1).map((frame, t) => cross(path[t], frame))),
    [h, 0, 0, h],
    0.025,
  );
});

test("Newton steps reach the mode when the data far outweigh D", async () => {
  const model = {
    ...exampleModel({
      model: 2,
      responses: 3,
      regressors: 5,
      rank: 2,
      concentration: 2,
    }),
  };
  const series = stiefel.simulateFrameSeries(model, { times: 10 });
  // j |H| / D is about 1e6, so plain steps would need millions.
  for (const rows of [series.x, series.y])
    rows.forEach((row, t) => (rows[t] = row.map((x) => 300 * x)));
  const fit = await stiefel.filterFrames(series, { engine, ...model });
  expect(fit.warnings).toEqual([]);
  for (const { mode, h, j, c } of fit.series[0].steps) {
    const gradient = plus(c, product(j, mode, h), 2);
    near(
      gradient,
      product(mode, transpose(cross(mode, gradient))),
      1e-9 * normOf(c),
    );
  }
});
