import type {
  SparseCurveFit,
  SparseCurvePrediction,
} from "../../methods/sparse/curves/types.js";
import { describeErrors, readTruth, TRUTH_FLAG } from "../angles.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  type Flag,
  inputFile,
  interval,
  LEVEL_FLAG,
  number,
  numberOr,
  numbers,
  on,
} from "../flags.js";
import { readSavedFit, refuseFittingFlags } from "../saved-fit.js";
import { describeRun } from "../summary.js";

const gammas = numbers(
  "G,...|auto",
  "each component's roughness penalty; the last repeats (auto)",
);
const penalty: Flag<number[] | "auto"> = {
  ...gammas,
  parse: (given, _, flag) =>
    given === "auto" ? given : gammas.parse(given, undefined, flag),
};

const FITTING_FLAGS = {
  components: numberOr("auto", "M", "the number of components (auto)"),
  maxComponents: number("M", "the most that are tried (5)"),
  criterion: choice(
    ["deviance", "paper"],
    "what chooses penalties and components (deviance; paper, with AIC, if penalties are given)",
  ),
  basis: number("L", "the number of basis functions (10; 7 for fourier)"),
  basisKind: choice(["spline", "fourier"], "cubic B-splines or waves (spline)"),
  domain: interval("the times that the curves span (those of the data)"),
  penalty,
  penaltyGrid: numbers(
    "G,...",
    "the penalties to cross-validate (six, scaled to the data)",
  ),
  folds: number(
    "K",
    "folds of subjects (one each up to 300 subjects, then 10)",
  ),
  starts: number("N", "starts for each component (3)"),
  maxIterations: number("N", "rounds for each component (500)"),
  prior: choice(
    ["auto", "normal", "robust", "gamma", "kernel"],
    "the prior of the scores (auto: normal, or robust if they are wild)",
  ),
  joint: on("after each component, fit all scores again together"),
  refit: on("the bootstrap also refits the components"),
  holdout: on("also measure the error on held-out last visits"),
};

function* curveRows({
  subjects,
  at: times,
}: SparseCurvePrediction): Iterable<object> {
  for (const { id, fitted, low, high, bootstrapLow, bootstrapHigh } of subjects)
    for (const [k, t] of times.entries())
      yield {
        id,
        t,
        fitted: fitted[k],
        low: low[k],
        high: high[k],
        ...(bootstrapLow && {
          bootstrapLow: bootstrapLow[k],
          bootstrapHigh: bootstrapHigh![k],
        }),
      };
}

function choices({ selection, lastVisit }: SparseCurveFit): string[] {
  const lines = selection.map(
    ({ components, penalty, noiseVariance, aic, deviance, chosen }) =>
      `M = ${components}: penalty ${penalty}, noise variance ${noiseVariance.toPrecision(5)}, AIC ${aic.toFixed(1)}, deviance ${deviance.toFixed(1)}${chosen ? " (used)" : ""}`,
  );
  if (lastVisit)
    lines.push(
      `Last visits: mean squared error ${lastVisit.error.toPrecision(4)}; carried forward ${lastVisit.carriedForward.toPrecision(4)}.`,
    );
  return lines;
}

export default defineCommand({
  name: "sparse curves",
  summary: "Recover whole curves from a few irregular points a subject",
  flags: {
    ...FITTING_FLAGS,
    load: inputFile("predict from a fit saved with --out fit.json"),
    at: numbers("T,...", "the times of the curves (51 over the domain)"),
    draws: number(
      "N",
      "draws a subject, for the gamma and kernel priors (4000)",
    ),
    bootstrap: number("B", "replicates for bootstrap bands (0)"),
    band: choice(["full", "plug-in"], "plug-in takes the fit as true (full)"),
    predictor: choice(
      ["components", "law"],
      "what gives the curves; law copes with heavy noise (components)",
    ),
    ...TRUTH_FLAG,
    ...LEVEL_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    "warpstat simulate sparse-curves --subjects 60 --out visits.csv",
    "warpstat sparse curves visits.csv --components 2 --domain 0..364 --out fit.json",
    "warpstat sparse curves visits.csv --load fit.json --at 0,182,364",
  ],
  async run({ options, input }) {
    const { fitSparseCurves } =
      await import("../../methods/sparse/curves/fit.js");
    const { predictSparseCurves } =
      await import("../../methods/sparse/curves/predict.js");
    const { checkModel } = await import("../../methods/sparse/curves/model.js");
    const path = options.load;
    if (path) refuseFittingFlags(options, FITTING_FLAGS);
    const truth =
      options.truth &&
      (await readTruth<{ subjects: { id: string; scores: number[] }[] }>(
        options.truth,
        "subjects",
      ));
    const result = path
      ? await predictSparseCurves(
          checkModel(await readSavedFit(path), path),
          await input.curves(),
          options,
        )
      : await fitSparseCurves(await input.curves(), options);
    const { sparseCurveErrors } =
      await import("../../methods/sparse/curves/simulate.js");
    const errors = truth
      ? sparseCurveErrors(result, truth.subjects)
      : undefined;
    return {
      result: { ...result, errors },
      table: { [Symbol.iterator]: () => curveRows(result)[Symbol.iterator]() },
      matrix: result.subjects.map(({ fitted }) => fitted),
      summary: [
        `${result.subjects.length} curves in ${describeRun(result.run)}.`,
        ...(path ? [] : choices(result as SparseCurveFit)),
        ...describeErrors(errors && { IMPE: errors.impe }),
      ],
      report: async () =>
        (await import("../../report/sparse/curves.js")).sparseCurvesReport(
          result,
        ),
    };
  },
});
