import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import * as torus from "../../../src/entries/torus.js";
import {
  closedForm,
  covarianceOf,
  emStep,
} from "../../../src/methods/torus/ppca.js";
import { eigenOf, scatterOf } from "../../../src/numerics/row-matrices.js";
import { near } from "../../support/angles.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { cpu64, gpu } from "../../support/engines.js";

const engine = cpu64;
const wide = torus.simulateWrappedNormal({ count: 150, dimension: 3, sd: 1.5 });
const { rows } = torus.simulateTorusPca({ count: 150 });
const expectRising = ({ trace }) =>
  trace
    .slice(1)
    .forEach((x, k) => expect(x).toBeGreaterThanOrEqual(trace[k] - 1e-8));

it("draws correlations of the condition number asked for", () => {
  const { values } = eigenOf(wide.truth.covariance);
  expect(values[0] / values[2]).toBeNear(20, { rel: 1e-6 });
});

it("never lowers a likelihood, and EM meets the direct maximum", async () => {
  const [em, cem, direct] = await Promise.all(
    ["em", "cem", "direct"].map((method) =>
      torus.fitWrappedNormal(wide.rows, { engine, method }),
    ),
  );
  [em, cem, await torus.fitTorusPca(rows, { engine })].forEach(expectRising);
  expect(direct.covariance.flat()).toBeNear(em.covariance.flat(), {
    abs: 1e-5,
  });
  const { unwrapped, winding } = cem.rows[0];
  expect(unwrapped.map((x, j) => x - 2 * Math.PI * winding[j])).toBeNear(
    wide.rows[0],
    { abs: 1e-12 },
  );
});

it.each([
  ["fit", torus.fitWrappedNormal, wide.rows],
  ["pca", torus.fitTorusPca, rows],
])("gives the same %s on both back ends", async (_, fit, data) => {
  const [first, second] = await Promise.all(
    [engine, gpu].map((engine) => fit(data, { engine, windings: 1 })),
  );
  expect([...second.mean, second.logLik]).toBeNear(
    [...first.mean, first.logLik],
    { abs: 1e-3 },
  );
});

it("has the identities of torus PCA", async () => {
  const fit = await torus.fitTorusPca(rows, { engine, components: 2 });
  const shifted = await torus.fitTorusPca(
    rows.map(([a, ...rest]) => [a - 2, ...rest]),
    { engine, components: 2, solver: "em" },
  );
  expect(shifted.loadings.flat()).toBeNear(fit.loadings.flat(), { abs: 1e-7 });
  const moved = [fit.mean[0] - 2, ...fit.mean.slice(1)];
  expect(near(shifted.mean, moved)).toBeNear(moved, { abs: 1e-9 });
  const again = await torus.scoreTorusPca(fit, rows.slice(0, 3), { engine });
  expect(again.rows[2].scores).toBeNear(fit.rows[2].scores, { abs: 1e-9 });

  const whole = await torus.fitTorusPca(rows, {
    engine,
    components: 4,
    windings: 1,
  });
  const free = await torus.fitWrappedNormal(rows, {
    engine,
    method: "cem",
    windings: 1,
  });
  expect(covarianceOf(whole).flat()).toBeNear(free.covariance.flat(), {
    abs: 1e-9,
  });

  const tight = rows.map((row) => row.map((x) => 3 + Math.sin(x) / 5));
  const ordinary = closedForm(scatterOf(tight), 2);
  expect(
    (await torus.fitTorusPca(tight, { engine, components: 2 })).loadings.flat(),
  ).toBeNear(ordinary.loadings.flat(), { abs: 1e-9 });
  expect(covarianceOf(emStep(scatterOf(tight), ordinary)).flat()).toBeNear(
    covarianceOf(ordinary).flat(),
    { abs: 1e-12 },
  );
});

it("answers in degrees, across the seam, and for each group", async () => {
  const a = [350, 355, 2, 358, 9, 4, 352];
  const fit = await torus.fitWrappedNormal(
    { a, g: [..."xxxxxxy"] },
    { engine, unit: "degrees", group: "g" },
  );
  expect([fit.mean[0], fit.covariance[0][0]]).toBeNear(
    [360 - 10 / 7, 294 / 7 - 100 / 49],
    { abs: 1e-6 },
  );
  expect(fit.meanLow[0]).toBeGreaterThan(fit.meanHigh[0]);
  expect(fit.groups.map(({ status }) => status)).toEqual(["ok", "singular"]);
});

it("says what is wrong with the data", async () => {
  await expect(torus.fitWrappedNormal([10, 200, 30])).rejects.toThrow(
    /look like degrees/,
  );
  await expect(
    torus.fitWrappedNormal({ a: [1, 2, 3, 2], b: [1, 1, 1, 1] }),
  ).rejects.toThrow(/column b is constant/);
  const flat = torus.simulateWrappedNormal({ dimension: 1, sd: 10 }).rows;
  expect(
    (
      await torus.fitWrappedNormal(flat, { engine, maxIterations: 50 })
    ).warnings.join(),
  ).toMatch(/too near uniform/);
});

it.each(["fit", "pca"])("runs torus %s, with a report", (verb) => {
  const cwd = scratch();
  warpstat("simulate torus-pca --count 100 --out a.csv", { cwd });
  expect(
    warpstatJson(`torus ${verb} a.csv --angles a1,a2,a3 --report r.html`, {
      cwd,
    }).mean,
  ).toHaveLength(3);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toMatch(/Ramachandran/);
});
