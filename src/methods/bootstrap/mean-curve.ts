/** The mean of some curves, with pointwise and simultaneous bands. */
import {
  type Curve,
  type CurveInput,
  inTimeOrder,
  toCurves,
} from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { completeCurves } from "../../data/missing.js";
import { checkInteger, checkLevel } from "../../data/options.js";
import { replicateTotals } from "../../kernels/bootstrap/statistics.js";
import {
  bootstrapInterval,
  simultaneousCritical,
} from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import {
  finiteOrNull,
  firstAtLeast,
  mean,
  range,
  standardDeviation,
} from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import { ROUNDING } from "./cases.js";

export interface MeanCurveOptions extends RunOptions {
  /** Default 2000. */
  replicates?: number;
  /** Default 0.95. */
  level?: number;
}

export interface MeanCurve extends Result {
  level: number;
  replicates: number;
  curves: number;
  points: {
    t: number;
    estimate: number;
    se: number;
    /** For this point alone. */
    low: number | null;
    high: number | null;
    /** For the whole curve at once. */
    bandLow: number | null;
    bandHigh: number | null;
  }[];
}

const LEAST_CURVES = 5;

function valueAt({ t, value }: Curve, time: number): number {
  const next = Math.min(firstAtLeast(t, time), t.length - 1);
  if (t[next] <= time) return value[next];
  return (
    value[next] +
    ((time - t[next]) * (value[next] - value[next - 1])) /
      (t[next] - t[next - 1])
  );
}

/** The curves' own times if they share them, or else even times that all of them span. */
function commonTimes(run: Run, curves: Curve[]): number[] {
  const [{ t }] = curves;
  if (
    curves.every(
      (curve) =>
        curve.t.length === t.length && curve.t.every((x, i) => x === t[i]),
    )
  )
    return [...t];
  const from = curves.reduce(
    (latest, curve) => Math.max(latest, curve.t[0]),
    -Infinity,
  );
  const to = curves.reduce(
    (earliest, curve) => Math.min(earliest, curve.t.at(-1)!),
    Infinity,
  );
  if (!(from < to))
    throw new InputError("The curves have no range of times in common.");
  run.warn(
    `The curves have different times, so they were interpolated to 101 times from ${from} to ${to}.`,
  );
  return range(101).map((k) => Math.min(to, from + ((to - from) * k) / 100));
}

/** Resamples whole curves. Both bands are studentised. */
export async function bootstrapMeanCurve(
  input: readonly CurveInput[],
  options: MeanCurveOptions = {},
): Promise<MeanCurve> {
  const replicates = checkInteger("replicates", options.replicates ?? 2000, {
    min: 2,
    max: 1e6,
  });
  const level = checkLevel(options.level);
  const run = new Run(options);
  const curves = completeCurves(run, toCurves(input)).map(inTimeOrder);
  curves.sort((a, b) => (a.id < b.id ? -1 : 1));
  const bad = curves.find(
    ({ dimension, t }) => dimension !== 1 || t.length === 0,
  );
  if (bad)
    throw new InputError(
      `Subject ${bad.id}: a mean curve needs a time and one value in each row.`,
    );
  const n = curves.length;
  if (n < LEAST_CURVES)
    throw new InputError(
      `Bands need at least ${LEAST_CURVES} curves, not ${n}.`,
    );

  const times = commonTimes(run, curves);
  const values = times.map((time) =>
    Float64Array.from(curves, (curve) => valueAt(curve, time)),
  );
  const [centres, spreads] = [values.map(mean), values.map(standardDeviation)];
  const z = values.map((column, p) =>
    column.map((y) => (y - centres[p]) / (spreads[p] || 1)),
  );
  const sample = {
    key: streamKey(run.seed, "mean curve"),
    columns: [...z, ...z.map((column) => column.map((x) => x * x))],
  };
  const [sums] = await replicateTotals(run, [sample], {
    scheme: { kind: "cases" },
    replicates,
  });
  const means = times.map((_, p) => sums[p].map((total) => total / n));
  const errors = means.map((m, p) =>
    m.map((x, r) => {
      const variance = sums[times.length + p][r] / n - x * x;
      // Equal values have none, whatever rounding leaves.
      const isRounding = variance <= 4 * ROUNDING[run.precision] * x * x;
      return isRounding ? 0 : Math.sqrt(variance / (n - 1));
    }),
  );
  const critical = simultaneousCritical(
    times.map(() => 0),
    means,
    level,
    errors,
  );
  const points = times.map((t, p) => {
    const evidence = {
      estimate: 0,
      replicates: means[p],
      errors: { estimate: 1 / Math.sqrt(n), replicates: errors[p] },
    };
    const { low, high } = bootstrapInterval(evidence, level, "studentised");
    const at = (x: number): number | null =>
      finiteOrNull(centres[p] + (spreads[p] && spreads[p] * x));
    const half = critical / Math.sqrt(n);
    return {
      t,
      estimate: centres[p],
      se: spreads[p] / Math.sqrt(n),
      low: at(low),
      high: at(high),
      bandLow: at(-half),
      bandHigh: at(half),
    };
  });
  if (points.some(({ bandLow }) => bandLow === null)) {
    run.warn(
      "At some times most curves have the same value, so the band is unbounded.",
    );
  }
  return run.finish({ level, replicates, curves: n, points });
}
