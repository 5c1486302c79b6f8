import { describe, expect, test } from "vitest";
import * as register from "../../../src/entries/register.js";
import { mean } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/register/support.js";
import { cpu, cpu32, gpu } from "../../support/engines.js";

const { simulateRegistration: simulate, registerVariational } = register;

describe("variational", () => {
  const { curves } = simulate({ subjects: 5, points: 21, noise: 0.05 });

  test("chains agree step for step on both back ends", async () => {
    const options = {
      noisy: true,
      maxIterations: 10,
      mcmc: true,
      chains: 1,
      warmup: 0,
      draws: 3,
    };
    const [a, b] = [
      await registerVariational(curves, { ...options, engine: cpu32 }),
      await registerVariational(curves, { ...options, engine: gpu }),
    ];
    near(b.posterior.target.mean, a.posterior.target.mean, 0.05);
  });

  test.each([1, 2])(
    "a curve's own penalty holds its start, with derivative %i",
    async (warpDerivative) => {
      const fit = await registerVariational(curves, {
        gammaW: { 2: 1e7 },
        lambdaW: 1e7,
        warpDerivative,
        center: false,
        maxIterations: 30,
        engine: cpu,
      });
      near(fit.warps[1].to, fit.grid, 1e-3);
      expect(fit.scores.ls).toBeLessThan(1);
      const startWarps = Object.fromEntries(
        fit.ids.map((id, i) => [id, fit.warps[i]]),
      );
      const held = await registerVariational(curves, {
        startWarps,
        warp: false,
        center: false,
        maxIterations: 1,
      });
      near(held.warps[0].to, fit.warps[0].to, 1e-9);
    },
  );

  test("forecast bands hold most of the unseen parts", async () => {
    const all = simulate({ subjects: 31, points: 31 }).curves;
    const seen = all.slice(0, 6).map(({ t, value }) => ({
      t: t.slice(0, 19),
      value: value.slice(0, 19),
    }));
    const { forecasts } = await register.forecastCurves(all.slice(6), seen, {
      bootstrap: 10,
      maxIterations: 30,
    });
    const held = forecasts.map(({ curve, endTime }, i) => {
      near(endTime, 1, 1e-9);
      return mean(
        all[i].value
          .map((y, j) => +(y >= curve.low[j] && y <= curve.high[j]))
          .slice(19),
      );
    });
    expect(mean(held)).toBeGreaterThan(0.85);
  });
});
