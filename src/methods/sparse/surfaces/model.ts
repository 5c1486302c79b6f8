/** A fit, checked and made ready for prediction. */
import { InputError } from "../../../data/errors.js";
import { checkFormatVersion } from "../../../data/format-version.js";
import type { Gridded, Shape } from "../../../kernels/surfaces/pool.js";
import {
  predictAll,
  type Predicted,
} from "../../../kernels/surfaces/predict.js";
import {
  eigenOf,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { shapeOf } from "./grid.js";
import type { GridAxis, SavedSurfaceFit, SeparableModel } from "./types.js";

export function checkFit(
  fit: SavedSurfaceFit,
  source = "The fit",
): SavedSurfaceFit {
  checkFormatVersion(source, fit);
  const isAxis = (axis?: GridAxis): boolean =>
    Array.isArray(axis?.centres) && axis.from < axis.to;
  const isMatrix = (x: Rows, rows: number, columns = rows): boolean =>
    Array.isArray(x) &&
    x.length === rows &&
    x.every(
      (row) =>
        Array.isArray(row) &&
        row.length === columns &&
        row.every(Number.isFinite),
    );
  const isModel = (model: SeparableModel): boolean => {
    const [rows, columns] = shapeOf(fit.grid);
    return (
      model?.noiseVariance > 0 &&
      isMatrix(model.mean, rows, columns) &&
      isMatrix(model.unresolvedVariance ?? model.mean, rows, columns) &&
      isMatrix(model.covarianceT, rows) &&
      isMatrix(model.covarianceS, columns)
    );
  };
  if (
    isAxis(fit?.grid?.t) &&
    isAxis(fit.grid.s) &&
    [fit, fit.replicates ?? []].flat().every(isModel)
  )
    return fit;
  throw new InputError(
    `${source} is not a whole fit of sparse surfaces. It needs grid, mean, covarianceT, covarianceS and noiseVariance, as fitSparseSurfaces gives them.`,
  );
}

/** R with R'R the factor, its negative eigenvalues set to 0. */
export function rootOf(factor: Rows, scale = 1): Rows {
  const { values, vectors } = eigenOf(factor);
  // (-A, -B) is the same model as (A, B).
  const divisor = sum(values) < 0 ? -scale : scale;
  return vectors.map((vector, i) =>
    vector.map((x) => x * Math.sqrt(Math.max(values[i] / divisor, 0))),
  );
}

export const squareOf = (root: Rows): Rows => product(transpose(root), root);

const largestVariance = (factor: Rows): number =>
  Math.max(1e-300, ...factor.map((row, i) => Math.abs(row[i])));

/** Predicts under the first model. `take` gets values in units of `scale` about `shift`. */
export function predictWith<Value>(
  run: Run,
  shape: Shape,
  models: SeparableModel[],
  surfaces: Gridded[],
  draws: number,
  take: (
    predicted: Predicted & { shift: number; scale: number },
    item: number,
  ) => Value,
): Promise<Value[]> {
  const [fit] = models;
  const shift = mean(fit.mean.flat());
  const signal =
    largestVariance(fit.covarianceT) * largestVariance(fit.covarianceS);
  const scale = Math.sqrt(signal + fit.noiseVariance);
  const packed = models.map((model) => {
    const share = largestVariance(model.covarianceT);
    const rootT = rootOf(model.covarianceT, share);
    const rootS = rootOf(model.covarianceS, scale ** 2 / share);
    return [
      model.noiseVariance / scale ** 2,
      ...model.mean.flat().map((x) => (x - shift) / scale),
      ...[squareOf(rootT), squareOf(rootS), transpose(rootT), rootS].flat(2),
      ...(model.unresolvedVariance?.flat().map((x) => x / scale ** 2) ??
        fit.mean.flat().fill(0)),
    ];
  });
  const scaled = surfaces.map((surface) => ({
    ...surface,
    values: surface.values.map((y) => (y - shift) / scale),
  }));
  // With little noise the conditional variances cancel in f32.
  const isDelicate = run.mayRerun && fit.noiseVariance < 1e-4 * signal;
  const precision = isDelicate ? "f64" : run.precision;
  return predictAll(
    run,
    shape,
    packed,
    scaled,
    { draws, precision },
    (predicted, item) => take({ ...predicted, shift, scale }, item),
  );
}
