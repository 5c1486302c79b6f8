/** Bootstrap intervals and permutation tests for least-squares fits. */
import { replicateFits } from "../../kernels/bootstrap/refit.js";
import { emptyReplicates } from "../../kernels/bootstrap/replicate.js";
import type { Sample } from "../../kernels/bootstrap/sample.js";
import type { Minimum } from "../../kernels/lsq/layout.js";
import { quadraticForm } from "../../numerics/cholesky.js";
import { bootstrapInterval } from "../../numerics/intervals.js";
import { streamKey } from "../../numerics/random.js";
import type { Run } from "../../runtime/run.js";
import { evaluate } from "../../trace/tape.js";
import { type Plan } from "../bootstrap/plan.js";
import { accelerationOf } from "../bootstrap/arrange.js";
import { type Arranged } from "../bootstrap/arrange.js";
import { byPrecision, responseParts } from "../bootstrap/responses.js";
import { byParameter, linearPredictor } from "./describe.js";
import { FAMILY_RULES } from "./family.js";
import { type Observations, type Solution } from "./solve.js";
import { invertFree } from "./conditioning.js";
import type { Specification } from "./specification.js";
import type { SubjectFit } from "./types.js";

export interface Fitted {
  subject: Arranged;
  rows: Observations;
  solution: Solution;
  fit: SubjectFit;
}

/** A replicate needs its estimates only to a small part of their error. */
const REFIT = { tolerance: { f32: 1e-7, f64: 1e-10 }, maxIterations: 200 };
const MOST_INFLATION = { f32: 1e6, f64: 1e13 };

/** Each row's influence on parameter j: row j of (J'WJ)^-1 times the row's score. */
function influences(
  spec: Specification,
  { rows, solution }: Fitted,
): Float64Array[] {
  const { columns, response, weights } = rows;
  const { mean, score } = FAMILY_RULES[spec.method.family];
  const inputs = { column: columns, parameter: solution.parameters };
  const [eta, ...slopes] = evaluate(
    spec.method.model.withGradient,
    inputs,
    response.length,
  );
  return slopes.map((_, j) =>
    response.map((y, row) => {
      const slope = slopes.reduce(
        (sum, column, k) =>
          sum + solution.inverse![j * slopes.length + k] * column[row],
        0,
      );
      return slope * (weights?.[row] ?? 1) * score(y, mean(eta[row]));
    }),
  );
}

function sampleOf(
  run: Run,
  spec: Specification,
  { subject, rows, solution, fit }: Fitted,
  plan: Plan,
): Sample {
  const fitted = linearPredictor(spec, rows, solution.parameters).map(
    FAMILY_RULES[spec.method.family].mean,
  );
  return {
    key: streamKey(run.seed, "bootstrap", subject.id),
    ...rows,
    ...subject.layout,
    ...responseParts(
      { ...rows, fitted, df: fit.df!, strata: subject.layout.strata },
      plan,
    ),
    start: solution.parameters,
    lower: spec.lower,
    upper: spec.upper,
    penalty: spec.penalty?.matrix,
  };
}

/** Adds the bootstrap's fields to each fit. */
export function addBootstrap(
  run: Run,
  spec: Specification,
  all: Fitted[],
  plan: Plan,
): Promise<void> {
  const size = spec.lower.length;
  const { hasDispersion } = FAMILY_RULES[spec.method.family];
  // The standard error up to a factor that cancels when it studentises.
  const errorOf = (variance: number, loss: number): number =>
    Math.sqrt(variance * (hasDispersion ? loss : 1));
  const isTest = plan.name === "permutation";

  return byPrecision(
    run,
    all,
    ({ solution }) => solution.suitsF32,
    async (some, precision) => {
      // For each subject: the estimates, their errors, and the loss.
      const results = emptyReplicates(
        some.length,
        2 * size + 1,
        plan.replicates,
      );
      const take = (i: number, r: number, minimum: Minimum): void => {
        const { inverse, inflation } = invertFree(spec, minimum);
        const isGood =
          minimum.status === "converged" &&
          inflation < MOST_INFLATION[precision];
        minimum.parameters.forEach((value, j) => {
          results[i][j][r] = isGood ? value : NaN;
          results[i][size + j][r] = isGood
            ? errorOf(inverse![j * (size + 1)], minimum.loss)
            : NaN;
        });
        // Without an effect the parameters may well be undetermined; the loss is not.
        results[i][2 * size][r] = minimum.loss;
      };
      const samples = some.map((fitted) => sampleOf(run, spec, fitted, plan));
      await replicateFits(
        run,
        samples,
        { ...plan, precision },
        { ...spec.method, ...REFIT },
        take,
      );

      some.forEach((fitted, i) => {
        const { fit, solution, subject } = fitted;
        const loss =
          fit.deviance! +
          (spec.penalty
            ? quadraticForm(spec.penalty.matrix, solution.parameters)
            : 0);
        if (isTest) {
          const losses = results[i][2 * size].filter(Number.isFinite);
          fit.p =
            (1 + losses.filter((other) => other <= loss * (1 + 1e-6)).length) /
            (1 + losses.length);
          fit.failedReplicates = plan.replicates - losses.length;
          return;
        }
        const influence =
          plan.interval === "bca" ? influences(spec, fitted) : undefined;
        const intervals = solution.parameters.map((estimate, j) => {
          const errors = {
            estimate: errorOf(solution.inverse![j * (size + 1)], loss),
            replicates: results[i][size + j],
          };
          const acceleration =
            influence && accelerationOf(influence[j], subject, plan);
          return bootstrapInterval(
            { estimate, replicates: results[i][j], errors, acceleration },
            plan.level,
            plan.interval,
          );
        });
        fit.bootstrapSe = byParameter(spec, (j) => intervals[j].se);
        fit.low = byParameter(spec, (j) => intervals[j].low);
        fit.high = byParameter(spec, (j) => intervals[j].high);
        fit.failedReplicates = intervals[0].failed;
      });
    },
  );
}
