/** Bootstrap intervals and permutation tests for a statistic of each subject. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { warnOfMissing } from "../../data/missing.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import type { RowsInput, RowSource } from "../../data/subject-rows.js";
import { findColumn } from "../../data/table.js";
import { FAMILIES } from "../../kernels/lsq/layout.js";
import { TWO_PI, wrap } from "../../numerics/angles.js";
import {
  bootstrapInterval,
  type Evidence,
  permutationP,
} from "../../numerics/intervals.js";
import { finiteOrNull } from "../../numerics/summaries.js";
import { Run } from "../../runtime/run.js";
import { checkSupport } from "../lsq/family.js";
import { type Arranged, arrangeSubjects, sourceOf } from "./arrange.js";
import { type Plan, planFrom, warnOfFailures } from "./plan.js";
import { replicateQuantile } from "./quantiles.js";
import { replicateSmooth } from "./smooth.js";
import { isBuiltIn, traceStatistic } from "./statistic.js";
import type {
  BootstrapOptions,
  BootstrapResult,
  SubjectInterval,
} from "./types.js";

/** Replicates that are held at a time. */
const BATCH = 2 ** 22;

type Replicator = (subjects: Arranged[]) => Promise<Evidence[]>;

/** Turns the last label into a column: 0 for the first group in sorted order. */
function withIndicator(subjects: Arranged[], column: string): Arranged[] {
  const groups = [...new Set(subjects.flatMap(({ labels }) => labels.at(-1)!))];
  groups.sort(new Intl.Collator("en", { numeric: true }).compare);
  if (groups.length !== 2) {
    throw new InputError(
      `A difference needs two groups in column ${column}, not ${listSome(groups)}.`,
    );
  }
  return subjects.map((subject) => {
    const indicator = Float64Array.from(subject.labels.at(-1)!, (group) =>
      groups.indexOf(group),
    );
    return { ...subject, numbers: [...subject.numbers, indicator] };
  });
}

function prepare(
  run: Run,
  source: RowSource,
  options: BootstrapOptions,
  plan: Plan,
): [Arranged[], Replicator] {
  const { statistic = "mean", against } = options;
  const isQuantile = statistic === "median" || statistic === "quantile";
  if (
    plan.interval === "studentised" &&
    (isQuantile || !["rows", "clusters"].includes(plan.name))
  ) {
    throw new InputError(
      "The studentised interval needs a smooth statistic and the scheme rows or clusters. Use interval bca.",
    );
  }
  const hasValue =
    isQuantile ||
    isBuiltIn(statistic) ||
    options.value ||
    findColumn(source.names, "value") >= 0;
  const value =
    hasValue || plan.scheme.kind !== "cases"
      ? source.valueColumn(options.value)
      : undefined;
  const period = checkNumber("period", options.period ?? TWO_PI, { above: 0 });
  const smooth = isQuantile
    ? undefined
    : traceStatistic(statistic, source.names, { value, against, period });
  if (plan.name === "permutation" && (smooth?.columns.length ?? 1) < 2) {
    throw new InputError(
      "Permuting changes only a statistic of two columns, such as difference or correlation.",
    );
  }
  if (!smooth) {
    const given = statistic === "median" ? 0.5 : options.probability;
    const probability = checkNumber("probability", given, { min: 0, max: 1 });
    return [
      arrangeSubjects(source, [value!], plan),
      (some) => replicateQuantile(run, some, probability, plan),
    ];
  }
  const subjects =
    statistic === "difference"
      ? withIndicator(
          arrangeSubjects(source, [value!], plan, { group: against }),
          against!,
        )
      : arrangeSubjects(source, smooth.columns, plan);
  return [
    subjects,
    async (some) => {
      const evidence = await replicateSmooth(run, some, smooth, plan);
      return statistic === "angle"
        ? evidence.map((e) => ({
            ...e,
            period,
            estimate: wrap(e.estimate, period),
          }))
        : evidence;
    },
  ];
}

function describe(
  { id, numbers }: Arranged,
  evidence: Evidence | undefined,
  plan: Plan,
): SubjectInterval {
  const estimate = finiteOrNull(evidence?.estimate);
  const status = !evidence
    ? "too-short"
    : estimate === null
      ? "undefined"
      : "ok";
  const found =
    status === "ok"
      ? bootstrapInterval(evidence!, plan.level, plan.interval)
      : undefined;
  const isTest = plan.name === "permutation";
  const [se, bias, low, high] = (["se", "bias", "low", "high"] as const).map(
    (name) => (isTest ? null : finiteOrNull(found?.[name])),
  );
  const test = isTest && {
    p: found ? permutationP(estimate!, evidence!.replicates) : null,
  };
  return {
    id,
    status,
    n: numbers[0].length,
    estimate,
    se,
    bias,
    low,
    high,
    ...test,
    failedReplicates: found?.failed ?? 0,
  };
}

/** Resamples each subject's rows. A table without a column of subjects is one subject. */
export async function bootstrap(
  data: RowsInput,
  options: BootstrapOptions = {},
): Promise<BootstrapResult> {
  const replicates = checkInteger("replicates", options.replicates ?? 2000, {
    min: 2,
    max: 1e8,
  });
  const family = checkChoice("family", options.family, FAMILIES);
  const plan = planFrom(options, replicates, family);
  const run = new Run(options);
  const [arranged, replicator] = prepare(
    run,
    sourceOf(data, options, run),
    options,
    plan,
  );
  warnOfMissing(
    run,
    arranged.map(({ id, dropped }) => [id, dropped]),
  );
  for (const { id, numbers } of arranged) checkSupport(family, numbers[0], id);

  const subjects: SubjectInterval[] = [];
  for (
    let first = 0, size = Math.ceil(BATCH / replicates);
    first < arranged.length;
    first += size
  ) {
    const batch = arranged.slice(first, first + size);
    const usable = batch.filter(({ units }) => units > 1);
    const evidence = new Map(
      (await replicator(usable)).map((found, i) => [usable[i], found]),
    );
    for (const subject of batch) {
      const row = describe(subject, evidence.get(subject), plan);
      if (options.keepReplicates)
        row.replicates = Array.from(
          evidence.get(subject)?.replicates ?? [],
          finiteOrNull,
        );
      subjects.push(row);
    }
  }
  const without = subjects
    .filter(({ status }) => status !== "ok")
    .map(({ id }) => id);
  if (without.length > 0) {
    run.warn(
      `Too few rows, or an undefined statistic, for ${counted(without.length, "subject")}: ${listSome(without)}.`,
    );
  }
  warnOfFailures(run, subjects);
  const unbounded = subjects
    .filter(({ se, low, high }) => se !== null && [low, high].includes(null))
    .map(({ id }) => id);
  if (unbounded.length > 0) {
    run.warn(
      `Many resamples hold equal values, so the studentised interval lacks a limit for ${counted(unbounded.length, "subject")}: ${listSome(unbounded)}. Use interval bca.`,
    );
  }
  const statistic =
    typeof options.statistic === "function"
      ? "function"
      : (options.statistic ?? "mean");
  return run.finish({
    statistic,
    scheme: plan.name,
    interval: plan.interval,
    level: plan.level,
    replicates,
    subjects,
  });
}
