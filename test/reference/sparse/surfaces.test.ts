import { describe, expect, it } from "vitest";
import { readSurfaces } from "../../../src/io/read-containers.js";
import { evaluateSurfaces } from "../../../src/methods/sparse/surfaces/evaluate.js";
import { fitSparseSurfaces } from "../../../src/methods/sparse/surfaces/fit.js";
import { predictSurfaces } from "../../../src/methods/sparse/surfaces/predict.js";
import {
  productsOf,
  simulateSurfaces,
} from "../../../src/methods/sparse/surfaces/simulate.js";
import { warpstatJson } from "../../support/cli.js";
import { cpu } from "../../support/engines.js";
import { reference, shared } from "../../support/reference.js";
import { coverageOf, gap, relativeError } from "../../support/surfaces.js";

// Tolerances are those stored with the reference values, for f32.
const engine = cpu;

describe("the Fourier design", async () => {
  const { own, trueFactor } = reference("sparse-surfaces/fourier.json");
  const file = shared("reference/sparse-surfaces/fourier-input.csv");
  const surfaces = await readSurfaces(file);
  const options = { engine, bandwidth: 3, center: false, bootstrap: 0 };
  const truth = [[trueFactor, trueFactor]];

  it("gives the factors and the noise from the command line", () => {
    const fit = warpstatJson([
      "sparse",
      "surfaces",
      file,
      "--bandwidth",
      "3",
      "--no-center",
    ]);
    expect(gap(fit.covarianceT, own.twoStep.A)).toBeLessThan(1e-3);
    expect(gap(fit.covarianceS, own.twoStep.B)).toBeLessThan(1e-3);
    expect(Math.abs(fit.noiseVariance / own.sigma2 - 1)).toBeLessThan(0.01);
    expect(Math.abs(relativeError(fit, truth) - 0.324)).toBeLessThan(0.002);
  });

  it("gives the one-step estimator, and that from all pairs", async () => {
    const one = await fitSparseSurfaces(surfaces, { ...options, steps: 1 });
    expect(Math.abs(relativeError(one, truth) - 0.525)).toBeLessThan(0.002);
    const all = await fitSparseSurfaces(surfaces, { ...options, pairs: "all" });
    expect(gap(all.covarianceT, own.twoStepAllPairs.A)).toBeLessThan(1e-3);
    expect(gap(all.covarianceS, own.twoStepAllPairs.B)).toBeLessThan(1e-3);
  });

  it("predicts the first surface", async () => {
    const fit = await fitSparseSurfaces(surfaces, options);
    const { predictions } = await predictSurfaces(fit, [surfaces[0]], {
      engine,
      draws: 10_000,
    });
    expect(gap(predictions[0].fit, own.prediction.centredMean)).toBeLessThan(
      1e-3,
    );
    expect(gap(predictions[0].sd, own.prediction.sd)).toBeLessThan(1e-3);
    expect(Math.abs(predictions[0].zSimultaneous - 3.57)).toBeLessThan(0.05);
  });

  it("is what the simulator draws from, and its bands cover given the truth", async () => {
    expect(gap(productsOf("fourier", 20, 20)[0][0], trueFactor)).toBeLessThan(
      1e-5,
    );
    const fit = {
      ...(await fitSparseSurfaces(surfaces, options)),
      covarianceT: trueFactor,
      covarianceS: trueFactor,
      noiseVariance: 0.0025,
    };
    const fresh = simulateSurfaces({ subjects: 300, truth: true });
    const found = coverageOf(
      await predictSurfaces(fit, fresh, { draws: 400 }),
      fresh,
    );
    expect(Math.abs(found.pointwise - 0.95)).toBeLessThan(0.01);
    expect(Math.abs(found.simultaneous - 0.95)).toBeLessThan(0.04);
  });
});

describe("the DTI visits", async () => {
  const dti = reference("sparse-surfaces/dti.json");
  const surfaces = await readSurfaces(shared("data/dti-visits/surfaces.csv"));
  const options = {
    engine,
    domainT: [0, 1200 - 1e-9],
    domainS: [0.5, 93.5],
    bandwidth: [10, 3],
    meanBandwidth: [6, 2],
  };

  it("gives the mean, the variance, the factors and the noise", async () => {
    const fit = await fitSparseSurfaces(surfaces, options);
    expect(gap(fit.mean, dti.mean)).toBeLessThan(1e-3);
    expect(gap(fit.variance, dti.V)).toBeLessThan(1e-3);
    expect(gap(fit.covarianceT, dti.own.twoStep.A)).toBeLessThan(1e-3);
    expect(gap(fit.covarianceS, dti.own.twoStep.B)).toBeLessThan(1e-3);
    expect(Math.abs(fit.noiseVariance / dti.own.sigma2 - 1)).toBeLessThan(0.01);
  });

  it("predicts a visit that is left out", async () => {
    const [chain] = (await evaluateSurfaces(surfaces, options)).evaluation;
    const { blup, mean } = dti.leaveOneVisitOutRmse;
    expect(Math.abs(chain.rmse / blup - 1)).toBeLessThan(0.02);
    expect(Math.abs(chain.rmseMean / mean - 1)).toBeLessThan(0.02);
  });

  it("predicts as well with automatic bandwidths", async () => {
    const { domainT, domainS } = options;
    const [chain] = (
      await evaluateSurfaces(surfaces, { engine, domainT, domainS })
    ).evaluation;
    expect(chain.rmse).toBeLessThan(1.1 * dti.leaveOneVisitOutRmse.blup);
  });
});
