/** The scaled von Mises-Fisher fit to independent directions, Section 4.1.2, in any dimension. */
import type { SphereModel } from "../../../kernels/direction/refit.js";
import { inverseBesselRatio } from "../../../numerics/bessel.js";
import {
  identity,
  inverseOf,
  logDeterminant,
  lowerFactor,
  matrixOf,
  type Rows,
} from "../../../numerics/row-matrices.js";
import { mean as average, range } from "../../../numerics/summaries.js";
import { meanDirection, spatialMedian } from "../frames.js";
import { partsOf, type ScaledVmf } from "./distribution.js";
import { maximise } from "./maximise.js";
import {
  fromStereographic,
  spreadAt,
  toSpread,
  toStereographic,
} from "./parameters.js";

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

/** Independent directions are a regression on an intercept. */
export function interceptModel(
  centred: Rows,
  { a1, exponent }: Settings,
): SphereModel {
  const ones = [centred.map(() => 1)];
  const columns = centred[0].slice(1).map(() => ones);
  return { centred, columns, stereographic: true, kent: false, a1, exponent };
}

export function thetaOf({ mean, kappa, shape }: Model): number[] {
  return [...toStereographic(mean), ...toSpread(kappa, shape)];
}

export function modelAt(theta: number[], m: number, a1: number): Model {
  const mean = fromStereographic(theta.slice(0, m));
  return { mean, a1, ...spreadAt(theta.slice(m), m) };
}

/** The rows must be in a frame whose first axis is near their mean. */
export function estimateScaled(rows: Rows, settings: Settings): Estimate {
  const m = rows[0].length - 1;
  const regression = interceptModel(rows, settings);
  const search = (start: Model, isFree: (k: number) => boolean): Estimate => {
    const from = thetaOf(start);
    const { theta, ...rest } = maximise(
      regression,
      from,
      range(from.length).filter(isFree),
    );
    return { ...modelAt(theta, m, settings.a1), ...rest };
  };
  const median = spatialMedian(rows);
  if (!settings.singlePass)
    return search(reweight(rows, median, settings, 5).model, () => true);
  const { model, converged } = reweight(
    rows,
    meanDirection(rows),
    settings,
    500,
  );
  const spread = converged ? model : search(model, (k) => k >= m);
  return search({ ...spread, mean: median }, (k) => k < m);
}
