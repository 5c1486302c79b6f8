/** The circular block bootstrap of a cosinor's residuals (Politis and Romano, 1992). */
import { dot } from "../../numerics/summaries.js";
import { type CosinorFit, cosinorCurve, harmonicDesign } from "./cosinor.js";
import { epochIndices } from "./epochs.js";
import type { Folded } from "./fold.js";
import type { Recording } from "./recording.js";

export const BLOCK_HOURS = 2;

/** A recording's rows, as a folded fit sees them. */
export interface Series {
  /** Each row's bin, and its standardised value. */
  bins: Int32Array;
  values: Float64Array;
  /** Rows in a block. */
  blockLength: number;
}

export function seriesOf(
  { y, grid, step }: Recording,
  day: Folded,
  blockHours = BLOCK_HOURS,
): Series {
  const bins = day.isBinned
    ? epochIndices(grid!, y.length)
    : new Int32Array(y.length);
  const values = new Float64Array(y.length);
  const {
    centre,
    scale,
    isBinned,
    mean: { length },
  } = day;
  for (let i = 0; i < y.length; i++) {
    bins[i] = isBinned ? bins[i] % length : i;
    values[i] = (y[i] - centre) / scale;
  }
  // With fewer than four blocks the replicates would hardly differ.
  const blockLength = Math.max(
    1,
    Math.min(Math.round(blockHours / step), Math.floor(y.length / 4)),
  );
  return { bins, values, blockLength };
}

/** `curve` is standardised, by bin. */
export function residualsOf(
  { bins, values }: Series,
  curve: Float64Array,
): Float64Array {
  const residuals = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++)
    residuals[i] = values[i] - curve[bins[i]];
  return residuals;
}

/** The columns of X (X'X)^-1 by bin: each coefficient is a sum of y times one of them. */
export function hatColumns(
  day: Folded,
  { coefficients, unscaledCovariance }: CosinorFit,
): Float64Array[] {
  const size = coefficients.length;
  const design = harmonicDesign(day.phases, (size - 1) / 2);
  return coefficients.map((_, j) => {
    const column = new Float64Array(day.mean.length);
    for (let b = 0; b < column.length; b++) {
      for (let k = 0; k < size; k++)
        column[b] += design[b * size + k] * unscaledCovariance[k * size + j];
    }
    return column;
  });
}

/**
 * The covariance of the standardised coefficients under infinitely many
 * replicates, row-major: the sum over blocks of H' Gamma H, where Gamma holds
 * the residuals' circular autocovariances.
 */
export function blockCovariance(
  day: Folded,
  series: Series,
  fit: CosinorFit,
): Float64Array {
  const { bins, blockLength } = series;
  const n = bins.length;
  const residuals = residualsOf(
    series,
    cosinorCurve(day.phases, fit.coefficients),
  );
  const twice = new Float64Array(n + blockLength);
  twice.set(residuals);
  twice.copyWithin(n, 0);
  // Lags from -(L - 1) to L - 1, so that a row of Gamma is a slice.
  const gamma = new Float64Array(2 * blockLength - 1);
  for (let lag = 0; lag < blockLength; lag++) {
    gamma[blockLength - 1 + lag] = gamma[blockLength - 1 - lag] =
      dot(residuals, twice.subarray(lag)) / n;
  }
  const rowsOfGamma = Array.from({ length: blockLength }, (_, i) =>
    gamma.subarray(blockLength - 1 - i),
  );
  const hat = hatColumns(day, fit).map((column) =>
    residuals.map((_, i) => column[bins[i]]),
  );
  const covariance = new Float64Array(hat.length ** 2);
  for (let first = 0; first < n; first += blockLength) {
    const block = hat.map((column) =>
      column.subarray(first, first + blockLength),
    );
    block.forEach((column, j) => {
      const smoothed = column.map((_, i) => dot(column, rowsOfGamma[i]));
      block.forEach(
        (other, k) => (covariance[j * hat.length + k] += dot(smoothed, other)),
      );
    });
  }
  return covariance;
}
