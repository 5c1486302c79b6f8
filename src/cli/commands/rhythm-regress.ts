import { toCsv } from "../../io/format.js";
import {
  COMPARISON_FLAGS,
  describeComparison,
  MODEL_FLAGS,
  PREPROCESSING_FLAGS,
  STANDARDIZE_FLAG,
} from "../circadian.js";
import {
  choice,
  COLUMN_FLAGS,
  COVARIATE_FLAGS,
  inputFile,
  LEVEL_FLAG,
  number,
  numbers,
  on,
  outputTable,
  texts,
} from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import { drawsFiles, NUTS_FLAGS, SAMPLER_FLAGS } from "../sampler.js";
import { describeRun } from "../summary.js";

export default defineRhythmCommand({
  name: "rhythm regress",
  summary: "Find the covariates that move a cohort's amplitude and acrophase",
  hasShards: true,
  flags: {
    ...COVARIATE_FLAGS,
    ...STANDARDIZE_FLAG,
    subjectEffects: choice(
      ["random", "none"],
      "none is the paper's model, overconfident on real people (random)",
    ),
    ...MODEL_FLAGS,
    prior: choice(["l1-ball", "lasso"], "the prior of the effects (l1-ball)"),
    tau: numbers("X[,X]", "its Laplace scale, for amplitude and acrophase (1)"),
    lambda: numbers("X[,X]", "the rate of the l1 ball's radius, likewise (1)"),
    priorOnly: on("switch the likelihood off"),
    origin: number(
      "HOUR",
      "where acrophases count from (0, unless peaks straddle midnight)",
    ),
    ...PREPROCESSING_FLAGS,
    sampler: choice(["gibbs", "nuts"], "two routes to one posterior (gibbs)"),
    ...SAMPLER_FLAGS,
    draws: number("N", "draws kept from each chain (2000)"),
    ...NUTS_FLAGS,
    ...COMPARISON_FLAGS,
    contrasts: texts(
      "COLS",
      "covariates that split the cohort (those of the formula)",
    ),
    storedSubjects: number("N", "subjects whose own draws are stored (100)"),
    saveSubjects: outputTable("also write each subject's estimates"),
    saveContrasts: outputTable("also write the contrasts"),
    saveCurves: outputTable("also write the stored subjects' curves and bands"),
    floor: on("raise predictive bands below 0 to 0"),
    truth: inputFile("score the fit against these true effects"),
    ...LEVEL_FLAG,
    ...COLUMN_FLAGS,
  },
  example: [
    "warpstat simulate circadian --subjects 16 --epochs 300 --out cohort.csv --save-covariates people.csv",
    'warpstat rhythm regress cohort.csv --covariates people.csv --formula "x2 + x4 + x5" --transform none --warmup 300 --draws 500',
  ],
  async run({ options, input }) {
    const { regressRhythms } =
      await import("../../methods/rhythm/regress/regress.js");
    const { storedBands } =
      await import("../../methods/rhythm/regress/predict.js");
    const { scoreRhythmEffects } =
      await import("../../methods/rhythm/regress/scores.js");
    const { explainEffects } =
      await import("../../methods/rhythm/regress/explain.js");
    const { saveDraws, saveSubjects, saveContrasts, saveCurves, floor } =
      options;
    const truth = options.truth ? await input.table(options.truth) : undefined;
    const covariates = await input.covariates();
    const fit = await regressRhythms(input.stream(), covariates, options);
    const { draws, ...result } = fit;
    const tables: [string | undefined, Iterable<object>][] = [
      [saveSubjects, fit.subjects],
      [saveContrasts, fit.contrasts],
      [saveCurves, storedBands(fit, { floor })],
    ];
    const scores = truth && scoreRhythmEffects(fit.effects, truth);
    return {
      result: { ...result, ...(scores && { scores }) },
      table: fit.effects,
      summary: [
        `Model: ${fit.model}; ${fit.prior} prior.`,
        ...explainEffects(fit),
        `${fit.subjects.length} subjects fitted in ${describeRun(fit.run)}.`,
        ...describeComparison(fit),
        ...(scores ?? []).map(
          ({ target, accuracy }) =>
            `Selection accuracy for ${target}: ${accuracy.toFixed(3)}.`,
        ),
      ],
      columns: [
        "target",
        "covariate",
        "per",
        "mean",
        "low",
        "high",
        "ratio",
        "hours",
        "inclusion",
        "selected",
        "unshrunken",
        "unshrunkenSe",
        "rhat",
        "ess",
      ],
      files: [
        ...(await drawsFiles(saveDraws, draws)),
        ...tables.flatMap<[string, Iterable<string>]>(([path, rows]) =>
          path ? [[path, toCsv(rows)]] : [],
        ),
      ],
      report: async () =>
        (await import("../../report/rhythm/regress.js")).rhythmRegressionReport(
          fit,
          floor,
        ),
    };
  },
});
