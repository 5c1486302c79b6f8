/** Whether a minimum is well determined, and whether f32 could find it. */
import type { Minimum } from "../../kernels/lsq/layout.js";
import { invertSymmetric } from "../../numerics/cholesky.js";
import { range } from "../../numerics/summaries.js";
import { suitsF32 } from "../bootstrap/responses.js";
import type { Observations, Solution } from "./solve.js";
import type { Specification } from "./specification.js";

/** The largest variance inflation that f32, and that f64, can resolve. */
const MOST_INFLATION = { f32: 1e3, f64: 1e13 };
/** Residuals smaller than this share of the response are lost to f32. */
const LEAST_RESIDUAL_SHARE = 1e-5;
const PLATEAU = 1e6;

/** Whether a value is on a bound, to the precision of f32. */
export function boundReached(
  spec: Specification,
  value: number,
  j: number,
): number | undefined {
  return [spec.lower[j], spec.upper[j]].find(
    (bound) => value === bound || value === Math.fround(bound),
  );
}

/** Inverts the information of the free parameters, and measures its conditioning. */
export function invertFree(
  spec: Specification,
  minimum: Minimum,
): { inverse?: Float64Array; inflation: number } {
  const size = minimum.parameters.length;
  const information = minimum.information();
  const held = range(size).filter(
    (j) => boundReached(spec, minimum.parameters[j], j) !== undefined,
  );
  for (const j of held) {
    for (let k = 0; k < size; k++)
      information[j * size + k] = information[k * size + j] = Number(j === k);
  }
  const inverse = invertSymmetric(information, size);
  if (!inverse) return { inflation: Infinity };
  const inflation = Math.max(
    ...range(size).map(
      (j) => information[j * (size + 1)] * inverse[j * (size + 1)],
    ),
  );
  for (const j of held) inverse[j * (size + 1)] = 0;
  return { inverse, inflation };
}

export function judge(
  spec: Specification,
  minimum: Minimum,
  { columns, response, weights }: Observations,
): Solution {
  const { inverse, inflation } = invertFree(spec, minimum);
  const isGaussian = spec.method.family === "gaussian";
  const total = response.reduce(
    (sum, y, row) =>
      sum + (weights?.[row] ?? 1) * (isGaussian ? y * y : 100 * y),
    0,
  );
  // On a plateau a parameter has no effect, however well the rest is conditioned.
  const isOnPlateau = minimum.parameters.some((value, j, { length }) => {
    const se = Math.sqrt(
      (inverse?.[j * (length + 1)] ?? 0) * Math.abs(minimum.loss),
    );
    return isGaussian && se > PLATEAU * Math.max(1, Math.abs(value));
  });
  const isDetermined = inflation < MOST_INFLATION.f64 && !isOnPlateau;
  return {
    status:
      minimum.status !== "converged"
        ? minimum.status
        : isDetermined
          ? "ok"
          : "singular",
    parameters: minimum.parameters.map(
      (value, j) => boundReached(spec, value, j) ?? value,
    ),
    inverse: isDetermined ? inverse : undefined,
    loss: minimum.loss,
    iterations: minimum.iterations,
    suitsF32:
      minimum.status === "converged" &&
      isDetermined &&
      inflation < MOST_INFLATION.f32 &&
      minimum.loss > LEAST_RESIDUAL_SHARE * total &&
      [response, ...columns].every(suitsF32),
  };
}
