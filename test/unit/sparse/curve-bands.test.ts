import { describe, expect, it } from "vitest";
import {
  fitSparseCurves,
  predictSparseCurves,
  simulateSparseCurves,
  trueSparseCurve,
} from "../../../src/entries/sparse.js";
import { Basis } from "../../../src/methods/sparse/curves/basis.js";
import {
  identity,
  inverseOf,
  logDeterminant,
  product,
  times,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { dot, mean, sum } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu } from "../../support/engines.js";

// Some subjects have more points than the basis has functions.
const curves = simulateSparseCurves({
  subjects: 80,
  points: [2, 16],
  noise: 0.3,
});
const at = [0, 100, 364];
const fit = (options) =>
  fitSparseCurves(curves, {
    engine: cpu,
    domain: [0, 364],
    components: 2,
    penalty: 1e5,
    at,
    ...options,
  });
const rowsAt = ({ basis }, functions, t) =>
  transpose(new Basis(basis).curves(functions, t));
const plus = (matrix, diagonal) =>
  matrix.map((row, j) => row.with(j, row[j] + diagonal));

describe("the full band", () => {
  it.each(["spline", "fourier"])(
    "is the dense formula in a %s basis",
    async (basisKind) => {
      const { model, subjects } = await fit({ basisKind });
      const { mean, covariance, noiseVariance } = model.law;
      const all = identity(mean.length);
      for (const { t, value, fitted, high } of subjects) {
        const B = rowsAt(model, all, t);
        const inverse = inverseOf(
          plus(product(B, covariance, transpose(B)), noiseVariance),
        );
        const centred = value.map((y, j) => y - dot(B[j], mean));
        rowsAt(model, all, at).forEach((b, k) => {
          const cross = times(B, times(covariance, b));
          const gain = times(inverse, cross);
          const bias = dot(b, mean) + dot(gain, centred) - fitted[k];
          const variance = dot(b, times(covariance, b)) - dot(gain, cross);
          expect((high[k] - fitted[k]) / 1.959964).toBeCloseTo(
            Math.sqrt(variance + bias ** 2),
            5,
          );
        });
      }
    },
  );

  it("finds the noise, even when a component is missing", async () => {
    const { model, noiseVariance } = await fit({ components: 1 });
    // Three standard errors, with about 500 degrees of freedom.
    expect(Math.abs(model.law.noiseVariance / 0.09 - 1)).toBeLessThan(0.19);
    expect(noiseVariance).toBeGreaterThan(0.2);
  });

  it("survives JSON, and gives way to the plug-in band on request", async () => {
    const found = await fit({});
    const model = JSON.parse(JSON.stringify(found.model));
    const again = (band) =>
      predictSparseCurves(model, curves.slice(0, 1), { engine: cpu, at, band });
    expect((await again()).subjects[0].low).toEqual(found.subjects[0].low);
    expect((await again("plug-in")).warnings.join()).toMatch(/Plug-in bands/);
    model.law.covariance.pop();
    await expect(again()).rejects.toThrow(/field law/);
  });
});

it.each(BACKENDS)(
  "has the deviance of the normal density on $name",
  async ({ engine }) => {
    const { model, selection } = await fit({ engine, maxIterations: 5 });
    const expected = curves.map(({ t, value }) => {
      const psi = rowsAt(model, model.coefficients, t);
      const scaled = psi.map((row) =>
        row.map((x, m) => x * model.priors[m].scale),
      );
      const V = plus(product(scaled, transpose(scaled)), model.noiseVariance);
      const centres = model.priors.map(({ centre }) => centre);
      const r = psi.map((row, j) => value[j] - dot(row, centres));
      return (
        t.length * Math.log(2 * Math.PI) +
        logDeterminant(V) +
        dot(r, times(inverseOf(V), r))
      );
    });
    expect(selection[1].deviance / sum(expected)).toBeCloseTo(1, 5);
  },
);

it("leaves residuals orthogonal to every component when scores are joint", async () => {
  const { model, components, noiseVariance } = await fit({ joint: true });
  expect(noiseVariance).toBeLessThan((await fit({})).noiseVariance);
  curves.forEach(({ t, value }, i) => {
    if (t.length <= 2) return;
    const psi = rowsAt(model, model.coefficients, t);
    const fitted = times(
      psi,
      components.map(({ scores }) => scores[i]),
    );
    for (const x of times(
      transpose(psi),
      value.map((y, j) => y - fitted[j]),
    ))
      expect(x).toBeCloseTo(0, 9);
  });
});

it("warns that noise defeats the components, and the law does better", async () => {
  const visits = simulateSparseCurves({ subjects: 150, noise: 6 });
  const fit = await fitSparseCurves(visits, { components: 2, penalty: 1e5 });
  const byLaw = await predictSparseCurves(fit, visits, { predictor: "law" });
  const errorOf = ({ subjects, at }) =>
    mean(
      subjects.flatMap(({ fitted }, i) =>
        trueSparseCurve(visits[i], at).map((y, k) => (y - fitted[k]) ** 2),
      ),
    );
  expect(fit.warnings.join()).toMatch(/predictor law/);
  expect(errorOf(byLaw)).toBeLessThan(errorOf(fit) / 2);
});
