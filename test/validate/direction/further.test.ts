// Coverage in small samples, in more dimensions and with covariates; and the refits against the host.
import { expect, it } from "vitest";
import * as direction from "../../../src/entries/direction.js";
import * as torus from "../../../src/entries/torus.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  identity,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import {
  dot,
  range,
  standardDeviation,
  sum,
} from "../../../src/numerics/summaries.js";
import {
  coverageOf,
  expectNominal,
  holds,
  holdsAngle,
} from "../../support/coverage.js";
import { driftingDirections } from "../../support/directions.js";
import { cpu64, gpu } from "../../support/engines.js";

const DEGREE = Math.PI / 180;
const pole = (p) => identity(p)[0];
const column = (fit, key) => fit.parameters.map((row) => row[key]);

it("covers with cones from 6 directions", async () => {
  const shares = await coverageOf("vMF, n = 6", 2000, async (seed) => {
    const covers = async (p) => {
      const rows = direction.sampleVmf(
        { mean: pole(p), kappa: 20 },
        { count: 6, seed },
      );
      const { mean, cone } = await direction.fitVmf(rows);
      return mean[0] >= Math.cos(cone * DEGREE);
    };
    return {
      circle: await covers(2),
      sphere: await covers(3),
      five: await covers(5),
    };
  });
  expectNominal(shares, 2000);
});

it("falls short with ellipses from 10 directions, and says so", async () => {
  const isInside = ({ ellipse: { axes, semiAxes }, warnings }) => {
    expect(warnings.join()).toMatch(/too small/);
    return (
      sum(
        axes.map((axis, k) => (axis[0] / Math.sin(semiAxes[k] * DEGREE)) ** 2),
      ) <= 1
    );
  };
  const shares = await coverageOf("ellipses, n = 10", 500, async (seed) => {
    const rows = direction.sampleVmf(
      { mean: pole(3), kappa: 50 },
      { count: 10, seed },
    );
    return {
      kent: isInside(await direction.fitKent(rows)),
      scaled: isInside(await direction.fitScaledVmf(rows, { a1: 1 })),
    };
  });
  expect(Math.min(shares.kent, shares.scaled)).toBeGreaterThan(0.78);
});

it.each([
  [
    "svmf",
    { slopes: [0.5, -0.3], powers: [0.8, -0.4], kappa: 15, a1: 3 },
    [0.2, 0.6],
  ],
  [
    "kent",
    { slopes: [0.5, -0.3], powers: [0.8, -0.4], kappa: 400, a1: 1 },
    [0.2, 0.6],
  ],
  [
    "svmf",
    { slopes: [0.5, -0.3, 0.2], powers: [0.8, 0, -0.4], kappa: 15, a1: 3 },
    [0.8, 0, -0.4],
  ],
])(
  "covers with a %s regression whose spread varies: %j",
  async (family, truth, deltas) => {
    const m = truth.slopes.length;
    const beta = truth.slopes.flatMap((slope) => [-1.5 * slope, slope]);
    const shares = await coverageOf(
      `${family} in ${m + 1} dimensions`,
      200,
      async (seed) => {
        const { rows, options } = driftingDirections(truth, 200, seed);
        const { parameters } = await direction.regressDirections(rows, {
          ...options,
          ...{ family, frame: identity(m + 1), bootstrap: 300, seed },
        });
        return {
          information: beta.map(
            (x, k) =>
              Math.abs(parameters[k].estimate - x) < 1.96 * parameters[k].se,
          ),
          bootstrap: beta.map((x, k) => holds(parameters[k], x)),
          delta: deltas.map((x, j) => holds(parameters.at(j - m), x)),
        };
      },
    );
    expectNominal(shares, 200);
  },
);

