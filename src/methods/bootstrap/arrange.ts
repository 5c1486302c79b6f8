/** Sorts the rows of a subject into the strata and clusters that are resampled. */
import { InputError } from "../../data/errors.js";
import type { Warner } from "../../data/missing.js";
import type { SubjectOptions } from "../../data/subject-ids.js";
import {
  pickFrom,
  type RowsInput,
  RowSource,
  type SubjectRows,
} from "../../data/subject-rows.js";
import { findColumn, groupRows } from "../../data/table.js";
import type { Sample } from "../../kernels/bootstrap/sample.js";
import { acceleration } from "../../numerics/intervals.js";
import { mean, range } from "../../numerics/summaries.js";
import type { Plan, ResamplingOptions } from "./plan.js";

/** A subject's rows with each stratum's units side by side. */
export interface Arranged extends SubjectRows {
  layout: Pick<Sample, "strata" | "clusters" | "blockLength">;
  /** Rows, clusters or blocks. */
  units: number;
}

type SourceOptions = ResamplingOptions &
  Pick<SubjectOptions, "listener"> & {
    weights?: string;
    against?: string;
    shared?: Record<string, ArrayLike<number>>;
  };

/** `run` hears which column was taken for the subjects. */
export function sourceOf(
  data: RowsInput,
  options: SourceOptions,
  run?: Warner,
): RowSource {
  const { id, strata, cluster, time, weights, against, listener } = options;
  return new RowSource(data, options.shared, {
    id,
    named: [strata, cluster, time, weights, against],
    onWarning: (message) => run?.warn(message),
    listener,
  });
}

/** A row of weight 0 is no observation, and a negative weight is a mistake. */
function withoutZeroWeights(subject: SubjectRows): SubjectRows {
  const weights = subject.numbers.at(-1)!;
  const negative = weights.find((weight) => weight < 0);
  if (negative)
    throw new InputError(
      `Subject ${subject.id} has the negative weight ${negative}.`,
    );
  const kept = range(weights.length).filter((row) => weights[row] > 0);
  return kept.length === weights.length
    ? subject
    : { ...subject, ...pickFrom(subject, kept) };
}

/** Weights come last among the numbers, and the group last among the labels. */
export function arrangeSubjects(
  source: RowSource,
  numbers: string[],
  plan: Plan,
  { weights, group }: { weights?: string; group?: string } = {},
): Arranged[] {
  const labels = [plan.strata, plan.cluster, group].filter(
    (name) => name !== undefined,
  );
  const time =
    plan.time ?? (findColumn(source.names, "t") >= 0 ? "t" : undefined);
  // Without a time column, blocks follow the order of the file.
  const order = !plan.scheme.blocks ? [] : time ? [time] : undefined;
  return source
    .split(weights ? [...numbers, weights] : numbers, labels, order)
    .map((subject) =>
      arrange(weights ? withoutZeroWeights(subject) : subject, plan),
    );
}

function arrange(subject: SubjectRows, plan: Plan): Arranged {
  const n = subject.numbers[0].length;
  if (plan.scheme.blocks) {
    const blockLength =
      plan.blockLength ?? Math.max(1, Math.round(Math.cbrt(n)));
    return {
      ...subject,
      layout: { blockLength },
      units: Math.ceil(n / blockLength),
    };
  }
  if (!plan.strata && !plan.cluster)
    return { ...subject, layout: {}, units: n };
  const [first, second] = subject.labels;
  const strata = [
    ...groupRows(plan.strata ? first : first.map(() => "")).values(),
  ];
  const clusterOf = plan.strata ? second : first;
  const units = strata.map((rows) =>
    plan.cluster
      ? [...groupRows(rows.map((row) => clusterOf[row])).values()].map(
          (members) => members.map((i) => rows[i]),
        )
      : rows.map((row) => [row]),
  );
  const layout = {
    strata: plan.strata ? units.map(({ length }) => length) : undefined,
    clusters: plan.cluster
      ? units.flat().flatMap((rows, unit) => rows.map(() => unit))
      : undefined,
  };
  return {
    ...subject,
    ...pickFrom(subject, units.flat(2)),
    layout,
    units: units.flat().length,
  };
}

/** Sums a value over each cluster or block. */
export function byUnit(
  values: Float64Array,
  { layout: { clusters, blockLength }, units }: Arranged,
): Float64Array {
  if (!clusters && !blockLength) return values.slice();
  const totals = new Float64Array(units);
  values.forEach(
    (value, row) =>
      (totals[clusters?.[row] ?? Math.floor(row / blockLength!)] += value),
  );
  return totals;
}

/** Subtracts each stratum's mean, in place. */
export function centreWithin(
  values: Float64Array,
  strata = [values.length],
): Float64Array {
  let first = 0;
  for (const size of strata) {
    const part = values.subarray(first, (first += size));
    const centre = mean(part);
    for (let i = 0; i < size; i++) part[i] -= centre;
  }
  return values;
}

/** BCa's acceleration from each row's influence. Random signs leave no skewness. */
export function accelerationOf(
  influence: Float64Array,
  subject: Arranged,
  plan: Plan,
): number {
  if (plan.name === "wild") return 0;
  return acceleration(
    centreWithin(byUnit(influence, subject), subject.layout.strata),
  );
}
