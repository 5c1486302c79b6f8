/** Refits on resampled subjects, alignment included. */
import type { DesignColumn } from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
} from "../../../data/options.js";
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { asRows } from "../spline-options.js";
import { testColumn, type TestSettings } from "./coefficient-tests.js";
import { outOfBagErrors } from "./compare.js";
import { fitEach, type Study } from "./fit.js";
import { curveOf } from "./models.js";
import { regionOf } from "./regions.js";
import { type Replicate, resampled } from "./replicates.js";
import type {
  ElasticRegression,
  ElasticRegressionOptions,
  Prediction,
} from "./types.js";

export interface BootstrapSettings extends TestSettings {
  replicates: number;
  around: "fit" | "mean";
  outOfBag: boolean;
}

/** Predictions that are to get regions, with their rows of the design and their times. */
export interface Wanted {
  predictions: Prediction[];
  rows: number[][];
  t: number[];
}

/** With fewer, covariances are so noisy that the tests reject too often. */
const ENOUGH_REPLICATES = 500;

export function checkBootstrap(
  options: ElasticRegressionOptions,
): BootstrapSettings {
  const replicates = checkInteger("bootstrap", options.bootstrap ?? 0, {
    min: 0,
  });
  if (replicates === 1)
    throw new InputError("Option bootstrap must be 0, or at least 2.");
  if (options.outOfBag && replicates === 0)
    throw new InputError("Option outOfBag needs option bootstrap.");
  return {
    replicates,
    level: checkLevel(options.level),
    critical: checkChoice("critical", options.critical, [
      "chi-square",
      "bootstrap",
    ]),
    around: checkChoice("around", options.around, ["fit", "mean"]),
    outOfBag: Boolean(options.outOfBag),
  };
}

/** Also gives each wanted prediction its region. */
export async function bootstrapStudy(
  study: Study,
  sample: Replicate,
  order: number[],
  columns: DesignColumn[],
  { predictions, rows, t }: Wanted,
  options: BootstrapSettings,
): Promise<ElasticRegression["bootstrap"]> {
  const { run, settings, model, parts } = study;
  const { replicates, level, critical } = options;
  const { dimension } = parts[0].polygons[0];
  const resample = (draw: number): ReturnType<typeof resampled> =>
    resampled(sample, order, run.seed, draw);
  let redrawn = 0;
  const fits = await fitEach(
    // Later rounds only let the pace drift, which inflates the covariances and costs power.
    { ...study, stopsEarly: true },
    "resampling",
    replicates,
    EFFORTS.working,
    (draw) => {
      const replicate = resample(draw);
      redrawn += replicate.redrawn;
      return { replicate, scored: [], queries: rows };
    },
    (byPart) => byPart,
  );
  if (redrawn > 0)
    run.warn(
      `${redrawn} resamples could not identify the model, as when a level is lost, and were drawn again.`,
    );

  await run.quietly(async (progress) => {
    for (const [k, prediction] of predictions.entries()) {
      progress("finding regions", k, predictions.length);
      const draws = fits.map((byPart) =>
        byPart.map(({ at }) =>
          asRows(curveOf(settings, at(rows[k]), t), dimension),
        ),
      );
      prediction.region = await regionOf(
        study,
        t,
        prediction.curves,
        draws,
        level,
        options.around,
      );
    }
  });
  const tests = (fits[0][0].coefficients ?? []).map((_, j) =>
    testColumn(
      columns[j].name,
      fits.map((byPart) =>
        byPart.map(({ coefficients }) => asRows(coefficients![j], dimension)),
      ),
      options,
    ),
  );
  const enough =
    critical === "bootstrap"
      ? Math.ceil((10 * parts.length * model.basis.size) / (1 - level))
      : ENOUGH_REPLICATES;
  if (tests.length > 0 && replicates < enough)
    run.warn(
      `With ${replicates} replicates the coefficient tests reject too often. Use ${enough} or more.`,
    );
  return {
    replicates,
    redrawn,
    level,
    critical,
    tests,
    ...(options.outOfBag && {
      outOfBag: await outOfBagErrors(study, columns, replicates, resample),
    }),
  };
}