it("covers with the default bootstrap, which finds the frame again", async () => {
  const truth = {
    slopes: [1.2, -0.3],
    powers: [0, 0],
    kappa: 15,
    a1: 3,
    skew: 2,
  };
  const fitTo = (count, seed, more) => {
    const { rows, options } = driftingDirections(truth, count, seed);
    return direction.regressDirections(rows, {
      ...options,
      varianceBy: undefined,
      ...more,
    });
  };
  // The target is the fit to a huge sample, for each choice of the axes' signs.
  const axes = transpose((await fitTo(40_000, 0)).frame);
  const targets = {};
  const shares = await coverageOf(
    "regression, default frame",
    200,
    async (seed) => {
      const fit = await fitTo(200, seed, { bootstrap: 300, seed });
      const signs = product(axes, fit.frame).map((row, j) => Math.sign(row[j]));
      const frame = transpose(
        axes.map((axis, j) => axis.map((x) => x * signs[j])),
      );
      targets[signs] ??= column(await fitTo(40_000, 0, { frame }), "estimate");
      const held = fit.parameters.map((row, k) =>
        holds(row, targets[signs][k]),
      );
      return { beta: held.slice(0, 4), spread: held.slice(4) };
    },
  );
  expectNominal(shares, 200);
});

it.each([false, true])(
  "simulates and refits 5 dimensions as the host does; single pass: %s",
  async (singlePass) => {
    const settings = { a1: 2, frame: identity(5), singlePass };
    const draw = (model, seed) =>
      direction.sampleScaledVmf(model, { count: 60, seed });
    const rows = draw({ mean: pole(5), kappa: 6, a1: 2 }, 0);
    const fit = await direction.fitScaledVmf(rows, {
      ...settings,
      bootstrap: 4000,
    });
    const refits = [];
    for (const seed of range(600))
      refits.push(
        column(
          await direction.fitScaledVmf(draw(fit, seed + 1), settings),
          "estimate",
        ),
      );
    // Four standard errors of an sd from 600 skewed values.
    expect(column(fit, "bootstrapSe").slice(1)).toBeNear(
      transpose(refits).slice(1).map(standardDeviation),
      { rel: 0.15 },
    );
    const [fine, coarse] = await Promise.all(
      [cpu64, gpu].map((engine) =>
        direction.fitScaledVmf(rows, { ...settings, bootstrap: 8, engine }),
      ),
    );
    // Each refit stops within a hundredth of a standard error.
    expect(column(coarse, "bootstrapSe")).toBeNear(
      column(fine, "bootstrapSe"),
      { rel: 0.02 },
    );
  },
);

it("covers with the projected normal's regression, from 200 angles", async () => {
  const truth = [1, -1, 0.5, 1, 0.3, -0.5, 0.8];
  const shares = await coverageOf("projected regression", 100, async (seed) => {
    const random = new Random(streamKey(seed, "regression"));
    const rows = range(200).map(() => {
      const z = [1, random.uniform(-1, 1)];
      const [first, second, gamma] = [0, 2, 4].map((at) =>
        dot(z, truth.slice(at)),
      );
      const e = random.normal();
      return {
        z: z[1],
        x: random.normal(first + gamma * e, Math.sqrt(0.8)),
        y: second + e,
      };
    });
    const { parameters } = await direction.fitProjectedNormal(rows, {
      ...{ vector: ["x", "y"], formula: "z", gammaFormula: "z", seed },
      ...{ chains: 1, warmup: 500, draws: 300, thin: 10, grid: 8 },
    });
    const held = truth.map((x, k) => holds(parameters[k], x));
    return { beta: held.slice(0, 4), alpha: held.slice(4, 6) };
  });
  expectNominal(shares, 100);
});

it("covers with the wrapped normal of an angle and a linear column, from 8 rows", async () => {
  const shares = await coverageOf(
    "wrapped normal, n = 8",
    1000,
    async (seed) => {
      const random = new Random(streamKey(seed, "mixed"));
      const rows = range(8).map(() => {
        const a = random.normal(0, 0.6);
        return { a, x: random.normal(5 + a, 1) };
      });
      const { meanLow, meanHigh } = await torus.fitWrappedNormal(rows, {
        linear: ["x"],
        windings: 1,
      });
      return {
        angle: holdsAngle([meanLow[0], meanHigh[0]], 0),
        linear: holds({ low: meanLow[1], high: meanHigh[1] }, 5),
      };
    },
  );
  expectNominal(shares, 1000);
});
