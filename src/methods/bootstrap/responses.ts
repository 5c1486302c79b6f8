/** What the schemes that draw a new response start from. */
import gammaln from "@stdlib/math-base-special-gammaln";
import type { Sample } from "../../kernels/bootstrap/sample.js";
import { dot, mean, standardDeviation } from "../../numerics/summaries.js";
import type { Precision } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import type { Plan } from "./plan.js";
import { centreWithin } from "./arrange.js";

export interface Fitted {
  response: Float64Array;
  fitted: Float64Array;
  weights?: Float64Array;
  /** Residual degrees of freedom. */
  df: number;
  strata?: number[];
}

/** The second parameter of each row's distribution: see parametric.wesl. */
function shapesFor(
  { response, fitted, weights, df }: Fitted,
  { scheme: { family } }: Plan,
): Float64Array {
  const weight = (row: number): number => weights?.[row] ?? 1;
  if (family === "bernoulli")
    return fitted.map((_, row) => Math.max(1, Math.round(weight(row))));
  if (family === "poisson") {
    return fitted.map((mu) =>
      Math.exp(
        (mu < 1 ? 0 : Math.floor(mu) * Math.log(mu)) -
          mu -
          gammaln(Math.floor(mu) + 1),
      ),
    );
  }
  const pearson = response.map(
    (y, row) =>
      (Math.sqrt(weight(row)) * (y - fitted[row])) /
      (family === "gamma" ? fitted[row] : 1),
  );
  const dispersion = dot(pearson, pearson) / df;
  return fitted.map((_, row) =>
    family === "gamma"
      ? weight(row) / dispersion
      : Math.sqrt(dispersion / weight(row)),
  );
}

export function responseParts(
  fit: Fitted,
  plan: Plan,
): Pick<Sample, "response" | "residuals" | "scale"> {
  const { response, fitted, weights, df } = fit;
  const { kind } = plan.scheme;
  if (kind === "cases") return { response };
  if (kind === "permutation")
    return { response: new Float64Array(response.length), residuals: response };
  if (kind === "parametric")
    return { response: fitted, residuals: shapesFor(fit, plan) };
  // Residuals are smaller than errors by this factor, on average.
  const inflation = Math.sqrt(response.length / df);
  const scale = response.map((_, row) => 1 / Math.sqrt(weights?.[row] ?? 1));
  const residuals = response.map(
    (y, row) => (inflation * (y - fitted[row])) / scale[row],
  );
  return {
    response: fitted,
    scale,
    residuals:
      kind === "wild" ? residuals : centreWithin(residuals, fit.strata),
  };
}

/** Whether f32 keeps about five digits of a column's variation, and of its square. */
export function suitsF32(column: Float64Array): boolean {
  const [centre, spread] = [Math.abs(mean(column)), standardDeviation(column)];
  if (!(spread > 0)) return centre < 1e6;
  return centre < 50 * spread && spread > 1e-6 && spread < 1e6;
}

/** Runs the items that f32 suits in the run's precision, and the rest in f64. */
export async function byPrecision<Item>(
  run: Run,
  items: Item[],
  isSuited: (item: Item) => boolean,
  work: (items: Item[], precision: Precision) => Promise<void>,
): Promise<void> {
  const needsF64 = items.map((item) => run.mayRerun && !isSuited(item));
  await work(
    items.filter((_, i) => !needsF64[i]),
    run.precision,
  );
  await work(
    items.filter((_, i) => needsF64[i]),
    "f64",
  );
}
