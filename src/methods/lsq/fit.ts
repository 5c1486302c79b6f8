/** Fits a user's model to every subject. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { warnOfMissing } from "../../data/missing.js";
import { checkChoice, checkInteger } from "../../data/options.js";
import { type RowsInput } from "../../data/subject-rows.js";
import { FAMILIES } from "../../kernels/lsq/layout.js";
import { range } from "../../numerics/summaries.js";
import { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { evaluate } from "../../trace/tape.js";
import {
  type Arranged,
  arrangeSubjects,
  sourceOf,
} from "../bootstrap/arrange.js";
import { type Plan, planFrom, warnOfFailures } from "../bootstrap/plan.js";
import { byParameter, describeFit, emptyFit } from "./describe.js";
import { checkSupport } from "./family.js";
import { addBootstrap } from "./refit.js";
import { type Observations, solveByIteration, solveByQr } from "./solve.js";
import { type Specification, specify } from "./specification.js";
import type {
  LeastSquaresFits,
  LeastSquaresOptions,
  SubjectFit,
} from "./types.js";

const ADVICE: Record<string, string> = {
  "rank-deficient": "a column depends on earlier ones",
  singular:
    "the data do not determine the parameters there; try other starts or a simpler model",
  separated: "some estimates run off to infinity; add a penalty",
  "needs-f64": "f32 may have lost most digits; use precision auto",
  "not-converged": "try other starts, or raise maxIterations",
  "bad-start": "the model is undefined at the start or for some row",
  "too-short": "fewer rows than parameters",
};
/** Replicates that are held at a time. */
const BATCH = 2 ** 22;

/** Subjects whose columns are the same arrays share one list, and one upload. */
export function observationsOf(
  spec: Specification,
  subjects: Arranged[],
  isWeighted: boolean,
): Observations[] {
  const count = spec.method.model.columns.length;
  let previous: Float64Array[] = [];
  return subjects.map(({ id, numbers }) => {
    if (
      previous.length < count ||
      previous.some((column, c) => column !== numbers[c])
    )
      previous = numbers.slice(0, count);
    const [response] = evaluate(
      spec.response.tape,
      { column: numbers.slice(count) },
      numbers[0].length,
    );
    checkSupport(spec.method.family, response, id);
    return {
      columns: previous,
      response,
      weights: isWeighted ? numbers.at(-1) : undefined,
    };
  });
}

function warnOfStatuses(run: Run, subjects: SubjectFit[]): void {
  for (const [status, advice] of Object.entries(ADVICE)) {
    const ids = subjects
      .filter((fit) => fit.status === status)
      .map(({ id }) => id);
    if (ids.length > 0)
      run.warn(
        `Status ${status} for ${counted(ids.length, "subject")} (${advice}): ${listSome(ids)}.`,
      );
  }
}

async function fitSubjects(
  run: Run,
  spec: Specification,
  arranged: Arranged[],
  plan: Plan,
  isWeighted: boolean,
): Promise<SubjectFit[]> {
  const size = spec.lower.length;
  const observations = observationsOf(spec, arranged, isWeighted);
  const subjects = arranged.map(({ id }, i) =>
    emptyFit(spec, id, observations[i].response.length, "too-short"),
  );
  const usable = range(subjects.length).filter(
    (i) => subjects[i].n >= (spec.penalty ? 1 : size),
  );
  const solutions = await (spec.isLinear ? solveByQr : solveByIteration)(
    run,
    spec,
    usable.map((i) => observations[i]),
  );
  const fitted = usable.map((i, k) => {
    subjects[i] = describeFit(
      spec,
      arranged[i].id,
      observations[i],
      solutions[k],
      plan.level,
    );
    return {
      subject: arranged[i],
      rows: observations[i],
      solution: solutions[k],
      fit: subjects[i],
    };
  });
  if (plan.replicates === 0) return subjects;

  for (const fit of subjects) {
    const [low, high, bootstrapSe] = [0, 1, 2].map(() =>
      byParameter(spec, () => NaN),
    );
    Object.assign(
      fit,
      plan.name === "permutation" ? { p: null } : { low, high, bootstrapSe },
      { failedReplicates: 0 },
    );
  }
  const sound = fitted.filter(
    ({ fit, subject }) =>
      fit.status === "ok" && fit.df! > 0 && subject.units > 1,
  );
  const batch = Math.ceil(
    Math.min(BATCH, run.spareBytes / 64) / (plan.replicates * size),
  );
  for (let first = 0; first < sound.length; first += batch) {
    await addBootstrap(run, spec, sound.slice(first, first + batch), plan);
  }
  return subjects;
}

/**
 * Least squares, or maximum likelihood for the other families, for each subject.
 * Data too large for memory can come as parts with whole subjects: see `streamTables`.
 */
export async function fitLeastSquares(
  data: RowsInput | AsyncIterable<RowsInput>,
  options: LeastSquaresOptions = {},
): Promise<LeastSquaresFits> {
  const family = checkChoice("family", options.family, FAMILIES);
  const plan = planFrom(
    options,
    checkInteger("bootstrap", options.bootstrap ?? 0, { min: 0, max: 1e7 }),
    family,
  );
  if (
    family !== "gaussian" &&
    (plan.name === "residual" || plan.name === "wild")
  ) {
    throw new InputError(
      `The scheme ${plan.name} needs the gaussian family. Use rows or parametric.`,
    );
  }
  const run = new Run(options);
  const share = Share.claim(run);
  const parts: SubjectFit[][] = [];
  let parameters: string[] | undefined;
  const dropped: [id: string, rows: number][] = [];
  for await (const part of Symbol.asyncIterator in Object(data)
    ? (data as AsyncIterable<RowsInput>)
    : [data as RowsInput]) {
    const spec = specify(sourceOf(part, options, run), options);
    const { model } = spec.method;
    if (`${(parameters ??= model.parameters)}` !== `${model.parameters}`) {
      throw new InputError(
        "Parts of the data have different levels of a categorical term. Code it as numbers, or do without option memory.",
      );
    }
    const arranged = arrangeSubjects(
      spec.source,
      [...model.columns, ...spec.response.columns],
      plan,
      { weights: options.weights },
    );
    for (const subject of arranged)
      if (subject.dropped > 0) dropped.push([subject.id, subject.dropped]);
    if (share.isMerging) continue;
    parts.push(
      await share.map(arranged, (own) =>
        fitSubjects(run, spec, own, plan, Boolean(options.weights)),
      ),
    );
  }
  // A stored fit is whole, with its id.
  parts.push([...share.stored<SubjectFit>()]);
  share.end();
  const subjects = parts.flat();
  warnOfMissing(run, dropped);
  warnOfFailures(run, subjects);
  warnOfStatuses(run, subjects);
  return run.finish({
    parameters: parameters ?? [],
    family,
    level: plan.level,
    subjects,
  });
}
