// The MACS CD4 data against independent f64 calculations, at the tolerances stored with them.
import { describe, expect, it } from "vitest";
import { readCurves } from "../../../src/io/read-curves.js";
import {
  fitSparseCurves,
  predictSparseCurves,
  simulateSparseCurves,
  sparseCurveErrors,
} from "../../../src/entries/sparse.js";
import { trapezoid } from "../../../src/numerics/quadrature.js";
import { median, range } from "../../../src/numerics/summaries.js";
import { warpstatJson } from "../../support/cli.js";
import { cpu, cpu64, gpu } from "../../support/engines.js";
import { reference, shared } from "../../support/reference.js";

const file = shared("data/cd4-macs/curves.csv");
const men = await readCurves(file);
const { grid, paperGammas, unpenalised, leaveOneCurveOut } = reference(
  "soap/cd4-sequential.json",
);
const fit = (options) =>
  fitSparseCurves(men, {
    engine: cpu,
    domain: [0, 6],
    at: grid,
    penalty: paperGammas.gamma,
    ...options,
  });
const gap = (a, b) => Math.max(...a.map((x, k) => Math.abs(x - b[k])));
const ratioGap = (a, b) => Math.max(...a.map((x, k) => Math.abs(x / b[k] - 1)));

describe("CD4", () => {
  it.each([
    ["f32", cpu, paperGammas],
    ["f64", cpu64, paperGammas],
    ["f32, unpenalised", cpu, unpenalised],
  ])(
    "has the components and AIC in %s",
    async (_, engine, { gamma, components }) => {
      const found = await fit({
        engine,
        penalty: gamma,
        components: gamma.length,
      });
      components.forEach(({ psi, sigma2, aic }, m) => {
        expect(gap(found.components[m].values, psi)).toBeLessThan(2e-3);
        expect(found.selection[m].noiseVariance / sigma2).toBeCloseTo(1, 4);
        expect(found.selection[m].aic).toBeCloseTo(aic, 0);
      });
    },
  );

  it("has the authors' shapes, and psi_2 changes sign at 2.60", async () => {
    const found = await fit({ components: 3 });
    const inner = (a, b) =>
      trapezoid(
        grid,
        a.map((x, k) => x * b[k]),
      );
    reference("soap/cd4-authors.json").psi.forEach((psi, m) => {
      const ours = found.components[m].values;
      expect(
        Math.abs(inner(ours, psi)) /
          Math.sqrt(inner(ours, ours) * inner(psi, psi)),
      ).toBeGreaterThan(0.97);
    });
    const near = await fit({ components: 2, at: [2.59, 2.61] });
    expect(near.components[1].values.map(Math.sign)).toEqual([1, -1]);
  });

  it("picks two components from the command line", () => {
    const result = warpstatJson([
      "sparse",
      "curves",
      file,
      ..."--domain 0..6 --basis 10 --penalty 1e4,1e2,1e4,1e2,1e4".split(" "),
    ]);
    expect(result.selection.map(({ chosen }) => chosen)).toEqual([
      false,
      true,
      false,
      false,
      false,
    ]);
    expect(result.noiseVariance).toBeCloseTo(19.788, 2);
  });

  it("cross-validates the first penalty", async () => {
    const found = await fit({
      components: 1,
      penalty: "auto",
      criterion: "paper",
      penaltyGrid: leaveOneCurveOut.gamma,
    });
    expect(
      gap(
        found.crossValidation.map(({ error }) => error),
        leaveOneCurveOut.component1,
      ),
    ).toBeLessThan(1);
    expect(found.components[0].penalty).toBe(100);
  });

  it("has the exact posteriors and bootstrap spread", async () => {
    const normal = await fit({ components: 2 });
    const kernel = await fit({ components: 2, prior: "kernel", draws: 80 });
    for (const { id, normalPrior, kernelPrior } of reference(
      "soap/cd4-posterior.json",
    ).subjects) {
      const man = men.filter((curve) => curve.id === String(id));
      const [exact] = (
        await predictSparseCurves(normal, man, {
          engine: cpu,
          at: grid,
          band: "plug-in",
          bootstrap: 1000,
        })
      ).subjects;
      expect(gap(exact.scores, normalPrior.mean)).toBeLessThan(1e-3);
      expect(gap(exact.fitted, normalPrior.curve)).toBeLessThan(1e-3);
      expect(
        gap(
          exact.high.map((y, k) => (y - exact.fitted[k]) / 1.959964),
          normalPrior.posteriorCurveSd,
        ),
      ).toBeLessThan(1e-3);
      expect(
        ratioGap(exact.bootstrapSd, normalPrior.bootstrapCurveSd),
      ).toBeLessThan(0.1);
      const [sampled] = (
        await predictSparseCurves(kernel, man, { engine: cpu, draws: 8000 })
      ).subjects;
      expect(sampled.ess).toBeGreaterThan(2000);
      sampled.scores.forEach((a, m) =>
        expect(Math.abs(a - kernelPrior.mean[m])).toBeLessThan(
          0.1 * kernelPrior.sd[m],
        ),
      );
      expect(ratioGap(sampled.scoreSd, kernelPrior.sd)).toBeLessThan(0.1);
    }
  });

  it("predicts the last visits", async () => {
    const { lastVisit } = await fit({
      components: 3,
      holdout: true,
      prior: "normal",
    });
    expect(lastVisit.subjects).toBe(223);
    expect(
      gap(
        lastVisit.byComponents.map(({ error }) => error),
        [81.43, 49.47, 44.46],
      ),
    ).toBeLessThan(0.1);
    expect(lastVisit.carriedForward).toBeCloseTo(52.479, 2);
  });

  it("forecasts better than carrying forward with every choice automatic", async () => {
    const { lastVisit } = await fitSparseCurves(men, {
      engine: cpu,
      holdout: true,
      folds: 5,
    });
    expect(lastVisit.error).toBeLessThan(lastVisit.carriedForward);
  });

  it("is the same on both back ends", async () => {
    const [a, b] = [
      await fit({ components: 2, engine: gpu }),
      await fit({ components: 2, engine: cpu64 }),
    ];
    expect(a.run.backend).toBe("gpu");
    expect(gap(a.components[1].values, b.components[1].values)).toBeLessThan(
      1e-4,
    );
    expect(
      gap(
        a.subjects.flatMap((s) => s.high),
        b.subjects.flatMap((s) => s.high),
      ),
    ).toBeLessThan(1e-2);
  });
});

it.each([0, 1, 2, 3, 4])(
  "has the median errors of simulation I, row %i",
  async (row) => {
    const {
      n,
      pointsPerCurve,
      scores,
      gamma,
      median: expected,
    } = reference("soap/simulation.json").rows[row];
    const errors = [];
    for (const seed of range(30)) {
      const curves = simulateSparseCurves({
        subjects: n,
        points: pointsPerCurve,
        scores,
        seed,
      });
      const found = await fitSparseCurves(curves, {
        engine: cpu,
        domain: [0, 364],
        components: 2,
        penalty: gamma,
        prior: "normal",
        at: [0],
      });
      const { imse, impe } = sparseCurveErrors(found, curves);
      errors.push([...imse, impe]);
    }
    [expected[0], expected[1], expected[3]].forEach((value, k) =>
      expect(median(errors.map((one) => one[k]))).toBeLessThan(
        (n === 30 ? 1.6 : 1.3) * value,
      ),
    );
  },
);
