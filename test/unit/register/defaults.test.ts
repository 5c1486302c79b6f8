// Defaults on curves with known warps, in other units and with noise.
import { expect, test } from "vitest";
import { applyWarp } from "../../../src/data/registration.js";
import {
  registerLandmarks,
  registerLikelihood,
  registerSelfModel,
  registerVariational,
} from "../../../src/entries/register.js";
import { hotellingQuantile } from "../../../src/numerics/hotelling.js";
import { evenGrid } from "../../../src/numerics/interpolation.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, variance } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/register/support.js";
import { cpu as engine } from "../../support/engines.js";

const bump = (u, at) => Math.exp(-(((u - at) / 0.12) ** 2));
const inverseWarp = (delay, t) => t + delay * Math.sin(Math.PI * t);

function twoPeaks({
  points = 31,
  scale = 1,
  level = 0,
  noise = 0,
  most = 0.1,
}) {
  const random = new Random(streamKey(1, "two peaks"));
  const t = evenGrid(0, 1, points);
  return evenGrid(-most, most, 8).map((delay) => {
    const height = random.normal(1, 0.1);
    const value = t.map((x) => {
      const u = inverseWarp(delay, x);
      const y = height * (2 * bump(u, 0.35) + 3 * bump(u, 0.68));
      return level + scale * random.normal(y, noise);
    });
    return { t, value, delay };
  });
}

/** The share of the spread in timing that is left. */
function timingLeft(curves, { warps }) {
  const spread = (at) =>
    mean(
      [0.3, 0.5, 0.7].map((t) =>
        variance(curves.map(({ delay }, i) => inverseWarp(delay, at(i, t)))),
      ),
    );
  return Math.sqrt(
    spread((i, t) => applyWarp(warps[i], [t])[0]) / spread((_, t) => t),
  );
}

const METHODS = { registerLikelihood, registerSelfModel, registerVariational };

test.each([
  ["registerLikelihood", {}],
  ["registerLikelihood", { scale: 1e-20 }],
  ["registerSelfModel", { scale: 1e-20 }],
  ["registerSelfModel", { level: 1e8 }],
  ["registerSelfModel", { points: 600, noise: 0.2 }],
  ["registerVariational", { scale: 0.22 }],
  ["registerVariational", { level: 1e8 }],
  ["registerVariational", { points: 51, noise: 0.03 }],
  ["registerVariational", { most: 0.18 }],
])("%s finds the warps with %j", async (name, design) => {
  const curves = twoPeaks(design);
  const fit = await METHODS[name](curves, { engine });
  // A fit that stays at its start leaves 0.6 or more.
  expect(timingLeft(curves, fit)).toBeLessThan(0.25);
});

test.each(["gaussian", "bernoulli"])(
  "short %s curves keep their times in a fit by likelihood",
  async (family) => {
    const curves = [
      ...twoPeaks({}),
      { id: "one", t: [0.4], value: [2] },
      { id: "three", t: [0.1, 0.3, 0.9], value: [0, 2, 0] },
    ].map((curve) => ({
      ...curve,
      value: curve.value.map((y) => (family === "gaussian" ? y : +(y > 1))),
    }));
    const fit = await registerLikelihood(curves, { engine });
    for (const { status, t, registeredTime } of fit.subjects.slice(-2)) {
      expect(status).toBe("too-few-points");
      near(registeredTime, t, 1e-12);
    }
    expect(fit.warnings.join()).toContain("one, three");
    const numbers = [fit.registered, fit.original, fit.fpca.scores].flat(2);
    expect(numbers.every(Number.isFinite)).toBe(true);
  },
);

test("a plug-in amplitude allows for the noise that made the peak", async () => {
  const random = new Random(streamKey(1, "noisy sines"));
  const t = evenGrid(0, 1, 200);
  const curves = Array.from({ length: 600 }, () => ({
    t,
    value: t.map((x) => random.normal(Math.sin(2 * Math.PI * x), 0.4)),
  }));
  const { structuralPoints } = await registerLandmarks(curves, {
    landmark: "max:0.1..0.4",
    kernel: "triweight",
    bandwidth: 0.15,
    averageBandwidth: 0.05,
    confidence: "normal",
    engine,
  });
  const { center, covariance } = structuralPoints[0].region;
  // The paper's formula is about five standard errors too high here.
  near(center[1], 1, 2.5 * Math.sqrt(covariance[1][1]));
});

test("landmark regions are Hotelling's for few curves", async () => {
  // From tables: F(2, 6) and F(3, 8) have the 95% points 5.143 and 4.066.
  near(hotellingQuantile(0.95, 2, 7), (14 / 6) * 5.143, 2e-3);
  near(hotellingQuantile(0.95, 3, 10), (30 / 8) * 4.066, 2e-3);
  const curves = twoPeaks({});
  const fit = (some, smallSample) =>
    registerLandmarks(some, { at: [0.5], smallSample, engine });
  const [wide, plain] = [await fit(curves), await fit(curves, false)];
  const radius = ({ structuralPoints }) => structuralPoints[0].region.radius;
  // Chi-square has 5.991, t has 2.365 for 1.96, and 1,000 replicates add little.
  const divisor = Math.sqrt(8 / 7);
  near(radius(wide) / radius(plain), divisor * Math.sqrt(12 / 5.991), 0.01);
  near(
    wide.bars.pointwise[0] / plain.bars.pointwise[0],
    (divisor * 2.365) / 1.96,
    0.01,
  );
  const three = await fit(curves.slice(0, 3));
  expect([three.bars, three.structuralPoints[0].region]).toEqual([null, null]);
  expect(three.warnings.join()).toContain("need 4 curves");
});
