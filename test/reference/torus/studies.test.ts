import { expect, it } from "vitest";
import * as torus from "../../../src/entries/torus.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { cpu as engine } from "../../support/engines.js";
import { reference } from "../../support/reference.js";

/** The replicates are fitted together, as groups. */
const stacked = (samples) =>
  samples.flatMap(({ rows }, g) => rows.map((row) => ({ ...row, g })));

it.each([
  [1, 4],
  [2, 4],
  [5, 4],
  [2, 2],
])(
  "repeats the wrapped normal study at p = %d, sd = pi/%d",
  async (p, parts) => {
    const wanted = reference("wrapped-normal/monte-carlo.json").rows.find(
      (row) => row.p === p && row.n === 100 && row.sigma === `pi/${parts}`,
    );
    const samples = range(500).map((seed) =>
      torus.simulateWrappedNormal({ dimension: p, sd: Math.PI / parts, seed }),
    );
    for (const method of ["em", "cem"]) {
      const { groups } = await torus.fitWrappedNormal(stacked(samples), {
        engine,
        method,
        group: "g",
        windings: wanted.J,
        maxIterations: 500,
      });
      const errors = await Promise.all(
        groups.map((fit, g) =>
          torus.wrappedNormalErrors(samples[g].rows, fit, samples[g].truth, {
            engine,
          }),
        ),
      );
      const variances = groups.map(({ covariance }) =>
        mean(covariance.map((row, j) => row[j])),
      );
      const columns = [
        ...["lambda", "angleSeparation", "delta"].map((key) =>
          errors.map((each) => each[key]),
        ),
        variances,
      ];
      // 4 standard errors, as stored.
      columns.forEach((values, k) =>
        expect(mean(values), `${method} ${k}`).toBeNear(
          wanted[method].mean[k],
          { abs: (4 * wanted[method].sd[k]) / Math.sqrt(500) },
        ),
      );
    }
  },
);

it("repeats the study of torus PCA", async () => {
  const rows = [];
  for (const seed of range(100)) {
    const sample = torus.simulateTorusPca({ seed });
    const [fit, plain] = await Promise.all(
      [false, true].map((plain) =>
        torus.fitTorusPca(sample.rows, {
          engine,
          components: 2,
          windings: 1,
          plain,
        }),
      ),
    );
    const degrees = (x) =>
      torus.torusPcaErrors(x, sample.truth).subspaceDegrees;
    rows.push([
      degrees(fit),
      fit.mse,
      degrees(plain),
      plain.mse,
      +(fit.selection.chosen.type2 === 2),
    ]);
  }
  const [angle, mse, plainAngle, plainMse, correct] = range(5).map((k) =>
    mean(rows.map((row) => row[k])),
  );
  const wanted = reference("torus-ppca/monte-carlo.json").rows.find(
    ({ n, sigma }) => n === 500 && sigma === "pi/8",
  );
  expect(angle).toBeNear(1.37, { abs: 0.2 });
  for (const [key, found] of Object.entries({
    wrappedMSE: mse,
    plainAngleDegrees: plainAngle,
    plainWrappedMSE: plainMse,
  }))
    expect(found, key).toBeNear(wanted.mean[key], {
      abs: (4 * wanted.sd[key]) / 10,
    });
  expect(correct).toBeGreaterThanOrEqual(0.82);
});
