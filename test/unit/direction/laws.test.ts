// Laws that every distribution of directions or angles obeys.
import { describe, expect, it } from "vitest";
import { reflect } from "../../../src/methods/direction/frames.js";
import { fromAngles } from "../../../src/methods/direction/notation.js";
import { gaussLegendre } from "../../../src/numerics/quadrature.js";
import { normalised } from "../../../src/numerics/row-matrices.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
} from "../../../src/numerics/summaries.js";
import { near } from "../../support/angles.js";
import { cpu32, cpu64, gpu } from "../../support/engines.js";
import * as direction from "../../../src/entries/direction.js";
import * as torus from "../../../src/entries/torus.js";

const TURN = 2 * Math.PI;
const ring = range(96).map((k) => (k * TURN) / 96);
const rule = gaussLegendre(96);
const span = [...rule.weights].reduce((a, b) => a + b);
const heights = [...rule.nodes].map((x) => (span < 1.5 ? 2 * x - 1 : x));
const centre = normalised([-2, 1, 0.5]);
// Each space has a quadrature rule, and an orthogonal map or shift.
const SPACES = {
  circle: {
    points: ring.map((a) => fromAngles([a])),
    areas: ring.map(() => TURN / 96),
    move: (y) => reflect([0.6, 0.8], y),
  },
  sphere: {
    points: heights.flatMap((z) =>
      ring.map((a) => fromAngles([a, Math.acos(z)])),
    ),
    areas: [...rule.weights].flatMap((w) =>
      ring.map(() => (2 * w * TURN) / (96 * span)),
    ),
    move: (y) => reflect(normalised([1, -3, 2]), y),
  },
  angle: {
    points: ring.map((a) => [a]),
    areas: ring.map(() => TURN / 96),
    move: (y) => y.map((x) => (x + 2) % TURN),
  },
  torus: {
    points: ring.flatMap((a) => ring.map((b) => [a, b])),
    areas: Array(96 * 96).fill((TURN / 96) ** 2),
    move: ([a, b]) => [(a + 2) % TURN, b],
  },
};
const projected = {
  density: direction.projectedNormalLogDensity,
  sample: direction.sampleProjectedNormal,
  fit: async (rows, options) => ({
    mean: (
      await direction.fitProjectedNormal(rows, {
        ...options,
        chains: 1,
        warmup: 500,
        draws: 500,
        thin: 4,
        grid: 8,
      })
    ).components[0].direction,
  }),
  // Monte Carlo error, and a prior that singles out the last axis.
  tolerance: 0.03,
};
const wrapped = {
  density: torus.wrappedNormalLogDensity,
  sample: torus.sampleWrappedNormal,
  fit: torus.fitWrappedNormal,
};
const vmf = {
  density: direction.vmfLogDensity,
  sample: direction.sampleVmf,
  fit: direction.fitVmf,
};
const kent = {
  density: direction.kentLogDensity,
  sample: direction.sampleKent,
  fit: direction.fitKent,
};
const scaled = {
  density: direction.scaledVmfLogDensity,
  sample: direction.sampleScaledVmf,
  fit: (rows, options) => direction.fitScaledVmf(rows, { ...options, a1: 2 }),
};
const CASES = [
  [
    "projected normal",
    "circle",
    projected,
    {
      mean: [-1, 2],
      covariance: [
        [2, -0.8],
        [-0.8, 1.5],
      ],
    },
  ],
  [
    "projected normal",
    "sphere",
    projected,
    {
      mean: [1, -2, 1],
      covariance: [
        [1, 0.3, 0.2],
        [0.3, 2, -0.4],
        [0.2, -0.4, 0.7],
      ],
    },
  ],
  ["von Mises-Fisher", "circle", vmf, { mean: [0.6, -0.8], kappa: 3 }],
  ["von Mises-Fisher", "sphere", vmf, { mean: [-1, 0, 0], kappa: 12 }],
  [
    "scaled von Mises-Fisher",
    "sphere",
    scaled,
    {
      mean: centre,
      kappa: 6,
      a1: 2,
      shape: [
        [2, 1],
        [1, 1],
      ],
    },
  ],
  [
    "Kent",
    "sphere",
    kent,
    { mean: centre, majorAxis: [0, 0, 1], kappa: 20, beta: 6 },
  ],
  [
    "bimodal Kent",
    "sphere",
    kent,
    { mean: centre, majorAxis: [0, 0, 1], kappa: 4, beta: 5 },
  ],
  ["wrapped normal", "angle", wrapped, { mean: [6], covariance: [[2]] }],
  [
    "wrapped normal",
    "torus",
    wrapped,
    {
      mean: [6, 0.3],
      covariance: [
        [1, -0.9],
        [-0.9, 2],
      ],
    },
  ],
];
const options = { engine: cpu64 };

describe.each(CASES)(
  "the %s on the %s",
  (_, space, { density, sample, fit, tolerance = 1e-5 }, model) => {
    const { points, areas, move } = SPACES[space];
    const isAngles = space === "angle" || space === "torus";

    it("integrates to 1, and its samples have its first two moments", async () => {
      const masses = (await density(points, model, options)).map(
        (x, i) => Math.exp(x) * areas[i],
      );
      expect(
        dot(
          masses,
          masses.map(() => 1),
        ),
      ).toBeNear(1, { abs: 1e-6 });
      const features = (row) => {
        const u = isAngles ? row.flatMap((a) => fromAngles([a])) : row;
        return u.flatMap((x, j) => [x, ...u.slice(j).map((y) => x * y)]);
      };
      const [exact, drawn] = [points, sample(model, { count: 10_000 })].map(
        (rows) => rows.map(features),
      );
      exact[0].forEach((_, k) => {
        const values = drawn.map((row) => row[k]);
        expect(mean(values)).toBeNear(
          dot(
            masses,
            exact.map((row) => row[k]),
          ),
          { abs: (4 * standardDeviation(values)) / 100 },
        );
      });
    });

    it("has a fit that follows the data round", async () => {
      const rows = sample(model, { count: 200 });
      const [wanted, found] = [
        move((await fit(rows, options)).mean),
        (await fit(rows.map(move), options)).mean,
      ];
      expect(isAngles ? near(found, wanted) : found).toBeNear(wanted, {
        abs: tolerance,
      });
    });

    it("is not changed by whole turns", async () => {
      const toAngles = (u) => [
        Math.atan2(u[1], u[0]),
        ...u.slice(2).map(Math.acos),
      ];
      const rows = sample(model, { count: 100 }).map((row) =>
        isAngles ? row : toAngles(row),
      );
      const turned = rows.map((row, i) =>
        row.map((a, j) => a + TURN * (((i + j) % 5) - 2)),
      );
      const [wanted, found] = await Promise.all(
        [rows, turned].map(
          async (x) => (await fit(x, { ...options, unit: "radians" })).mean,
        ),
      );
      expect(near(found, wanted)).toBeNear(wanted, { abs: 1e-5 });
    });

    it("stays finite far in the tails in f32", async () => {
      const tight = model.kappa
        ? { ...model, kappa: 1e4 * model.kappa }
        : {
            ...model,
            covariance: model.covariance.map((row) => row.map((x) => x / 1e4)),
          };
      const some = points.filter((_, i) => i % 7 === 0).slice(0, 200);
      const wanted = await density(some, tight, options);
      expect(Math.min(...wanted)).toBeLessThan(-1000);
      for (const engine of [cpu32, gpu])
        expect(await density(some, tight, { engine })).toBeNear(wanted, {
          abs: 1e-3,
          rel: 1e-4,
        });
    });
  },
);
