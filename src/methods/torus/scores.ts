/** Scores and reconstructions of torus PCA, for the fitted rows and for new ones. */
import { checkSavedFit } from "../../data/format-version.js";
import { checkVector, type RowsInput, tableOfRows } from "../../data/angles.js";
import { sumLattices } from "../../kernels/torus/lattice.js";
import { unwrapNear } from "../../numerics/angles.js";
import {
  lowerFactor,
  product,
  type Rows,
  times,
  transpose,
} from "../../numerics/row-matrices.js";
import { mean as average } from "../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../runtime/run.js";
import { type Angles, readAngles, type Sample } from "./angles.js";
import type { TorusPca } from "./pca.js";
import { covarianceOf, inverseM, type Ppca } from "./ppca.js";

export interface TorusScores {
  rows: {
    id: string;
    scores: number[];
    reconstruction: number[];
    unwrapped: number[];
    winding: number[];
  }[];
  /** Of the reconstructions, by wrapped differences. */
  mse: number;
  mae: number;
}

/** The model is in the caller's unit, and the deviations are in radians. */
export function scoreRows(
  { scale, period, restore }: Angles,
  sample: Sample,
  model: Ppca & { mean: number[] },
  deviations: Rows,
): TorusScores {
  // Equation (2): z = M^-1 W'(x - mu).
  const projection = product(inverseM(model), transpose(model.loadings));
  const errors: number[] = [];
  const rows = sample.ids.map((id, i) => {
    const centred = deviations[i].map((x) => x * scale);
    const scores = times(projection, centred);
    const fitted = times(model.loadings, scores);
    errors.push(
      ...fitted.map((x, j) => Math.abs(unwrapNear(x - centred[j], 0, period))),
    );
    const unwrapped = centred.map((x, j) => model.mean[j] + x);
    return {
      id,
      scores,
      reconstruction: fitted.map((x, j) =>
        restore((model.mean[j] + x) / scale, j),
      ),
      unwrapped,
      winding: unwrapped.map(
        (x, j) => Math.round((x - sample.rows[i][j] * scale) / period) + 0,
      ),
    };
  });
  return { rows, mse: average(errors.map((x) => x * x)), mae: average(errors) };
}

/** New rows have the fit's columns and unit. */
export async function scoreTorusPca(
  fit: TorusPca,
  data: RowsInput,
  options: RunOptions = {},
): Promise<TorusScores & Result> {
  const run = new Run(options);
  checkSavedFit(fit, "fitTorusPca", ["mean", "loadings"]);
  const mean = checkVector("The fit's mean", fit?.mean);
  const table = tableOfRows(data);
  const isBare =
    table.names.length === mean.length &&
    table.names.every((name, j) => name === `x${j + 1}`);
  const angles = readAngles(run, table, {
    angles: isBare ? table.names : fit.angles,
    period: fit.period,
  });
  const [sample] = angles.samples;
  const [{ deviations }] = await sumLattices(run, [
    {
      rows: sample.rows,
      mean: mean.map((mu) => mu / angles.scale),
      lower: lowerFactor(covarianceOf(fit))!.map((row) =>
        row.map((x) => x / angles.scale),
      ),
      reach: fit.windings,
      linear: fit.plain ? mean.length : 0,
      nearest: true,
      precision: run.resultPrecision,
    },
  ]);
  return run.finish(scoreRows(angles, sample, fit, deviations()));
}
