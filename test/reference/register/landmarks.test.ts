// Against lokern 1.1-12 and an independent calculation, at the tolerances stored with them.
import { expect, test } from "vitest";
import { registerLandmarks } from "../../../src/methods/register/landmarks/register.js";
import { smoothCurves } from "../../../src/methods/register/landmarks/smooth.js";
import { children, load, near, peak, reference } from "./support.js";

const stored = (name) => reference(`structural-average/${name}.json`);
const sds = ({ covariance }) => [0, 1].map((k) => Math.sqrt(covariance[k][k]));

test.each(["boy01", "girl01"])(
  "four kernels on the height of %s",
  async (id) => {
    const { t, curves } = stored("kernel-smoother");
    const child = await children(id, "height");
    for (const { derivative, order, bandwidth, estimate } of curves[id].fits) {
      const kernel = order - derivative === 4 ? "order4" : "epanechnikov";
      const [found] = (
        await smoothCurves(child, { kernel, derivative, bandwidth, at: t })
      ).curves;
      near(found.value, estimate, 1e-6);
      near(found.noiseVariance, curves[id].sigma2InteriorOnly, 1e-6);
    }
  },
);

test.each(["boy", "girl"])("peak height velocity of each %s", async (sex) => {
  const { t, [`${sex}s`]: wanted } = stored("growth");
  const fit = await registerLandmarks(await children(sex, "height"), {
    landmark: `max:${wanted.window.join("..")}`,
    derivative: 1,
    bandwidth: 2,
    averageBandwidth: 1.5,
    level: 0.9,
    bootstrap: 5000,
    smallSample: false,
    at: t,
  });
  const [{ time, amplitude, region }] = fit.structuralPoints;
  near(fit.landmarks, wanted.landmarks, 0.02);
  near([time, amplitude], wanted.structuralPoint, 0.02);
  near(peak(fit.grid, fit.plainMean), wanted.crossSectionalPeak, 0.02);
  near(fit.bars.estimate, wanted.structuralAverage, 0.02);
  near(
    region.covariance,
    wanted.acrossCovarianceExact,
    0.1 * sds(region)[0] * sds(region)[1],
  );
  near(region.radius, wanted.radius90, 0.08);
  near(fit.bars.pointwise, wanted.pointwiseHalfWidth90, 0, 0.15);
  near(fit.bars.multiplier, wanted.simultaneousMultiplier90, 0.15);
});

test.each(["within", "across", "full", "normal"])(
  "the %s region",
  async (confidence) => {
    const wanted = stored("conditional");
    const curves = await load("reference/structural-average/conditional.csv");
    const fit = await registerLandmarks(curves, {
      landmark: "max:0.16..0.36",
      kernel: "triweight",
      bandwidth: 0.15,
      averageBandwidth: 0.05,
      level: 0.9,
      bootstrap: 2000,
      smallSample: false,
      confidence,
    });
    const [{ region }] = fit.structuralPoints;
    near(fit.landmarks, wanted.landmarks, 5e-4);
    near(
      sds(region),
      wanted[confidence]?.sd ?? wanted.truth.asymptoticSdWithTrueCurves,
      0,
      0.08,
    );
    near(region.radius, wanted[confidence]?.radius90 ?? 2.146, 0.12);
    if (confidence === "within")
      region.bias.forEach((bias, k) =>
        near(bias, wanted.within.mean[k], 0.15 * wanted.within.sd[k]),
      );
    expect(fit.failedShare).toBeLessThan(0.02);
  },
);
