/** Elastic regression of curves on covariates (Steyer, Stoecker and Greven, arXiv:2305.02075). */
import { joinCovariates } from "../../../data/covariates.js";
import type { CurveInput } from "../../../data/curves.js";
import { buildDesign } from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkInteger } from "../../../data/options.js";
import type { TableInput } from "../../../data/table.js";
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { mean, range, sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { firstTimings } from "../placing.js";
import type { Polygon } from "../polygon.js";
import { asRows, checkSpline, drawingTimes } from "../spline-options.js";
import { matchSubjects } from "../subjects.js";
import { describePlacements } from "../template.js";
import { SETTLED } from "./alternate.js";
import { bootstrapStudy, checkBootstrap } from "./bootstrap.js";
import { fitSubModels, permutationTest, rSquaredOf } from "./compare.js";
import { effectQueries, projectEffects, queriesIn } from "./effects.js";
import { fitEach, squaredDistances, type Study } from "./fit.js";
import { curveOf, makeModel } from "./models.js";
import { orderOfIds, replicateOf, withColumns } from "./replicates.js";
import {
  type ElasticRegression,
  type ElasticRegressionOptions,
  METHODS,
  type Prediction,
  type RegressionSettings,
} from "./types.js";

function checkRegression(
  options: ElasticRegressionOptions,
  polygons: Polygon[],
): RegressionSettings {
  const method = checkChoice("method", options.method, METHODS);
  const fit = checkChoice("fit", options.fit, ["chords", "exact"]);
  const start = checkChoice("start", options.start, ["own", "mean"]);
  const rounds = checkInteger("maxIterations", options.maxIterations ?? 10, {
    min: 0,
  });
  if (fit === "exact" && method !== "quotient" && method !== "frechet")
    throw new InputError(
      `Option fit cannot be exact with method ${method}. Use chords.`,
    );
  const alignsOnce = method.startsWith("prealign");
  return {
    ...checkSpline(options, polygons),
    method,
    fit,
    start: alignsOnce ? "mean" : start,
    iterations: alignsOnce ? 0 : rounds,
  };
}

async function openStudy(
  run: Run,
  sets: Polygon[][],
  options: ElasticRegressionOptions,
): Promise<Study> {
  const settings = checkRegression(options, sets.flat());
  const matchStarts =
    settings.closed && (settings.iterations > 0 || settings.start === "mean");
  const parts = [];
  for (const polygons of sets)
    parts.push({
      polygons,
      timings: await firstTimings(run, polygons, matchStarts),
    });
  return { run, settings, parts, model: makeModel(run, settings) };
}

/** Regresses curves on scalar covariates, with the squared elastic distance as the loss. */
export async function regressElastic(
  curves: readonly CurveInput[],
  covariates: TableInput,
  options: ElasticRegressionOptions = {},
): Promise<ElasticRegression> {
  const run = new Run(options);
  const permutations = checkInteger("permutations", options.permutations ?? 0, {
    min: 0,
  });
  const bootstrap = checkBootstrap(options);
  const sets = matchSubjects(run, [curves, ...(options.parts ?? [])], options);
  const ids = sets[0].map(({ id }) => id);
  const { dimension } = sets[0][0];
  const table = joinCovariates(covariates, ids, {
    covariateId: options.covariateId,
    warn: (message) => run.warn(message),
  });
  const { columns, rows } = buildDesign(table, options.formula, ids);
  const asked = options.predict ? queriesIn(columns, options.predict) : [];
  const queries = [...asked, ...effectQueries(columns, table)];
  const study = await openStudy(run, sets, options);
  const { settings } = study;

  // The null has the same start, rounds and scoring, or R^2 would measure the optimiser.
  const sample = replicateOf(rows);
  const scored = range(ids.length);
  const requests = [
    { replicate: sample, scored, queries: queries.map(({ row }) => row) },
    { replicate: withColumns(sample, []), scored },
  ];
  const [fits, nullFits] = await fitEach(
    study,
    "fitting",
    2,
    EFFORTS.fine,
    (k) => requests[k],
    (byPart) => byPart,
  );
  const squares = squaredDistances(fits);
  const nullMse = mean(squaredDistances(nullFits));
  const converged = fits.every(({ change }) => change < SETTLED);
  if (!converged)
    run.warn(
      `The fit was still moving after ${settings.iterations} rounds. Raise option maxIterations.`,
    );

  const t = drawingTimes(settings);
  const predictions = queries.map(({ covariates, row }): Prediction => ({
    covariates,
    curves: fits.map(({ at }) =>
      asRows(curveOf(settings, at(row), t), dimension),
    ),
  }));
  const parts = fits.map(({ coefficients, placements }, part) => {
    const { ids: _ids, ...aligned } = describePlacements(
      sets[part],
      placements,
      settings.closed,
    );
    return {
      coefficients:
        coefficients?.map((flat) => asRows(flat, dimension)) ?? null,
      ...aligned,
    };
  });
  const varied = [...new Set(queries.flatMap(({ varies }) => varies ?? []))];
  const order = orderOfIds(ids);
  const regional = bootstrap.regions ? queries.length : 0;
  const wanted = {
    coefficients: parts.map(({ coefficients }) => coefficients),
    predictions: predictions.slice(0, regional),
    rows: queries.slice(0, regional).map(({ row }) => row),
    t,
  };
  return run.finish({
    ...settings,
    ids,
    dimension,
    columns,
    ...rSquaredOf(mean(squares), nullMse, ids.length, columns.length),
    nullMse,
    distances: squares.map(Math.sqrt),
    trace: fits[0].trace.map((_, round) =>
      sum(fits.map(({ trace }) => trace[round])),
    ),
    converged,
    parts,
    t,
    predictions: predictions.slice(0, asked.length),
    effects: varied.map((covariate) => ({
      covariate,
      predictions: predictions.filter(
        (_, k) => queries[k].varies === covariate,
      ),
    })),
    projections: parts[0].coefficients
      ? projectEffects(
          study.model,
          columns,
          parts.map(({ coefficients }) => coefficients!),
        )
      : [],
    ...(options.subModels && {
      subModels: await fitSubModels(study, sample, columns, nullMse),
    }),
    ...(permutations > 0 && {
      permutation: await permutationTest(study, sample, order, permutations),
    }),
    ...(bootstrap.replicates > 0 && {
      bootstrap: await bootstrapStudy(
        study,
        sample,
        order,
        columns,
        wanted,
        bootstrap,
      ),
    }),
  });
}
