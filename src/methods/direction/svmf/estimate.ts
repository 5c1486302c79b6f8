/** The scaled von Mises-Fisher fit to independent directions, Section 4.1.2, in any dimension. */
import { inverseBesselRatio } from "../../../numerics/bessel.js";
import { bfgs, withDifferences } from "../../../numerics/bfgs.js";
import {
  identity,
  inverseOf,
  logDeterminant,
  lowerFactor,
  matrixOf,
  normalised,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean as average, range, sum } from "../../../numerics/summaries.js";
import { meanDirection, spatialMedian } from "../frames.js";
import { logDensities, partsOf, type ScaledVmf } from "./distribution.js";

export type Model = Required<ScaledVmf>;

export interface Estimate extends Model {
  logLik: number;
  converged: boolean;
}

export interface Settings {
  a1: number;
  exponent: number;
  /** The paper's estimator: kappa and V at the sample mean, then mu once. */
  singlePass: boolean;
}

function withUnitDeterminant(matrix: Rows): Rows {
  const scale = Math.exp(-logDeterminant(matrix) / matrix.length);
  return matrix.map((row) => row.map((x) => x * scale));
}

/** Alternates kappa and a reweighting of V. It stops early if far points make V indefinite. */
function reweight(
  rows: Rows,
  mean: number[],
  { a1, exponent }: Settings,
  rounds: number,
): { model: Model; converged: boolean } {
  const p = mean.length;
  const model = { mean, a1, kappa: 0, shape: identity(p - 1) };
  for (let round = 0; round < rounds; round++) {
    const inverse = inverseOf(model.shape)!;
    const parts = rows.map((y) => partsOf(y, mean, inverse, a1));
    const kappa = Math.max(
      1e-3,
      inverseBesselRatio(p / 2 - 1, 1 - average(parts.map(({ gap }) => gap))),
    );
    const weights = parts.map(
      ({ u, s }) => (exponent + (kappa * u) / s) / s ** 2,
    );
    const shape = withUnitDeterminant(
      matrixOf(p - 1, p - 1, (a, b) =>
        parts.reduce(
          (total, { tangent }, i) =>
            total + weights[i] * tangent[a] * tangent[b],
          0,
        ),
      ),
    );
    const move = Math.max(
      Math.abs(1 - model.kappa / kappa),
      ...shape.flatMap((row, a) =>
        row.map((x, b) => Math.abs(x - model.shape[a][b])),
      ),
    );
    model.kappa = kappa;
    if (!lowerFactor(shape)) break;
    model.shape = shape;
    if (move < 1e-8) return { model, converged: true };
  }
  return { model, converged: false };
}

/** Direct maximisation over the mean, or over kappa and V, or over all. */
function maximise(
  rows: Rows,
  start: Model,
  exponent: number,
  free: "mean" | "spread" | "all",
): Estimate {
  const m = start.mean.length - 1;
  const means = free === "spread" ? 0 : m;
  const spreads = free === "mean" ? 0 : (m * (m + 1)) / 2;
  const base = lowerFactor(start.shape)!;
  const sd = Math.min(1, 1 / (start.a1 * Math.sqrt(start.kappa)));
  const modelAt = (x: number[]): Model => {
    const mean = means
      ? normalised(start.mean.map((mu, j) => (j ? mu + sd * x[j - 1] : mu)))
      : start.mean;
    if (!spreads) return { ...start, mean };
    // The factor's first entry is fixed by the determinant, and its place holds kappa.
    const own = matrixOf(m, m, (a, b) => {
      const value = a ? x[means + (a * (a + 1)) / 2 + b] : 0;
      return b < a ? value : b === a ? Math.exp(value) : 0;
    });
    const lower = product(base, own);
    return {
      ...start,
      mean,
      kappa: start.kappa * Math.exp(x[means]),
      shape: withUnitDeterminant(product(lower, transpose(lower))),
    };
  };
  const logLikAt = (x: number[]): number =>
    sum(logDensities(rows, modelAt(x), exponent));
  const { x, converged } = bfgs(
    withDifferences((x) => -logLikAt(x) / rows.length),
    range(means + spreads).map(() => 0),
    { tolerance: 1e-12, maxIterations: 300 },
  );
  return { ...modelAt(x), logLik: logLikAt(x), converged };
}

/** The rows must be in a frame whose first axis is near their mean. */
export function estimateScaled(rows: Rows, settings: Settings): Estimate {
  const { exponent, singlePass } = settings;
  const median = spatialMedian(rows);
  if (!singlePass)
    return maximise(
      rows,
      reweight(rows, median, settings, 5).model,
      exponent,
      "all",
    );
  const { model, converged } = reweight(
    rows,
    meanDirection(rows),
    settings,
    500,
  );
  const spread = converged ? model : maximise(rows, model, exponent, "spread");
  return maximise(rows, { ...spread, mean: median }, exponent, "mean");
}
