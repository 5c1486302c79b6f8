import { InputError } from "../../data/errors.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  inputFile,
  interval,
  LEVEL_FLAG,
  number,
  numbers,
  off,
  on,
  texts,
} from "../flags.js";
import { refuseFittingFlags } from "../saved-fit.js";
import { describeRun } from "../summary.js";

const FITTING_FLAGS = {
  grid: numbers("T[,S]", "cells (the data's lattice up to 50, else 20)"),
  domainT: interval("the grid's edges in t (the data's range)"),
  domainS: interval("the grid's edges in s (the data's range)"),
  bandwidth: numbers("T[,S]", "in grid steps (by cross-validation)"),
  meanBandwidth: numbers("T[,S]", "of the mean and variance (--bandwidth)"),
  meanKernel: choice(
    ["epanechnikov", "gaussian"],
    "of the mean (epanechnikov)",
  ),
  center: off("the mean is known to be 0"),
  steps: number("N", "passes over both factors (2)"),
  pairs: choice(
    ["apart", "all"],
    "all keeps pairs that share the other coordinate (apart)",
  ),
  noiseVariance: number("V", "a known noise variance"),
  bootstrap: number("B", "bootstrap refits for the bands (20)"),
};

export default defineCommand({
  name: "sparse surfaces",
  summary: "Separable covariance and prediction for sparsely sampled surfaces",
  flags: {
    ...FITTING_FLAGS,
    predict: texts("IDS|all", "predict these surfaces, with bands"),
    load: inputFile("predict the input from this saved fit, a JSON result"),
    band: choice(
      ["bootstrap", "plug-in"],
      "plug-in ignores estimation error (bootstrap)",
    ),
    ...LEVEL_FLAG,
    draws: number("N", "for each simultaneous band (1000)"),
    conditional: on("add each prediction's conditional covariance to the JSON"),
    evaluate: on("cross-validate predictions under five hold-out patterns"),
    folds: number("K", "for --evaluate (10)"),
    chain: choice(["t", "s"], "a held-out chain shares this coordinate (t)"),
    baselineBandwidth: numbers(
      "T[,S]",
      "of the baselines in --evaluate (grid / 4)",
    ),
    baseline: choice(
      ["presmooth", "4d", "separable"],
      "run this baseline instead; with --evaluate, 4d adds its errors",
    ),
    callPrices: number(
      "RATE",
      "fit log implied volatility: t is years, s strike / spot, value price / spot",
    ),
    ...COLUMN_FLAGS,
  },
  example: [
    "warpstat simulate surfaces --out surfaces.csv",
    "warpstat sparse surfaces surfaces.csv --predict 1,2 --out predicted.csv",
  ],
  async run({ options, input }) {
    const parts = await import("../surfaces.js");
    const { fitSparseSurfaces } =
      await import("../../methods/sparse/surfaces/fit.js");
    const { predictSurfaces } =
      await import("../../methods/sparse/surfaces/predict.js");
    const { evaluateSurfaces } =
      await import("../../methods/sparse/surfaces/evaluate.js");
    const { baseline, callPrices, evaluate } = options;
    if (baseline && (options.load || options.predict))
      throw new InputError("--baseline cannot go with --load or --predict.");
    if (baseline === "separable" && evaluate)
      throw new InputError(
        "--baseline separable needs complete surfaces, so it cannot go with --evaluate.",
      );
    if (options.load) refuseFittingFlags(options, FITTING_FLAGS);
    if (options.load && evaluate)
      throw new InputError("--evaluate refits, so it cannot go with --load.");
    if (options.conditional && !options.predict)
      throw new InputError("--conditional needs --predict IDS.");
    const read = await input.surfaces();
    const surfaces =
      callPrices === undefined ? read : parts.logVolatilities(read, callPrices);
    if (baseline && !evaluate)
      return parts.baselineOutput(baseline, surfaces, options);

    const wanted = parts.pick(
      surfaces,
      options.predict ?? (options.load ? ["all"] : []),
    );
    const fitted = options.load
      ? undefined
      : await fitSparseSurfaces(surfaces, options);
    const fit = fitted ?? (await parts.loadFit(options.load!));
    const predicted = wanted.length
      ? await predictSurfaces(fit, wanted, options)
      : undefined;
    const evaluated = evaluate
      ? await evaluateSurfaces(surfaces, {
          ...options,
          baseline: baseline === "4d" ? "4d" : undefined,
        })
      : undefined;
    const result = {
      ...parts.merged(fitted, predicted, evaluated),
      ...(options.conditional && {
        conditionalCovariances: parts.conditionals(fit, wanted),
      }),
    };
    return {
      result,
      table: predicted
        ? parts.predictionRows(predicted)
        : (evaluated?.evaluation ?? parts.modelRows(fit)),
      summary: [
        `${surfaces.length} surfaces on a ${fit.mean.length} x ${fit.mean[0].length} grid in ${describeRun(result.run)}: noise variance ${fit.noiseVariance.toPrecision(4)}.`,
        ...(fitted?.choices ?? []).map(
          ({ target, step, bandwidths, table }) =>
            `Bandwidths of ${target}${step ? `, step ${step}` : ""}: ${bandwidths.map((h) => h.toFixed(2)).join(", ")} (${table.length ? "cross-validated" : "given"}).`,
        ),
      ],
      async report() {
        const { sparseSurfacesReport } =
          await import("../../report/sparse/surfaces.js");
        const shown =
          predicted ??
          (await predictSurfaces(fit, surfaces.slice(0, 2), options));
        const warnings = [...new Set([...result.warnings, ...shown.warnings])];
        return sparseSurfacesReport(
          { ...fit, ...result, warnings },
          shown,
          evaluated,
        );
      },
    };
  },
});
