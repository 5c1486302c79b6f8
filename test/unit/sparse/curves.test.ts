import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  fitSparseCurves,
  predictSparseCurves,
  simulateSparseCurves,
  sparseCurveErrors,
} from "../../../src/entries/sparse.js";
import { Basis } from "../../../src/methods/sparse/curves/basis.js";
import { minimiseOnSphere } from "../../../src/methods/sparse/curves/sphere.js";
import {
  identity,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { BACKENDS, cpu, cpu64 } from "../../support/engines.js";

const curves = simulateSparseCurves({
  subjects: 60,
  points: [5, 9],
  noise: 0.2,
});
const fit = (options, data = curves) =>
  fitSparseCurves(data, {
    engine: cpu,
    domain: [0, 364],
    components: 2,
    penalty: 1e5,
    ...options,
  });
const gap = (a, b) => Math.max(...a.map((x, k) => Math.abs(x - b[k])));

describe("components", () => {
  it.each(["spline", "fourier"])(
    "are orthonormal in a %s basis, and the loss never rises",
    async (basisKind) => {
      const found = await fit({ basisKind, components: 3, engine: cpu64 });
      const { basis, coefficients } = found.model;
      const inner = product(
        coefficients,
        new Basis(basis).gram(0),
        transpose(coefficients),
      );
      expect(gap(inner.flat(), identity(3).flat())).toBeLessThan(1e-10);
      for (const { losses } of found.components)
        losses
          .slice(1)
          .forEach((loss, k) =>
            expect(loss).toBeLessThan(losses[k] * (1 + 1e-10)),
          );
      // The wrong component would give about 2.
      expect(Math.max(...sparseCurveErrors(found, curves).imse)).toBeLessThan(
        0.15,
      );
    },
  );

  it.each(BACKENDS)(
    "are orthonormal to rounding on $name",
    async ({ engine }) => {
      const { basis, coefficients } = (await fit({ engine, maxIterations: 5 }))
        .model;
      const inner = product(
        coefficients,
        new Basis(basis).gram(0),
        transpose(coefficients),
      );
      // The constraints are met on the host, so f32 sums do not blur them.
      expect(gap(inner.flat(), identity(2).flat())).toBeLessThan(1e-10);
    },
  );

  it("keep their shape when the values are scaled", async () => {
    const scaled = curves.map((curve) => ({
      ...curve,
      value: curve.value.map((y) => 1e6 * y),
    }));
    const [a, b] = [
      await fit({ penalty: 0 }),
      await fit({ penalty: 0 }, scaled),
    ];
    expect(gap(a.components[1].values, b.components[1].values)).toBeLessThan(
      1e-5,
    );
    expect(
      gap(
        a.components[0].scores,
        b.components[0].scores.map((x) => x / 1e6),
      ),
    ).toBeLessThan(1e-3);
  });

  it("get automatic choices that ignore units and the order of subjects", async () => {
    const options = { penalty: "auto", folds: 5, domain: undefined };
    const years = curves.map((curve) => ({
      ...curve,
      t: curve.t.map((t) => 2000 + t / 1000),
    }));
    const [a, b] = [await fit(options), await fit(options, years.reverse())];
    expect(a.crossValidation).toHaveLength(12);
    expect(gap(a.mean, b.mean)).toBeLessThan(1e-3);
  });

  it("lose nothing by further starts", async () => {
    const loss = async (starts) =>
      (await fit({ starts, components: 1 })).components[0].losses.at(-1);
    expect(await loss(4)).toBeLessThanOrEqual(await loss(1));
  });

  it("solve the penalised step where g misses the least eigenvector", () => {
    const { v, lambda } = minimiseOnSphere([3, 0, 0, 1], [1, 0]);
    expect(
      gap([v[0], Math.abs(v[1]), lambda], [0.5, Math.sqrt(0.75), -1]),
    ).toBeLessThan(1e-9);
  });
});

describe.each(BACKENDS)("on $name", ({ engine }) => {
  it("samples a gamma posterior as quadrature gives it", async () => {
    // One constant component, and a gamma prior of shape 4 and scale 1.
    const model = {
      kind: "sparse curves",
      formatVersion: 1,
      basis: { kind: "spline", size: 4, domain: [0, 1] },
      coefficients: [[1, 1, 1, 1]],
      priors: [{ kind: "gamma", centre: 4, scale: 2, skewness: 1 }],
      noiseVariance: 4,
    };
    const a = range(4000).map((k) => k / 200);
    const density = a.map((x) => x ** 3 * Math.exp(-x - (x + 1) ** 2 / 8));
    const moment = (p) =>
      sum(a.map((x, k) => x ** p * density[k])) / sum(density);
    const sd = Math.sqrt(moment(2) - moment(1) ** 2);
    const [found] = (
      await predictSparseCurves(model, [{ t: [0.5], value: [-1] }], { engine })
    ).subjects;
    expect(Math.abs(found.scores[0] - moment(1))).toBeLessThan(
      (4 * sd) / Math.sqrt(found.ess),
    );
    expect(found.scoreSd[0] / sd).toBeCloseTo(1, 1);
  });
});

describe("predictions", () => {
  it("narrow from no point to one to many", async () => {
    const found = await fit({}, [
      ...curves,
      { id: "once", t: [100], value: [2] },
    ]);
    const { subjects } = await predictSparseCurves(
      found,
      [{ id: "never", t: [], value: [] }],
      { engine: cpu },
    );
    const sds = [subjects[0], found.subjects.at(-1), found.subjects[0]].map(
      ({ scoreSd }) => scoreSd[0],
    );
    expect(sds[0]).toBeCloseTo(found.model.priors[0].scale, 4);
    expect(sds[1]).toBeLessThan(sds[0]);
    expect(sds[2]).toBeLessThan(sds[1]);
  });

  it("say which bootstrap ran, and refits spread about as far", async () => {
    const spread = async (refit) => {
      const found = await fit({ bootstrap: 30, refit, at: [50, 180] });
      expect(found.bootstrap).toEqual({ replicates: 30, refit });
      return sum(found.subjects.flatMap(({ bootstrapSd }) => bootstrapSd));
    };
    const ratio = (await spread(true)) / (await spread(false));
    expect(ratio).toBeGreaterThan(0.8);
    expect(ratio).toBeLessThan(1.5);
  });

  it("take a robust prior when scores are wild", async () => {
    const found = await fit({ components: 1 }, [
      ...curves,
      { id: "wild", t: [100], value: [1e3] },
    ]);
    expect(found.model.priors[0].kind).toBe("robust");
    expect(found.warnings.join()).toMatch(/Component 1 has wild scores/);
  });
});

it.each([
  [{ domain: [0, 100] }, curves, /Subject 1 has the time .* wider domain/],
  [{ at: [400] }, curves, /Option at has the time 400/],
  [
    { basis: 8 },
    range(9).map((i) => ({ t: [1, 2, 3, 4, 5], value: [i, 1, 2, 1, 2] })),
    /Set basis to 5 or less/,
  ],
  [
    { penalty: 0, domain: [0, 2000] },
    curves,
    /penalty above 0, a smaller basis/,
  ],
  [{ components: 5, basis: 4 }, curves, /Lower components or raise basis/],
  [{ refit: true }, curves, /refit needs bootstrap/],
  [{}, range(20).map((i) => ({ t: [i], value: [i] })), /two or more times/],
])("refuses %j and says what to change", (options, data, message) =>
  expect(fit(options, data)).rejects.toThrow(message),
);

it("saves a fit, predicts from it, and refuses a damaged one", () => {
  const cwd = scratch();
  warpstat("simulate sparse-curves --subjects 40 --out v.csv", { cwd });
  const made = warpstatJson(
    "sparse curves v.csv --penalty 1e6 --components 2 --at 100,200 --out fit.json --report r.html",
    { cwd },
  );
  const again = warpstatJson("sparse curves v.csv --load fit.json --at 200", {
    cwd,
  });
  expect(again.subjects[3].fitted[0]).toBe(made.subjects[3].fitted[1]);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toContain("95% full band");
  writeFileSync(
    join(cwd, "bad.json"),
    JSON.stringify({ ...made.model, priors: [] }),
  );
  const { status, stderr } = warpstat("sparse curves v.csv --load bad.json", {
    cwd,
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/bad.json is damaged in its field priors/),
  ]);
});
