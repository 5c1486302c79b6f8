// How often each kind of band or region holds the truth.
import { expect, test } from "vitest";
import * as register from "../../../src/entries/register.js";
import { applyWarp } from "../../../src/data/registration.js";
import { mahalanobis } from "../../../src/methods/register/landmarks/regions.js";
import { interpolate } from "../../../src/numerics/interpolation.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { dot, mean, range } from "../../../src/numerics/summaries.js";
import { near, reference } from "../../reference/register/support.js";

const { simulateRegistration: simulate } = register;

/** The mean of each field that `work` gives, over runs. */
async function shares(name, runs, work) {
  const rows = [];
  for (const seed of range(runs)) rows.push(await work(seed + 1));
  const found = Object.fromEntries(
    Object.keys(rows[0]).map((key) => [
      key,
      +mean(rows.flatMap((row) => row[key]).map(Number)).toFixed(3),
    ]),
  );
  console.log(name, JSON.stringify(found));
  return found;
}

const inside = ({ low, high }, truth) =>
  truth.map((y, j) => low[j] <= y && y <= high[j]);

test.each(["within", "normal", "across", "full"])(
  "regions of kind %s at level 0.9",
  async (confidence) => {
    const stored = reference("structural-average/conditional.json").truth;
    const isFixed = ["within", "normal"].includes(confidence);
    const t = range(200).map((j) => (j + 1) / 200);
    const at = [0.1, 0.2, 0.3, 0.4, 0.5];
    const found = await shares(
      confidence,
      ["across", "normal"].includes(confidence) ? 400 : 100,
      async (seed) => {
        const random = new Random(streamKey(seed, "noise"));
        const a = isFixed
          ? stored.a
          : stored.a.map(() => random.normal(1, 0.1));
        const shift = isFixed
          ? stored.shift
          : a.map(() => random.normal(0, 0.02));
        const curves = a.map((_, i) => ({
          t,
          value: t.map((x) =>
            random.normal(
              a[i] * Math.sin(2 * Math.PI * (x - shift[i])),
              stored.sigma,
            ),
          ),
        }));
        const { structuralPoints, bars } = await register.registerLandmarks(
          curves,
          {
            landmark: "max:0.16..0.36",
            kernel: "triweight",
            bandwidth: 0.15,
            averageBandwidth: 0.05,
            warp: "shift",
            confidence,
            level: 0.9,
            bootstrap: 100,
            at,
            seed,
          },
        );
        const [delay, height] = isFixed ? [mean(shift), mean(a)] : [0, 1];
        const { center, covariance, radius, simultaneous } =
          structuralPoints[0].region;
        const gaps = [center[0] - 0.25 - delay, center[1] - height];
        const ellipse = mahalanobis(covariance, ...gaps) <= radius;
        if (!bars)
          return {
            ellipse,
            simultaneous: gaps.every((x, k) => Math.abs(x) <= simultaneous[k]),
          };
        const errors = at.map((x, k) =>
          Math.abs(
            bars.estimate[k] - height * Math.sin(2 * Math.PI * (x - delay)),
          ),
        );
        return {
          ellipse,
          pointwise: errors.map((error, k) => error <= bars.pointwise[k]),
          simultaneous: errors.every(
            (error, k) => error <= bars.simultaneous[k],
          ),
        };
      },
    );
    if (confidence === "within") near(found.ellipse, 0.915, 0.065);
    // Three standard errors of 100 samples below the level.
    expect(Math.min(...Object.values(found))).toBeGreaterThan(0.81);
  },
);

test.each([0, 0.1])("forecast bands with noise %d", async (noise) => {
  const found = await shares(`forecasts, noise ${noise}`, 5, async (seed) => {
    const { curves } = simulate({ subjects: 45, points: 31, noise, seed });
    const fresh = curves.slice(30);
    const seen = fresh.map(({ t, value }) => ({
      t: t.slice(0, 19),
      value: value.slice(0, 19),
    }));
    const options = { bootstrap: 10, at: [...curves[0].t].slice(19), seed };
    const held = async (band) =>
      (
        await register.forecastCurves(curves.slice(0, 30), seen, {
          ...options,
          band,
        })
      ).forecasts.flatMap(({ curve }, i) =>
        inside(curve, [...fresh[i].value].slice(19)),
      );
    return { full: await held("full"), plugIn: await held("plug-in") };
  });
  // Three standard errors for 75 curves, whose points go together.
  expect(found.full).toBeGreaterThan(0.89);
});

test("95% variational and credible bands", async () => {
  const found = await shares("variational", 8, async (seed) => {
    const { curves, truth } = simulate({
      subjects: 15,
      points: 31,
      noise: 0.1,
      seed,
    });
    const clean = simulate({ subjects: 15, points: 301, seed }).curves;
    const fit = await register.registerVariational(curves, {
      noisy: true,
      mcmc: true,
      chains: 1,
      warmup: 150,
      draws: 300,
      seed,
    });
    // The truth is centred as the fit is, and only the prior fixes the target's scale.
    const average = truth.grid.map((x) =>
      mean(truth.warps.map((warp) => applyWarp(warp, [x])[0])),
    );
    const times = interpolate(average, truth.grid, fit.grid);
    const warps = truth.warps.map((warp) => applyWarp(warp, times));
    const registered = warps.map((h, i) => [
      ...interpolate(clean[i].t, clean[i].value, h),
    ]);
    const centred = (x) => x.map((y) => y - mean(x));
    const shape = centred(
      fit.grid.map((_, j) => mean(registered.map((row) => row[j]))),
    );
    const target = (band) =>
      inside(
        band,
        shape.map(
          (y) =>
            mean(band.mean) +
            (y * dot(shape, centred(band.mean))) / dot(shape, shape),
        ),
      );
    return {
      variationalTarget: target(fit.target),
      target: target(fit.posterior.target),
      warps: fit.posterior.warps.flatMap((band, i) =>
        inside(band, warps[i]).slice(1, -1),
      ),
      registered: fit.posterior.registered.flatMap((band, i) =>
        inside(band, registered[i]),
      ),
    };
  });
  expect(found.target).toBeGreaterThanOrEqual(found.variationalTarget);
});

test("two standard errors about the self-modelled mean", async () => {
  const found = await shares("self-model", 40, async (seed) => {
    const { curves, truth } = simulate({ design: "sine", points: 30, seed });
    const { template, splineMean } = await register.registerSelfModel(curves, {
      mean: "spline",
    });
    // These curves alone point to the template under their mean scale and mean warp.
    const average = truth.grid.map((x) =>
      mean(truth.warps.map((warp) => applyWarp(warp, [x])[0])),
    );
    const own = interpolate(average, truth.grid, truth.grid).map(
      (x) => mean(truth.scales) * Math.sin(2 * Math.PI * x),
    );
    const held = (wanted, se) =>
      template.map((y, j) => Math.abs(y - wanted[j]) <= 1.96 * se[j]);
    return {
      sample: held(own, splineMean.se),
      population: held(truth.template, splineMean.populationSe),
    };
  });
  expect(found.population).toBeGreaterThan(0.85);
});
