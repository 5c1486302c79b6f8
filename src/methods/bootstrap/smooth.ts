/** Replicates of a smooth function of means. */
import {
  replicateTotals,
  replicateTerms,
} from "../../kernels/bootstrap/statistics.js";
import type { Evidence } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import { dot, mean, standardDeviation } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { evaluate } from "../../trace/tape.js";
import type { Plan } from "./plan.js";
import {
  accelerationOf,
  byUnit,
  centreWithin,
  type Arranged,
} from "./arrange.js";
import {
  byPrecision,
  type Fitted,
  responseParts,
  suitsF32,
} from "./responses.js";
import type { SmoothStatistic } from "./statistic.js";

interface Observed {
  subject: Arranged;
  n: number;
  /** Each term's mean and spread, and the term standardised by them. */
  centres: number[];
  spreads: number[];
  standardised: Float64Array[];
  evidence: Evidence;
}

function observe(
  subject: Arranged,
  statistic: SmoothStatistic,
  plan: Plan,
): Observed {
  const n = subject.numbers[0].length;
  const terms = evaluate(statistic.terms, { column: subject.numbers }, n);
  const centres = terms.map(mean);
  const spreads = terms.map((term) => standardDeviation(term) || 1);
  const [[estimate], ...slopes] = evaluate(statistic.outer, {
    mean: centres,
    n: [n],
  });
  const influence = new Float64Array(n);
  terms.forEach((term, k) => {
    for (let row = 0; row < n; row++) {
      influence[row] += (slopes[k][0] * (term[row] - centres[k])) / n;
      term[row] = (term[row] - centres[k]) / spreads[k];
    }
  });
  const units = byUnit(influence, subject);
  const none = new Float64Array();
  const evidence = {
    estimate,
    replicates: none,
    acceleration: accelerationOf(influence, subject, plan),
    errors: { estimate: Math.sqrt(dot(units, units)), replicates: none },
  };
  return { subject, n, centres, spreads, standardised: terms, evidence };
}

/** The terms are computed in f64 and standardised, so f32 always suffices. */
async function resampleCases(
  run: Run,
  all: Observed[],
  statistic: SmoothStatistic,
  plan: Plan,
): Promise<void> {
  const count = statistic.terms.outputs.length;
  const rounding = run.precision === "f32" ? 1e-6 : 1e-14;
  const isStudentised = plan.interval === "studentised";
  const samples = all.map(({ subject, standardised, n }) => {
    // A cluster is one row of its totals, with its size as a last column.
    const columns = [...standardised];
    if (plan.cluster || isStudentised)
      columns.push(new Float64Array(n).fill(1));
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
  });
  (await replicateTotals(run, samples, plan)).forEach((sums, i) => {
    const { centres, spreads, n, evidence } = all[i];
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
        (total, spread, k) =>
          total + Math.abs(slopes[k][r]) * spread * rounding,
        0,
      );
      return doubt < Infinity &&
        doubt > Math.abs(value) / 10 + evidence.errors!.estimate
        ? NaN
        : value;
    });
    if (!isStudentised) return;
    // The delta method: each unit's influence is h'u, for its totals and size u.
    evidence.errors!.replicates = values.map((_, r) => {
      const h = spreads.map((spread, k) => (slopes[k][r] * spread) / size(r));
      h.push(
        -dot(
          h,
          sums.slice(0, count).map((totals) => totals[r]),
        ) / size(r),
      );
      let variance = 0;
      h.forEach((a, j) =>
        h.forEach(
          (b, k) => (variance += a * b * sums[(j + 1) * h.length + k][r]),
        ),
      );
      return Math.sqrt(Math.max(0, variance));
    });
  });
}

/** The model behind a new response is one mean, or a mean for each stratum. */
export function aroundMean({
  numbers: [response],
  layout: { strata },
}: Arranged): Fitted {
  const deviations = centreWithin(response.slice(), strata);
  const fitted = response.map((y, row) => y - deviations[row]);
  return {
    response,
    fitted,
    strata,
    df: Math.max(1, response.length - (strata?.length ?? 1)),
  };
}

function resampleResponses(
  run: Run,
  all: Observed[],
  statistic: SmoothStatistic,
  plan: Plan,
): Promise<void> {
  const isSuited = ({ subject }: Observed): boolean =>
    subject.numbers.every(suitsF32);
  return byPrecision(run, all, isSuited, async (some, precision) => {
    const samples = some.map(({ subject }) => ({
      key: streamKey(run.seed, "bootstrap", subject.id),
      columns: subject.numbers.slice(1),
      ...subject.layout,
      ...responseParts(aroundMean(subject), plan),
    }));
    const results = await replicateTerms(
      run,
      samples,
      { ...plan, precision },
      statistic.terms,
    );
    results.forEach((sums, i) => {
      const { n, evidence } = some[i];
      // The device's stand-in for an undefined value is huge, not NaN.
      const means = sums.map((totals) =>
        totals.map((x) =>
          Math.abs(x) < (precision === "f32" ? 1e30 : 1e290) ? x / n : NaN,
        ),
      );
      [evidence.replicates] = evaluate(
        statistic.outer,
        { mean: means, n: [n] },
        plan.replicates,
      );
    });
  });
}

export async function replicateSmooth(
  run: Run,
  subjects: Arranged[],
  statistic: SmoothStatistic,
  plan: Plan,
): Promise<Evidence[]> {
  const mayCentre =
    statistic.isShiftFree && (plan.scheme.family ?? "gaussian") === "gaussian";
  const all = subjects.map((subject) => {
    const numbers = subject.numbers.map((column) =>
      mayCentre ? centreWithin(column.slice()) : column,
    );
    return observe({ ...subject, numbers }, statistic, plan);
  });
  const defined = all.filter(({ evidence }) =>
    Number.isFinite(evidence.estimate),
  );
  await (plan.scheme.kind === "cases" ? resampleCases : resampleResponses)(
    run,
    defined,
    statistic,
    plan,
  );
  return all.map(({ evidence }) => evidence);
}
