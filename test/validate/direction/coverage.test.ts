// The coverage of 95% intervals and regions for directions and angles.
import { expect, it } from "vitest";
import { reflect } from "../../../src/methods/direction/frames.js";
import {
  link,
  middleOf,
} from "../../../src/methods/direction/svmf/parameters.js";
import { unwrapNear } from "../../../src/numerics/angles.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  identity,
  lowerFactor,
  times,
} from "../../../src/numerics/row-matrices.js";
import { dot, range, sum } from "../../../src/numerics/summaries.js";
import {
  coverageOf,
  expectNominal,
  holds,
  holdsAngle,
} from "../../support/coverage.js";
import * as direction from "../../../src/entries/direction.js";
import * as torus from "../../../src/entries/torus.js";

const DEGREE = Math.PI / 180;
const mean = [1, 0, 0];
const isInside = ({ axes, semiAxes }) =>
  sum(
    axes.map(
      (axis, k) => (dot(axis, mean) / Math.sin(semiAxes[k] * DEGREE)) ** 2,
    ),
  ) <= 1;
const anglesOf = (rows) => rows.map(([x, y]) => Math.atan2(y, x));

it("covers with von Mises-Fisher cones, from 30 directions", async () => {
  const shares = await coverageOf("vMF", 2000, async (seed) => {
    const draw = (mean, kappa) =>
      direction.sampleVmf({ mean, kappa }, { count: 30, seed });
    const sphere = await direction.fitVmf(draw(mean, 10));
    const circle = await direction.fitVmf(anglesOf(draw([1, 0], 3)));
    return {
      sphere: sphere.mean[0] >= Math.cos(sphere.cone * DEGREE),
      circle: holdsAngle(circle.interval, 0),
    };
  });
  expectNominal(shares, 2000);
});

it("covers with Kent's ellipse, from 50 directions", async () => {
  const model = { mean, majorAxis: [0, 1, 0], kappa: 50, beta: 12 };
  const shares = await coverageOf("Kent", 1000, async (seed) => ({
    ellipse: isInside(
      (
        await direction.fitKent(
          direction.sampleKent(model, { count: 50, seed }),
        )
      ).ellipse,
    ),
  }));
  expectNominal(shares, 1000);
});

it("covers with the scaled von Mises-Fisher fit, from 50 directions", async () => {
  const model = {
    mean,
    kappa: 8,
    a1: 4,
    shape: [
      [1.5, 0],
      [0, 1 / 1.5],
    ],
  };
  const shares = await coverageOf("SvMF", 500, async (seed) => {
    const rows = direction.sampleScaledVmf(model, { count: 50, seed });
    const options = { a1: 4, seed, frame: identity(3) };
    const plain = await direction.fitScaledVmf(rows, options);
    const { ellipse, parameters } = await direction.fitScaledVmf(rows, {
      ...options,
      bootstrap: 400,
    });
    const [, mu2, mu3, kappa, v11] = parameters;
    return {
      information: isInside(plain.ellipse),
      bootstrap: isInside(ellipse),
      mu: [holds(mu2, 0), holds(mu3, 0)],
      kappa: holds(kappa, 8),
      V: holds(v11, 1.5),
    };
  });
  expectNominal(shares, 500);
});

it("covers with the regression's pairs bootstrap, from 200 directions", async () => {
  const beta = [-0.3, 0.6, 0.2, -0.4];
  const shares = await coverageOf("regression", 300, async (seed) => {
    const errors = direction.sampleScaledVmf(
      { mean, kappa: 20, a1: 3 },
      { count: 200, seed },
    );
    const rows = errors.map((error, i) => {
      const t = i / 200;
      const [a, b, c] = reflect(
        middleOf(3),
        reflect(link([beta[0] + beta[1] * t, beta[2] + beta[3] * t]), error),
      );
      return { t, a, b, c };
    });
    const { parameters } = await direction.regressDirections(rows, {
      ...{ vector: [..."abc"], formula: "t", frame: identity(3) },
      ...{ a1: 3, bootstrap: 400, seed },
    });
    return {
      beta: beta.map((x, k) => holds(parameters[k], x)),
      spread: [1, 0, 1 / 20].map((x, k) => holds(parameters[4 + k], x)),
    };
  });
  expectNominal(shares, 300);
});

it("covers with the projected normal's posterior, from 200 angles", async () => {
  const model = {
    mean: [1, 0.5],
    covariance: [
      [0.89, 0.3],
      [0.3, 1],
    ],
  };
  const shares = await coverageOf("projected", 200, async (seed) => {
    const angles = anglesOf(
      direction.sampleProjectedNormal(model, { count: 200, seed }),
    );
    const fit = await direction.fitProjectedNormal(angles, {
      seed,
      chains: 1,
      warmup: 500,
      draws: 300,
      thin: 10,
      grid: 8,
    });
    return {
      parameters: [1, 0.5, 0.3, 0.8].map((x, k) => holds(fit.parameters[k], x)),
      direction: holdsAngle(fit.components[0].interval, Math.atan2(0.5, 1)),
    };
  });
  expectNominal(shares, 200);
});

it.each([4, 2])(
  "covers with the wrapped normal, from 100 pairs of angles with sd pi/%d",
  async (parts) => {
    const shares = await coverageOf(
      `wrapped normal, pi/${parts}`,
      500,
      async (seed) => {
        const { rows, truth } = torus.simulateWrappedNormal({
          sd: Math.PI / parts,
          seed,
        });
        const [em, cem, moments] = await Promise.all(
          ["em", "cem", "moments"].map((method) =>
            torus.fitWrappedNormal(rows, { method, windings: 2 }),
          ),
        );
        const limits = (fit) =>
          [0, 1].map((j) => holdsAngle([fit.meanLow[j], fit.meanHigh[j]], 0));
        const random = new Random(streamKey(seed, "new rows"));
        const [
          {
            semiAxes,
            majorAxis: [c, s],
          },
        ] = em.ellipses;
        const ellipse = range(20).map(() => {
          const [x, y] = times(lowerFactor(truth.covariance), [
            random.normal(),
            random.normal(),
          ]).map((x, j) => x - unwrapNear(em.mean[j], 0));
          return (
            Math.hypot(
              (c * x + s * y) / semiAxes[0],
              (c * y - s * x) / semiAxes[1],
            ) <= 1
          );
        });
        return {
          mean: limits(em),
          cem: limits(cem),
          moments: limits(moments),
          ellipse,
        };
      },
    );
    const { cem, moments, ...rest } = shares;
    expectNominal(parts === 4 ? shares : rest, 500);
    // On wide data these two are less efficient than the information supposes, and say so.
    const { rows } = torus.simulateWrappedNormal({ sd: Math.PI / parts });
    const { warnings } = await torus.fitWrappedNormal(rows, { method: "cem" });
    expect(/too narrow/.test(warnings.join())).toBe(parts === 2);
  },
);
