import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { toCsv } from "../../io/format.js";
import type { Content } from "../../io/write.js";
import type { RhythmStudy } from "../../methods/rhythm/study/types.js";
import { rhythmTable } from "../../methods/rhythm/table.js";
import { MODEL_FLAGS } from "../circadian.js";
import type { Output } from "../command.js";
import {
  choice,
  COVARIATE_FLAGS,
  inputFile,
  LEVEL_FLAG,
  number,
  numberOr,
  off,
  outputFolder,
} from "../flags.js";
import { defineRhythmCommand } from "../rhythm-command.js";
import {
  EFFECT_COLUMNS,
  ERRORS_FLAG,
  RECORDING_FLAGS,
  SURVEY_FLAGS,
  TRANSFORM_FLAG,
} from "../rhythm-flags.js";
import { SAMPLER_FLAGS } from "../sampler.js";
import { describeRun } from "../summary.js";

const FILES = [
  "adjusted-effects.csv",
  "subjects.csv",
  "cleaning.csv",
  "effects.csv",
  "distances.npy",
  "report.html",
] as const;

/** With a row, and unless sampled a column, for every line of subjects.csv. */
function distanceRows({ subjects, days }: RhythmStudy): number[][] {
  const places = new Map(days?.ids.map((id, i) => [id, i]));
  const rows = subjects.map(({ id }) => places.get(id) ?? -1);
  const columns = days?.isSampled ? [...days.clusters.keys()] : rows;
  return rows.map((i) => columns.map((j) => days?.distances[i]?.[j] ?? NaN));
}

async function folderFiles(
  folder: string,
  study: RhythmStudy,
  report: NonNullable<Output["report"]>,
): Promise<Output["files"]> {
  const { toNpy } = await import("../../io/formats/npy.js");
  const { renderReport } = await import("../../report/html.js");
  const { adjustedEffects } = study;
  const noEffects = ["target,covariate,mean,sd,low,high,inclusion,rhat,ess\n"];
  const contents: Record<(typeof FILES)[number], Content> = {
    "adjusted-effects.csv":
      adjustedEffects.length > 0
        ? toCsv(adjustedEffects)
        : ["measure,term,estimate,se,low,high,p,unit,per,n,df\n"],
    "subjects.csv": toCsv(rhythmTable(study)),
    "cleaning.csv": toCsv(study.cleaning.subjects),
    "effects.csv": study.regression
      ? toCsv(study.regression.effects)
      : noEffects,
    "distances.npy": toNpy(distanceRows(study)),
    "report.html": [await renderReport(await report())],
  };
  mkdirSync(folder, { recursive: true });
  return FILES.map((name) => [join(folder, name), contents[name]]);
}

export default defineRhythmCommand({
  name: "rhythm study",
  summary:
    "Fits, measures, clusters and covariate effects, as tables and a report",
  flags: {
    out: outputFolder(FILES, "the folder for the tables and report.html"),
    covariates: inputFile(
      "covariates, joined on id; without them there are no effects",
    ),
    formula: COVARIATE_FLAGS.formula,
    ...SURVEY_FLAGS,
    bayesian: off(
      "skip the sparse Bayesian model, which takes most of the time",
    ),
    subjectEffects: choice(
      ["random", "none"],
      "none is the paper's model (random)",
    ),
    ...MODEL_FLAGS,
    chains: SAMPLER_FLAGS.chains,
    warmup: SAMPLER_FLAGS.warmup,
    draws: number("N", "draws kept from each chain (2000)"),
    ...ERRORS_FLAG,
    bootstrap: number(
      "B",
      "replicates for each subject, whose intervals then replace those",
    ),
    blockHours: number("H", "the length of the bootstrap's blocks (2)"),
    clusters: numberOr("auto", "K", "clusters of average days (auto)"),
    sample: number(
      "N",
      "a larger cohort is clustered from a sample of this size (1000)",
    ),
    smoothDays: number(
      "MINUTES",
      "the window that smooths average days; 0 for none (180)",
    ),
    ...TRANSFORM_FLAG,
    ...LEVEL_FLAG,
    ...RECORDING_FLAGS,
  },
  example: [
    "warpstat simulate circadian --subjects 12 --epochs 864 --out cohort.csv --save-covariates people.csv",
    'warpstat rhythm study cohort.csv --covariates people.csv --formula "x2 + x4" --transform none --out results',
  ],
  async run({ options, input, out }) {
    const { studyRhythms } =
      await import("../../methods/rhythm/study/study.js");
    const covariates = options.covariates
      ? await input.covariates()
      : undefined;
    const study = await studyRhythms(() => input.stream(), {
      ...options,
      covariates,
    });
    study.warnings.unshift(...input.warnings);
    const report: Output["report"] = async () =>
      (await import("../../report/rhythm/study.js")).rhythmStudyReport(study);
    const { actograms, regression, ...rest } = study;
    const fitted = study.subjects.filter(
      ({ status }) => status === "ok",
    ).length;
    return {
      result: {
        ...rest,
        effects: regression?.effects ?? [],
        regression: regression && { ...regression, draws: undefined },
      },
      table: rhythmTable(study),
      columns: [
        "id",
        "status",
        "amplitude",
        "acrophase",
        "is",
        "iv",
        "ra",
        "cluster",
        "flags",
      ],
      shown:
        study.adjustedEffects.length > 0
          ? { table: study.adjustedEffects, columns: EFFECT_COLUMNS }
          : undefined,
      summary: [
        `${fitted} of ${study.subjects.length} subjects analysed in ${describeRun(study.run)}.`,
        out
          ? `Open ${join(out, "report.html")}.`
          : "Give --out DIR for the tables and the report.",
      ],
      files: out
        ? await folderFiles(out, study, input.withSummary(report))
        : [],
      isWritten: true,
      report,
    };
  },
});
