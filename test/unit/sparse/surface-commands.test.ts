import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import {
  bestSeparableCovariance,
  blackScholesPrice,
  evaluateSurfaces,
  fitSparseSurfaces,
  presmoothSurfaces,
  simulateSurfaces,
  smoothFullCovariance,
} from "../../../src/entries/sparse.js";
import { inverseOf, times } from "../../../src/numerics/row-matrices.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import {
  fullCovarianceReport,
  presmoothedReport,
  separableReport,
} from "../../../src/report/sparse/baselines.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { BACKENDS, cpu64 as engine } from "../../support/engines.js";
import { gap } from "../../support/surfaces.js";

const design = { covariance: "brownian", grid: [6, 8], observed: 0.25 };
const surfaces = simulateSurfaces({ ...design, subjects: 40 });

it.each(BACKENDS)(
  "fits planes under a Gaussian kernel on $name",
  async ({ engine }) => {
    const options = {
      engine,
      bandwidth: 3,
      bootstrap: 0,
      meanBandwidth: [2, 1.5],
    };
    const { mean, grid } = await fitSparseSurfaces(surfaces, {
      ...options,
      meanKernel: "gaussian",
    });
    // Weighted least squares on the points themselves, at one cell.
    const points = surfaces.flatMap(({ t, s, value }) =>
      Array.from(value, (y, m) => {
        const x = [
          1,
          (t[m] - grid.t.centres[1]) / 2,
          (s[m] - grid.s.centres[5]) / 1.5,
        ];
        return { x, y, w: Math.exp(-(x[1] ** 2 + x[2] ** 2) / 2) };
      }),
    );
    const total = (term) => sum(points.map((p) => p.w * term(p)));
    const [expected] = times(
      inverseOf(
        range(3).map((k) => range(3).map((l) => total(({ x }) => x[k] * x[l]))),
      ),
      range(3).map((k) => total(({ x, y }) => x[k] * y)),
    );
    expect(mean[1][5]).toBeCloseTo(expected, 6);
  },
);

it("scores the 4D smoother beside the separable fit", async () => {
  const { evaluation } = await evaluateSurfaces(
    simulateSurfaces({ ...design, subjects: 300 }),
    { engine, baseline: "4d", folds: 2 },
  );
  // Both covariances are right for this design, so both beat the mean by about as much.
  for (const { rmse, rmse4d, rmseMean } of evaluation) {
    expect(rmse4d).toBeLessThan(rmseMean);
    expect(Math.abs(rmse4d / rmse - 1)).toBeLessThan(0.1);
  }
});

it("has figures for every baseline", async () => {
  const whole = simulateSurfaces({ ...design, observed: 1, subjects: 9 });
  const reports = [
    presmoothedReport(await presmoothSurfaces(surfaces, { engine })),
    fullCovarianceReport(await smoothFullCovariance(surfaces, { engine })),
    separableReport(await bestSeparableCovariance(whole, { engine })),
  ];
  expect(
    reports.map(
      ({ sections }) => sections.flatMap((one) => one.figures).length,
    ),
  ).toEqual([4, 4, 4]);
});

it("fits call prices as their log volatilities", async () => {
  const rate = 0.02;
  const quotes = surfaces.map(({ id, t, s, value }) => ({
    id,
    t: t.map((x) => x / 4),
    s: s.map((x) => 0.8 + x / 20),
    value: value.map((y) => y - 1.2),
  }));
  const rows = quotes.flatMap(({ id, t, s, value }) =>
    Array.from(value, (y, m) => [
      id,
      t[m],
      s[m],
      blackScholesPrice({ maturity: t[m], moneyness: s[m], rate }, Math.exp(y)),
    ]),
  );
  const cwd = scratch();
  writeFileSync(join(cwd, "calls.csv"), ["id,t,s,value", ...rows].join("\n"));
  const found = warpstatJson(
    `sparse surfaces calls.csv --call-prices ${rate} --bandwidth 3 --bootstrap 0 --precision f64`,
    { cwd },
  );
  const expected = await fitSparseSurfaces(quotes, {
    engine,
    bandwidth: 3,
    bootstrap: 0,
  });
  expect(gap(found.mean, expected.mean)).toBeLessThan(1e-7);
  expect(gap(found.covarianceS, expected.covarianceS)).toBeLessThan(1e-6);
});

it("saves a fit from the command line, and predicts from it", () => {
  const cwd = scratch({ "new.csv": "id,t,s,value\nx,2.2,3.9,0.3\n" });
  warpstat("simulate surfaces --grid 6,8 --observed 0.3 --out s.csv", { cwd });
  warpstat("sparse surfaces s.csv --out fit.json", { cwd });
  const saved = JSON.parse(readFileSync(join(cwd, "fit.json"), "utf8"));
  expect(saved.formatVersion).toBe(1);
  const { band, predictions } = warpstatJson(
    "sparse surfaces new.csv --load fit.json",
    { cwd },
  );
  expect(band).toBe("bootstrap");
  // The prediction moves from the mean towards the one point.
  expect(predictions[0].fit[1][3]).toBeGreaterThan(saved.mean[1][3]);
  expect(predictions[0].fit[1][3]).toBeLessThan(0.3);
});
