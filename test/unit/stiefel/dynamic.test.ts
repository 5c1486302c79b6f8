import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { cpu as engine } from "../../support/engines.js";
import { cross, timesDiagonal } from "../../../src/methods/stiefel/geometry.js";
import { pooled } from "../../../src/numerics/convergence.js";
import {
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { mean, standardDeviation } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/stiefel/support.js";
import { isFrame } from "./support.js";

const { rows, groups } = await stiefel.simulateSpiked({
  design: "dynamic",
  variables: 5,
  times: 4,
  spikes: [30, 8],
});
const options = {
  engine,
  periods: groups,
  rank: 2,
  betas: true,
  chains: 2,
  warmup: 100,
  draws: 60,
  maxDepth: 5,
};
const fit = await stiefel.fitDynamicCovariance(rows, { ...options, at: ["3"] });
const frameAt = (t, draw) =>
  matrixOf(5, 2, (i, j) => fit.draws[`u[${t},${i + 1},${j + 1}]`][1][draw]);

test("each draw is a path of frames with aligned signs, and gives a covariance", () => {
  for (const draw of [0, 59]) {
    const u = frameAt(3, draw);
    isFrame(u, 1e-5);
    const cosines = cross(frameAt(2, draw), u);
    expect(Math.min(cosines[0][0], cosines[1][1])).toBeGreaterThan(0);
    const value = (name) => fit.draws[name][1][draw];
    const spikes = product(
      timesDiagonal(u, [value("lambda[3,1]"), value("lambda[3,2]")]),
      transpose(u),
    );
    near(
      [value("covariance[3,4,2]"), value("covariance[3,5,5]")],
      [spikes[3][1], spikes[4][4] + value("sigma2[3]")],
      1e-10,
    );
  }
  expect(fit.periods.map(({ covariance }) => covariance?.mean.length)).toEqual([
    undefined,
    undefined,
    5,
    undefined,
  ]);
});

test("moments kept on the device are those of the draws", async () => {
  const lean = await stiefel.fitDynamicCovariance(rows, {
    ...options,
    bands: "normal",
  });
  expect(lean.draws["u[1,1,1]"]).toBeUndefined();
  const [one, two] = [fit, lean].map(({ periods }) => periods[3]);
  near(two.loadings.mean, one.loadings.mean, 1e-5);
  near(mean(two.betas.map((band) => band.mean)), 1, 1e-3);
  near(
    two.loadings.high[4][1] - two.loadings.mean[4][1],
    1.959964 * standardDeviation(pooled(fit.draws["u[4,5,2]"])),
    1e-5,
  );
});

test("a covariance is refused for an unknown period, or without draws", async () => {
  await expect(
    stiefel.fitDynamicCovariance(rows, { ...options, at: ["9"] }),
  ).rejects.toThrow(/periods 1, 2, 3.*not 9/);
  await expect(
    stiefel.fitDynamicCovariance(rows, {
      ...options,
      at: ["1"],
      bands: "normal",
    }),
  ).rejects.toThrow(/needs the draws/);
});
