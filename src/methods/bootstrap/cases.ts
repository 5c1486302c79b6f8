/** Replicates of a smooth function of means, when rows or clusters are drawn. */
import { replicateTotals } from "../../kernels/bootstrap/statistics.js";
import type { Sample } from "../../kernels/bootstrap/sample.js";
import type { Evidence } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import { dot, median } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { evaluate } from "../../trace/tape.js";
import { type Arranged, byUnit } from "./arrange.js";
import type { Plan } from "./plan.js";
import { byPrecision } from "./responses.js";
import type { SmoothStatistic } from "./statistic.js";

export interface Observed {
  subject: Arranged;
  n: number;
  /** Each term's mean and spread, and the term standardised by them. */
  centres: number[];
  spreads: number[];
  standardised: Float64Array[];
  evidence: Evidence;
}

/** The relative error of a replicate's sums. */
export const ROUNDING = { f32: 1e-6, f64: 1e-14 };

/** Standardised terms suit f32, unless outliers squeeze the other rows together. */
function suitsF32({ standardised }: Observed): boolean {
  return standardised.every((term) => {
    const stride = Math.ceil(term.length / 100);
    const gaps: number[] = [];
    for (let row = stride; row < term.length; row += stride) {
      const gap = Math.abs(term[row] - term[row - stride]);
      if (gap > 0) gaps.push(gap);
    }
    return gaps.length === 0 || median(gaps) > 1e-3;
  });
}

function sampleOf(
  run: Run,
  { subject, standardised, n }: Observed,
  plan: Plan,
): Omit<Sample, "response"> {
  const isStudentised = plan.interval === "studentised";
  // A cluster is one row of its totals, with its size as a last column.
  const columns = [...standardised];
  if (plan.cluster || isStudentised) columns.push(new Float64Array(n).fill(1));
  const units = plan.cluster
    ? columns.map((column) => byUnit(column, subject))
    : columns;
  const products = isStudentised
    ? units.flatMap((a) => units.map((b) => a.map((x, i) => x * b[i])))
    : [];
  return {
    key: streamKey(run.seed, "bootstrap", subject.id),
    columns: [...units, ...products],
    strata: subject.layout.strata,
    blockLength: subject.layout.blockLength,
  };
}

function setReplicates(
  { centres, spreads, n, evidence }: Observed,
  sums: Float64Array[],
  statistic: SmoothStatistic,
  plan: Plan,
  rounding: number,
): void {
  const count = centres.length;
  const size = (r: number): number => sums[count]?.[r] ?? n;
  const means = centres.map((centre, k) =>
    sums[k].map((total, r) => centre + (spreads[k] * total) / size(r)),
  );
  const [values, ...slopes] = evaluate(
    statistic.outer,
    { mean: means, n: [n] },
    plan.replicates,
  );
  // A ratio such as 0/0 comes out as a number made of rounding errors.
  evidence.replicates = values.map((value, r) => {
    const doubt = spreads.reduce(
      (total, spread, k) => total + Math.abs(slopes[k][r]) * spread * rounding,
      0,
    );
    return doubt < Infinity &&
      doubt > Math.abs(value) / 10 + evidence.errors!.estimate
      ? NaN
      : value;
  });
  if (plan.interval !== "studentised") return;
  // The delta method: each unit's influence is h'u, for its totals and size u.
  evidence.errors!.replicates = values.map((_, r) => {
    const h = spreads.map((spread, k) => (slopes[k][r] * spread) / size(r));
    const totals = sums.slice(0, count).map((column) => column[r]);
    h.push(-dot(h, totals) / size(r));
    let [variance, magnitude] = [0, 0];
    h.forEach((a, j) =>
      h.forEach((b, k) => {
        const part = a * b * sums[(j + 1) * h.length + k][r];
        variance += part;
        magnitude += Math.abs(part);
      }),
    );
    // A resample of equal values has no error, whatever rounding leaves.
    return variance <= rounding * magnitude ? 0 : Math.sqrt(variance);
  });
}

export function resampleCases(
  run: Run,
  all: Observed[],
  statistic: SmoothStatistic,
  plan: Plan,
): Promise<void> {
  return byPrecision(run, all, suitsF32, async (some, precision) => {
    const samples = some.map((observed) => sampleOf(run, observed, plan));
    const sums = await replicateTotals(run, samples, { ...plan, precision });
    some.forEach((observed, i) =>
      setReplicates(observed, sums[i], statistic, plan, ROUNDING[precision]),
    );
  });
}
