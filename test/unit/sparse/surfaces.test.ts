import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  bestSeparableCovariance,
  presmoothSurfaces,
} from "../../../src/methods/sparse/surfaces/baselines.js";
import {
  blackScholesPrice,
  impliedVolatility,
} from "../../../src/methods/sparse/surfaces/black-scholes.js";
import { fitSparseSurfaces } from "../../../src/methods/sparse/surfaces/fit.js";
import {
  conditionalSurfaceCovariance,
  predictSurfaces,
} from "../../../src/methods/sparse/surfaces/predict.js";
import {
  productsOf,
  simulateSurfaces,
} from "../../../src/methods/sparse/surfaces/simulate.js";
import { smoothFullCovariance } from "../../../src/methods/sparse/surfaces/smoother-4d.js";
import {
  eigenOf,
  inverseOf,
  matrixOf,
  product,
  times,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { dot, range } from "../../../src/numerics/summaries.js";
import { cpu32, cpu64 as engine, gpu } from "../../support/engines.js";
import { gap } from "../../support/surfaces.js";

const design = {
  covariance: "brownian",
  grid: [6, 8],
  subjects: 40,
  observed: 0.25,
};
const surfaces = simulateSurfaces(design);
const plain = { engine, bandwidth: 3, center: false, bootstrap: 0 };
const scaled = (a, c) => a.map((row) => row.map((x) => c * x));

/** The intercept of (2.4) or (A.8), from a list of { at, value, weight }. */
function localPlane(points, centre, h) {
  const x = points.map(({ at }) => [
    1,
    ...at.map((a, i) => (a - centre[i]) / h),
  ]);
  const weighted = x.map((row, m) => {
    const w = row
      .slice(1)
      .reduce((k, u) => k * Math.max(1 - u * u, 0), points[m].weight);
    return row.map((u) => w * u);
  });
  const left = transpose(weighted);
  const right = times(
    left,
    points.map(({ value }) => value),
  );
  return solve(product(left, x), Matrix.columnVector(right)).get(0, 0);
}

const pairs = surfaces.flatMap(({ t, s, value }) =>
  range(t.length).flatMap((m) =>
    range(t.length)
      .filter((k) => k !== m)
      .map((k) => ({
        at: [t[m], s[m], t[k], s[k]],
        value: value[m] * value[k],
        weight: 1,
      })),
  ),
);

describe("smoothing", () => {
  it("returns a plane exactly, at the borders and in empty windows", async () => {
    const plane = (t, s) => 2 + 0.3 * t - 0.7 * s;
    const flat = surfaces.map((one) => ({
      ...one,
      value: one.t.map((t, m) => plane(t, one.s[m])),
    }));
    const found = await presmoothSurfaces(flat, { engine, bandwidth: 1.5 });
    for (const { fit } of found.surfaces)
      expect(
        gap(
          fit,
          matrixOf(6, 8, (i, j) => plane(i + 1, j + 1)),
        ),
      ).toBeLessThan(1e-9);
  });

  it("gives from pooled sums what the unpooled set (2.7) gives", async () => {
    const fit = await fitSparseSurfaces(surfaces, {
      ...plain,
      steps: 1,
      pairs: "all",
    });
    const set = pairs.map(({ at: [t, s, u, v], value }) => {
      const a = fit.covarianceT[t - 1][u - 1];
      return { at: [s, v], value: value / a, weight: a * a };
    });
    const expected = matrixOf(8, 8, (i, j) =>
      localPlane(set, [i + 1, j + 1], 3),
    );
    expect(gap(fit.covarianceS, expected)).toBeLessThan(1e-10);
  });

  it("fits the hyperplanes of the 4D smoother", async () => {
    const { covariance } = await smoothFullCovariance(surfaces, plain);
    expect(covariance[8 + 2][5 * 8]).toBeCloseTo(
      localPlane(pairs, [2, 3, 6, 1], 3),
      10,
    );
  });

  it("finds the leading singular pair of a complete sample's covariance", async () => {
    const complete = simulateSurfaces({ ...design, observed: 1 });
    const { covarianceT, covarianceS } = await bestSeparableCovariance(
      complete,
      plain,
    );
    const rearranged = matrixOf(36, 64, (p, q) => {
      const [m, k] = [8 * Math.floor(p / 6) + (q >> 3), 8 * (p % 6) + (q % 8)];
      return (
        complete.reduce((total, { value }) => total + value[m] * value[k], 0) /
        40
      );
    });
    const { values } = eigenOf(product(rearranged, transpose(rearranged)));
    expect(Math.hypot(...covarianceS.flat())).toBeCloseTo(
      Math.sqrt(values[0]),
      8,
    );
    expect(
      gap(times(transpose(rearranged), covarianceT.flat()), covarianceS),
    ).toBeLessThan(1e-8);
  });
});

describe("prediction", async () => {
  const [[a, b]] = productsOf("brownian", 6, 8);
  const fit = {
    ...(await fitSparseSurfaces(surfaces, plain)),
    covarianceT: a,
    covarianceS: b,
  };
  const predict = async (model, one) =>
    (await predictSurfaces(model, [one], { engine, draws: 20 })).predictions[0];

  it.each([12, 1])(
    "equals the dense Kronecker formula with %i points",
    async (size) => {
      const [t, s, value] = ["t", "s", "value"].map((name) =>
        surfaces[0][name].slice(0, size),
      );
      const full = new Matrix(a).kroneckerProduct(new Matrix(b)).to2DArray();
      const seen = [...t].map((x, m) => 8 * (x - 1) + s[m] - 1);
      const cross = full.map((row) => seen.map((q) => row[q]));
      const observed = seen.map((p, m) =>
        cross[p].map((x, k) => x + (m === k) * fit.noiseVariance),
      );
      const gain = product(cross, inverseOf(observed));
      const expected = matrixOf(
        48,
        48,
        (p, q) => full[p][q] - dot(gain[p], cross[q]),
      );
      const found = await predict(fit, { t, s, value });
      expect(gap(found.fit, times(gain, value))).toBeLessThan(1e-9);
      expect(
        gap(
          found.sd,
          expected.map((row, p) => Math.sqrt(row[p])),
        ),
      ).toBeLessThan(1e-9);
      const places = range(48).map((p) => [(p >> 3) + 1, (p % 8) + 1]);
      expect(
        gap(
          conditionalSurfaceCovariance(fit, { t, s, value }, places),
          expected,
        ),
      ).toBeLessThan(1e-9);
    },
  );

  it.each([7, -7])("is the same for (cA, B / c) with c = %i", async (c) => {
    const other = {
      ...fit,
      covarianceT: scaled(a, c),
      covarianceS: scaled(b, 1 / c),
    };
    const [found, expected] = [
      await predict(other, surfaces[1]),
      await predict(fit, surfaces[1]),
    ];
    expect(gap(found.fit, expected.fit)).toBeLessThan(1e-9);
  });

  it("refuses a damaged fit, and one from a later release", async () => {
    await expect(predict({ ...fit, mean: [] }, surfaces[0])).rejects.toThrow(
      /not a whole fit/,
    );
    await expect(
      predict({ ...fit, formatVersion: 99 }, surfaces[0]),
    ).rejects.toThrow(/Update/);
  });
});

it("gives the same searches, replicates and bands on both back ends", async () => {
  const some = [...surfaces, { id: "single", t: [2], s: [3], value: [0.1] }];
  const [one, two] = await Promise.all(
    [cpu32, gpu].map(async (engine) => {
      const fit = await fitSparseSurfaces(some, { engine, bootstrap: 5 });
      return {
        ...fit,
        ...(await predictSurfaces(fit, some.slice(-2), { engine, draws: 40 })),
      };
    }),
  );
  expect(two.run.backend).toBe("gpu");
  expect(two.choices.map((c) => c.bandwidths)).toEqual(
    one.choices.map((c) => c.bandwidths),
  );
  // Rounding in f32, through four smooths and a solve.
  expect(gap(two.covarianceS, one.covarianceS)).toBeLessThan(1e-3);
  two.predictions.forEach(({ fit, sd, zSimultaneous }, n) => {
    expect(gap(fit, one.predictions[n].fit)).toBeLessThan(1e-3);
    expect(gap(sd, one.predictions[n].sd)).toBeLessThan(1e-3);
    expect(zSimultaneous).toBeCloseTo(one.predictions[n].zSimultaneous, 2);
  });
});

it("says what to change when points are too few", async () => {
  const single = simulateSurfaces({ ...design, observed: 0.01 });
  await expect(fitSparseSurfaces(single, { engine })).rejects.toThrow(
    /two or more points/,
  );
  const thin = simulateSurfaces({
    covariance: "brownian",
    subjects: 10,
    observed: 0.01,
  });
  await expect(
    fitSparseSurfaces(thin, { engine, bandwidth: 1.1 }),
  ).rejects.toThrow(/larger bandwidth/);
});

it("prices a call, and finds its volatility again", () => {
  // The textbook case: spot and strike 100, one year, 5% and 20%.
  const option = { moneyness: 1, maturity: 1, rate: 0.05, spot: 100 };
  expect(blackScholesPrice(option, 0.2)).toBeCloseTo(10.4506, 4);
  const other = { moneyness: 1.2, maturity: 0.3, rate: 0.02 };
  expect(impliedVolatility(other, blackScholesPrice(other, 0.45))).toBeCloseTo(
    0.45,
    10,
  );
  expect(() => impliedVolatility(option, 101)).toThrow(/No volatility/);
});
