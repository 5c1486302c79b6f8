/** Replicates of a smooth function of means. */
import { replicateTerms } from "../../kernels/bootstrap/statistics.js";
import type { Evidence } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import { dot, mean, standardDeviation } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { evaluate } from "../../trace/tape.js";
import { type Observed, resampleCases } from "./cases.js";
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
