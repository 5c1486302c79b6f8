/** Point estimates: by QR for a linear model, and otherwise by Levenberg-Marquardt. */
import { solveLinear } from "../../kernels/lsq/linear.js";
import {
  minimise,
  type NonlinearProblem,
} from "../../kernels/lsq/nonlinear.js";
import { withReruns } from "../../kernels/rerun.js";
import { mean, range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { evaluate } from "../../trace/tape.js";
import { judge } from "./conditioning.js";
import { FAMILY_RULES } from "./family.js";
import { withPenaltyRows } from "./penalty.js";
import type { Specification } from "./specification.js";
import type { FitStatus } from "./types.js";

export interface Observations {
  columns: Float64Array[];
  response: Float64Array;
  weights?: Float64Array;
}

export interface Solution {
  status: FitStatus;
  parameters: number[];
  /** (J'WJ + K)^-1, row-major; zero for a parameter that is held or dropped. */
  inverse?: Float64Array;
  loss: number;
  iterations: number;
  /** Whether f32 is enough for this subject, and so for its refits. */
  suitsF32: boolean;
}

/** Short first steps, for a search that has leapt onto a plateau. */
const CAUTIOUS_DAMPING = 1e3;

/** Under precision "f32" nothing is run again, so the doubt is reported. */
export function trustIn(run: Run, isSuited: boolean): "ok" | "needs-f64" {
  return isSuited || run.mayRerun || run.precision === "f64"
    ? "ok"
    : "needs-f64";
}

export async function solveByQr(
  run: Run,
  spec: Specification,
  subjects: Observations[],
): Promise<Solution[]> {
  const {
    withGradient,
    parameters: { length: size },
  } = spec.method.model;
  const known = new Map<
    unknown,
    { offset: Float64Array; design: Float64Array }
  >();
  const problems = subjects.map(({ columns, response, weights }) => {
    const key = columns.length > 0 ? columns : response;
    if (!known.has(key)) {
      // At zero the mean is the part that has no parameter.
      const [offset, ...slopes] = evaluate(
        withGradient,
        { column: columns, parameter: new Float64Array(size) },
        response.length,
      );
      const design = new Float64Array(response.length * size).map(
        (_, k) => slopes[k % size][Math.floor(k / size)],
      );
      known.set(key, { offset, design });
    }
    const { offset, design } = known.get(key)!;
    const rows = {
      design,
      response: response.map((y, row) => y - offset[row]),
      weights,
    };
    return spec.penalty ? withPenaltyRows(rows, spec.penalty) : rows;
  });
  return (await solveLinear(run, size, problems)).map((solution) => ({
    status: !solution.solved
      ? "bad-start"
      : solution.rank < size
        ? "rank-deficient"
        : trustIn(run, solution.suitsF32),
    parameters: solution.coefficients,
    inverse: solution.unscaledCovariance(),
    loss: solution.rss,
    iterations: 1,
    suitsF32: solution.suitsF32,
  }));
}

export function solveByIteration(
  run: Run,
  spec: Specification,
  subjects: Observations[],
): Promise<Solution[]> {
  const { method, lower, upper, intercept } = spec;
  const problemOf = (subject: Observations): NonlinearProblem => {
    const level = FAMILY_RULES[method.family].link(mean(subject.response));
    const starts =
      intercept >= 0 && Number.isFinite(level)
        ? [spec.starts[0].with(intercept, level)]
        : spec.starts;
    return { ...subject, starts, lower, upper, penalty: spec.penalty?.matrix };
  };
  return withReruns(
    run,
    subjects,
    async (some, precision) => {
      const attempt = async (
        rows: Observations[],
        firstDamping?: number,
      ): Promise<Solution[]> => {
        const minima = await minimise(
          run,
          { ...method, firstDamping },
          rows.map(problemOf),
          precision,
        );
        return minima.map(([best], i) => judge(spec, best, rows[i]));
      };
      const solutions = await attempt(some);
      const isLastChance = precision === "f64" || !run.mayRerun;
      const lost = range(some.length).filter(
        (i) => isLastChance && solutions[i].status !== "ok",
      );
      (
        await attempt(
          lost.map((i) => some[i]),
          CAUTIOUS_DAMPING,
        )
      ).forEach((second, k) => {
        if (second.status === "ok" && second.loss <= solutions[lost[k]].loss)
          solutions[lost[k]] = second;
      });
      return solutions.map((found) =>
        found.status === "ok"
          ? { ...found, status: trustIn(run, found.suitsF32) }
          : found,
      );
    },
    (solution) => !solution.suitsF32,
  );
}
