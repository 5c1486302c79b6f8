import { describe, expect, test } from "vitest";
import { applyWarp, pointwiseMean } from "../../../src/data/registration.js";
import * as register from "../../../src/entries/register.js";
import { interpolateCubic } from "../../../src/numerics/cubic-spline.js";
import { dot, mean } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/register/support.js";
import { cpu, cpu32, cpu64, gpu } from "../../support/engines.js";

const {
  simulateRegistration: simulate,
  registerLandmarks,
  registerLikelihood,
  registerSelfModel,
  registerVariational,
  warpMise,
} = register;
const ends = (fit) =>
  fit.warps.map(({ from, to }) => [from[0], to[0], from.at(-1), to.at(-1)]);
const sine = simulate({
  design: "sine",
  subjects: 6,
  points: 21,
  noise: 0.02,
}).curves;
const binary = simulate({ design: "binary", subjects: 6, points: 150 }).curves;
const marks = {
  landmark: ["max:0..0.5", "min:0.5..1"],
  bandwidth: 0.12,
  bootstrap: 20,
};

describe.each([
  ["likelihood", registerLikelihood, binary, { meanBasis: 5, components: 0 }],
  ["variational", registerVariational, sine, { maxIterations: 3 }],
  ["self-model", registerSelfModel, sine, { basis: 5, starts: 1 }],
  ["landmarks", registerLandmarks, sine, { bandwidth: 0.12, bootstrap: 20 }],
])("%s", (_, method, curves, options) => {
  const warps = (fit) => fit.warps.map((warp) => applyWarp(warp, fit.grid));

  test("the back ends agree", async () => {
    const [a, b] = [
      await method(curves, { ...options, engine: cpu32 }),
      await method(curves, { ...options, engine: gpu }),
    ];
    expect(b.run.backend).toBe("gpu");
    // A twentieth of the sine's grid step: the optimisers stop at f32's resolution.
    near(warps(b), warps(a), 2.5e-3);
  });

  test("warps follow a change of the time scale, and stay inside it", async () => {
    const unit = await method(curves, { ...options, engine: cpu64 });
    const aged = curves.map((curve) => ({
      ...curve,
      t: curve.t.map((t) => 1 + 17 * t),
    }));
    const fit = await method(aged, {
      ...options,
      bandwidth: 17 * 0.12,
      engine: cpu64,
    });
    near(
      warps(fit),
      warps(unit)
        .flat()
        .map((t) => 1 + 17 * t),
      1e-3,
    );
    near(
      ends(fit),
      fit.ids.map(() => [1, 1, 18, 18]),
      1e-9,
    );
  });

  test("a constant curve is named", async () => {
    const flat = {
      id: "flat",
      t: curves[0].t,
      value: curves[0].t.map(() => 1),
    };
    const fit = await method([...curves, flat], { ...options, engine: cpu });
    expect(fit.subjects.at(-1).status).toBe("constant");
    expect(fit.warnings.join()).toContain("flat");
  });
});

test("cubic interpolation is exact for a cubic", () => {
  const cubic = (t) => t ** 3 - 2 * t * t + 1;
  for (const t of [
    [0, 1, 1.5, 4],
    [0, 0.3, 1, 2.5, 3, 4],
  ])
    near(
      interpolateCubic(t, t.map(cubic), [0.1, 2, 3.9]),
      [0.1, 2, 3.9].map(cubic),
      1e-12,
    );
});

describe("by likelihood", () => {
  test("binary FPCA agrees on both back ends", async () => {
    const fit = (engine) =>
      register.functionalPca(binary, { meanBasis: 4, components: 1, engine });
    near((await fit(gpu)).bound, (await fit(cpu64)).bound, 0.01);
  });

  test("values outside the support are named", async () => {
    await expect(
      registerLikelihood(sine, { family: "poisson" }),
    ).rejects.toThrow(/Subject 1 has the value/);
  });

  const { curves, truth } = simulate({
    design: "counts",
    subjects: 8,
    points: 600,
  });
  const own = curves.map(({ id }, i) => ({
    id,
    t: truth.grid,
    value: truth.template.map((eta) => Math.exp(truth.scales[i] * eta)),
  }));

  test("true templates, one for each subject, give the true warps", async () => {
    const fit = await registerLikelihood(curves, {
      family: "poisson",
      template: own,
      periodic: true,
      engine: cpu,
    });
    // The identity's error is about 0.005.
    expect(warpMise(fit.inverseWarps, truth.inverseWarps)).toBeLessThan(2e-4);
  });

  test("a free end finds where an incomplete gamma curve stops", async () => {
    const t = truth.grid;
    const whole = { id: "whole", t, value: t.map((x) => 2 + Math.sin(5 * x)) };
    const part = {
      id: "part",
      t: t.slice(0, 400),
      value: t.slice(0, 400).map((x) => 2 + Math.sin(5 * 1.2 * x)),
    };
    const end = async (endPenalty) =>
      (
        await registerLikelihood([whole, part], {
          family: "gamma",
          template: [whole],
          freeEnds: "end",
          endPenalty,
          engine: cpu,
        })
      ).subjects[1].beta.at(-1);
    near([await end(0), await end(1e3)], [1.2 * t[399], t[399]], 0.01);
  });

  test("a variance share picks the number of components", async () => {
    const lines = [-2, -1, 1, 3].map((a) => ({
      t: truth.grid,
      value: truth.grid.map((x, j) => a * x + 0.01 * Math.sin(j * j * a)),
    }));
    expect(
      (await register.functionalPca(lines, { varianceShare: 0.95 }))
        .eigenvalues,
    ).toHaveLength(1);
  });
});

