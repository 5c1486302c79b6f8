/** Checks a solution on the host in f64, and gives its textbook errors. */
import { normalQuantile, tQuantile } from "../../numerics/distributions.js";
import { finiteOrNull } from "../../numerics/summaries.js";
import { Recent } from "../../runtime/recent.js";
import { evaluate } from "../../trace/tape.js";
import { FAMILY_RULES } from "./family.js";
import { effectiveSize } from "./penalty.js";
import { type Observations, type Solution } from "./solve.js";
import { boundReached } from "./conditioning.js";
import type { Specification } from "./specification.js";
import type { ByParameter, FitStatus, SubjectFit } from "./types.js";

/** On the link's scale: a fitted probability or rate below 1e-8. */
const EXTREME = 18;

const criticalValues = new Recent<string, number>(256);

export function byParameter(
  spec: Specification,
  value: (j: number) => number | undefined,
): ByParameter {
  return Object.fromEntries(
    spec.method.model.parameters.map((name, j) => [
      name,
      finiteOrNull(value(j)),
    ]),
  );
}

export function emptyFit(
  spec: Specification,
  id: string,
  n: number,
  status: FitStatus,
): SubjectFit {
  const [estimates, se, low, high] = [0, 1, 2, 3].map(() =>
    byParameter(spec, () => NaN),
  );
  return {
    id,
    status,
    n,
    estimates,
    se,
    low,
    high,
    rss: null,
    deviance: null,
    df: null,
    iterations: 0,
    atBound: [],
  };
}

export function linearPredictor(
  spec: Specification,
  { columns, response }: Observations,
  parameter: number[],
): Float64Array {
  return evaluate(
    spec.method.model.mean,
    { column: columns, parameter },
    response.length,
  )[0];
}

export function describeFit(
  spec: Specification,
  id: string,
  rows: Observations,
  solution: Solution,
  level: number,
): SubjectFit {
  const { parameters, inverse, iterations } = solution;
  const { response, weights } = rows;
  const rules = FAMILY_RULES[spec.method.family];
  const eta = linearPredictor(spec, rows, parameters);
  let [rss, deviance, pearson] = [0, 0, 0];
  for (let row = 0; row < eta.length; row++) {
    const [weight, mean] = [weights?.[row] ?? 1, rules.mean(eta[row])];
    rss += weight * (response[row] - mean) ** 2;
    deviance += weight * rules.deviance(response[row], mean);
    pearson += weight * rules.score(response[row], mean) ** 2;
  }
  if (solution.status === "bad-start" || !Number.isFinite(rss))
    return emptyFit(spec, id, eta.length, "bad-start");

  const variances = parameters.map(
    (_, j) => inverse?.[j * (parameters.length + 1)] ?? NaN,
  );
  const rank = variances.filter((variance) => variance !== 0).length;
  const df =
    eta.length - (inverse ? effectiveSize(rank, inverse, spec.penalty) : rank);
  const dispersion = !rules.hasDispersion ? 1 : df > 0 ? pearson / df : NaN;
  const se = variances.map((variance) =>
    Math.sqrt((variance || NaN) * dispersion),
  );
  const isSeparated =
    !rules.hasDispersion &&
    eta.some(
      (x) =>
        x < -EXTREME || (spec.method.family === "bernoulli" && x > EXTREME),
    ) &&
    parameters.some(
      (value, j) => variances[j] !== 0 && !(se[j] < 100 * Math.abs(value)),
    );
  const status = isSeparated ? "separated" : solution.status;
  const isTrusted = ["ok", "rank-deficient", "needs-f64"].includes(status);
  const critical = criticalValues.obtain(
    `${level} ${rules.hasDispersion && df}`,
    () =>
      rules.hasDispersion
        ? tQuantile((1 + level) / 2, df)
        : normalQuantile((1 + level) / 2),
  );
  const limit = (sign: number): ByParameter =>
    byParameter(spec, (j) => {
      const value = parameters[j] + sign * critical * se[j];
      return isTrusted
        ? Math.min(spec.upper[j], Math.max(spec.lower[j], value))
        : NaN;
    });
  return {
    id,
    status,
    n: eta.length,
    estimates: byParameter(spec, (j) =>
      spec.isLinear && variances[j] === 0 ? NaN : parameters[j],
    ),
    se: byParameter(spec, (j) => (isTrusted ? se[j] : NaN)),
    low: limit(-1),
    high: limit(1),
    rss,
    deviance: finiteOrNull(deviance),
    df,
    iterations,
    atBound: spec.method.model.parameters.filter(
      (_, j) => boundReached(spec, parameters[j], j) !== undefined,
    ),
  };
}
