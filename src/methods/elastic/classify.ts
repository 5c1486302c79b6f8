/** Two groups from distances to a template (Steyer, Stoecker and Greven, 2023, section 4.2). */
import {
  type CovariateIdOption,
  joinCovariates,
} from "../../data/covariates.js";
import type { CurveInput } from "../../data/curves.js";
import { InputError, listSome } from "../../data/errors.js";
import { checkChoice } from "../../data/options.js";
import {
  isMissing,
  placeOf,
  type Table,
  type TableInput,
  textsIn,
} from "../../data/table.js";
import { EFFORTS } from "../../kernels/elastic/placement.js";
import type { Srv } from "../../kernels/elastic/srv.js";
import { indexOfLeast, mean } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { type ElasticMeanOptions, splineMean } from "./mean.js";
import { measurePath, unwarpedPath } from "./paths.js";
import { placeAll } from "./placing.js";
import {
  checkDimensions,
  edgeLengths,
  type Polygon,
  toPolygons,
} from "./polygon.js";
import { matchSubjects } from "./subjects.js";
import { templateTarget } from "./template.js";
import { fitThresholds, type ThresholdRule } from "./thresholds.js";

export interface ElasticClassifyOptions
  extends ElasticMeanOptions, CovariateIdOption {
  /** The column with the two groups. Default: the table's only column. */
  group?: string;
  /** The group above the threshold. Default: the one that is farther on average. */
  positive?: string;
  /** A second curve for each subject, compared with the same template. */
  second?: readonly CurveInput[];
  /** Default: the elastic mean of the first curves. */
  template?: CurveInput;
}

export interface ElasticClassifier extends Result {
  ids: string[];
  groups: string[];
  positive: string;
  negative: string;
  template: { t: number[]; value: number[]; dimension: number };
  /** For each subject, its one or two distances. */
  distances: number[][];
  /** Without alignment: curves and template are compared at equal relative arc length. */
  unalignedDistances: number[][];
  /** The elastic rules and then the unaligned ones. */
  rules: (ThresholdRule & {
    distance: "elastic" | "unaligned";
    curves: string;
  })[];
}

function labelsIn(table: Table, ids: string[], label?: string): string[] {
  if (label === undefined && table.names.length !== 1)
    throw new InputError(
      `${table.source} has ${table.names.length} columns besides id. Name the one with the groups in option group.`,
    );
  const name = label ?? table.names[0];
  const labels = textsIn(table, name, "group");
  const missing = labels.findIndex(isMissing);
  if (missing >= 0)
    throw new InputError(
      `${placeOf(table, missing)}: subject ${ids[missing]} has no ${name}.`,
    );
  const classes = [...new Set(labels)];
  if (classes.length !== 2)
    throw new InputError(
      `Column ${name} must have two groups, not ${classes.length} (${listSome(classes)}).`,
    );
  return labels;
}

function byArcLength(srv: Srv): Srv {
  return srv.length > 0
    ? { ...srv, dt: edgeLengths(srv).map((length) => length / srv.length) }
    : srv;
}

function unalignedDistance(template: Polygon, { srv }: Polygon): number {
  const problem = {
    first: byArcLength(template.srv),
    second: byArcLength(srv),
  };
  return Math.sqrt(measurePath(problem, unwarpedPath(problem)).squared);
}

/** Thresholds on one or two distances to a template, with leave-one-out accuracy. */
export async function classifyElastic(
  curves: readonly CurveInput[],
  covariates: TableInput,
  options: ElasticClassifyOptions = {},
): Promise<ElasticClassifier> {
  const run = new Run(options);
  const sets = matchSubjects(
    run,
    options.second ? [curves, options.second] : [curves],
    options,
  );
  const ids = sets[0].map(({ id }) => id);
  const table = joinCovariates(covariates, ids, {
    covariateId: options.covariateId,
    warn: (message) => run.warn(message),
  });
  const labels = labelsIn(table, ids, options.group);
  const classes = [...new Set(labels)];
  checkChoice("positive", options.positive, classes);
  const closed = Boolean(options.closed);

  const fitted = options.template
    ? undefined
    : await splineMean(run, sets[0], options);
  const [template] = toPolygons(
    run,
    [{ id: "template", ...(options.template ?? fitted!.mean) }],
    { closed },
    true,
  );
  checkDimensions([sets[0][0], template]);
  const target = fitted
    ? templateTarget(fitted, sets[0])
    : { srv: template.srv, breaks: template.t };
  const elastic: number[][] = [];
  for (const polygons of sets) {
    const placed = await placeAll(
      run,
      polygons.map((polygon) => ({ target, polygon })),
      closed,
      EFFORTS.fine,
    );
    elastic.push(placed.map(({ squared }) => Math.sqrt(squared)));
  }
  const unaligned = sets.map((polygons) =>
    polygons.map((polygon) => unalignedDistance(template, polygon)),
  );

  const nearness = classes.map(
    (name) =>
      -mean(
        elastic.flatMap((column) =>
          column.filter((_, i) => labels[i] === name),
        ),
      ),
  );
  const positive = options.positive ?? classes[indexOfLeast(nearness)];
  const isPositive = labels.map((label) => label === positive);
  const uses: Record<string, number[]> = options.second
    ? { first: [0], second: [1], either: [0, 1] }
    : { first: [0] };
  const rules: ElasticClassifier["rules"] = [];
  for (const [distance, columns] of [
    ["elastic", elastic],
    ["unaligned", unaligned],
  ] as const) {
    for (const [name, used] of Object.entries(uses))
      rules.push({
        distance,
        curves: name,
        ...(await fitThresholds(
          run,
          used.map((c) => columns[c]),
          isPositive,
        )),
      });
  }
  const bySubject = (columns: number[][]): number[][] =>
    ids.map((_, i) => columns.map((column) => column[i]));
  return run.finish({
    ids,
    groups: labels,
    positive,
    negative: classes.find((name) => name !== positive)!,
    template: {
      t: Array.from(template.t),
      value: Array.from(template.value),
      dimension: template.dimension,
    },
    distances: bySubject(elastic),
    unalignedDistances: bySubject(unaligned),
    rules,
  });
}