test.each(["pointwise", "spline"])(
  "self-modelling with a %s mean keeps its constraints",
  async (estimator) => {
    const { curves, truth } = simulate({ design: "sine", points: 30 });
    const fit = await registerSelfModel(curves, {
      mean: estimator,
      components: [1, 2],
      engine: cpu,
    });
    const [a, b] = fit.coefficients;
    near(
      [dot(a, a), dot(a, b), mean(fit.subjects.map(({ scale }) => scale))],
      [1, 0, 1],
      1e-6,
    );
    near(pointwiseMean(fit.warps.map(({ to }) => to)), fit.grid, 1e-9);
    for (const { to } of fit.warps)
      expect(to).toEqual(to.toSorted((x, y) => x - y));
    // Warps average the identity, so the estimate aims at the sample's mean landmarks.
    const centre = {
      from: [0, ...pointwiseMean(truth.landmarks), 1],
      to: [0, 0.25, 0.75, 1],
    };
    const aim = applyWarp(centre, fit.grid).map(
      (t) => mean(truth.scales) * Math.sin(2 * Math.PI * t),
    );
    expect(register.rase(fit.template, aim)).toBeLessThan(
      register.rase(fit.baselines.plainMean, aim),
    );
    expect(fit.objective).toBeLessThan(fit.trace[0]);
    // Noise of sd 0.07 in 20 curves, with three points to a spline: about 0.009.
    if (fit.splineMean) near(mean(fit.splineMean.se), 0.011, 0.005);
  },
);

describe("landmarks", () => {
  test.each(["linear", "spline"])(
    "%s warps pass through them",
    async (warp) => {
      const fit = await registerLandmarks(sine, {
        ...marks,
        warp,
        engine: cpu,
      });
      near(
        fit.warps.map((g) =>
          applyWarp(
            g,
            fit.structuralPoints.map(({ time }) => time),
          ),
        ),
        fit.landmarks,
        1e-12,
      );
      if (warp === "linear")
        near(
          pointwiseMean(fit.warps.map(({ to }) => to)),
          fit.warps[0].from,
          1e-12,
        );
    },
  );

  const t = simulate({ design: "peak" }).truth.grid;
  const wave = (id, delay) => ({
    id,
    t,
    value: t.map((x) => Math.sin(2 * Math.PI * (x - delay))),
  });

  test("a sine's halfway point, a shift, and a curve without a peak", async () => {
    const curves = [
      wave("a", 0.05),
      wave("b", -0.05),
      { id: "ramp", t, value: t },
    ];
    const fit = await registerLandmarks(curves, {
      ...marks,
      bandwidth: 0.04,
      landmark: [...marks.landmark, "percent:0.5:1..2"],
      warp: "shift",
      engine: cpu,
    });
    near(fit.landmarks.slice(0, 2), [0.3, 0.8, 0.55, 0.2, 0.7, 0.45], 1e-4);
    near(fit.registered[0], fit.registered[1], 0.01);
    expect(fit.subjects[2].status).toBe("missing-landmark");
    expect(fit.warnings.join()).toContain("ramp");
  });

  test("the full bootstrap agrees on both back ends", async () => {
    const fit = (engine) =>
      registerLandmarks(sine, {
        ...marks,
        confidence: "full",
        at: [0.3, 0.6],
        engine,
      });
    near(
      (await fit(gpu)).bars.pointwise,
      (await fit(cpu32)).bars.pointwise,
      1e-3,
    );
  });
});
