/** Refits on resampled subjects, alignment included. */
import type { DesignColumn } from "../../../data/design.js";
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
} from "../../../data/options.js";
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { bootstrapDf } from "../../../numerics/hotelling.js";
import { asRows } from "../spline-options.js";
import {
  type Draws,
  ellipsesFor,
  testColumn,
  type TestSettings,
} from "./coefficient-tests.js";
import { outOfBagErrors } from "./compare.js";
import { fitEach, type Study } from "./fit.js";
import { curveOf } from "./models.js";
import { regionOf } from "./regions.js";
import { type Replicate, resampled } from "./replicates.js";
import {
  CRITICALS,
  type ElasticRegression,
  type ElasticRegressionOptions,
  type Prediction,
  type RegressionPart,
} from "./types.js";

export interface BootstrapSettings extends Omit<TestSettings, "df"> {
  regions: boolean;
  replicates: number;
  around: "fit" | "mean";
  outOfBag: boolean;
}

/** What gets regions: coefficients by part, and predictions with their rows and times. */
export interface Wanted {
  coefficients: RegressionPart["coefficients"][];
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
    critical: checkChoice("critical", options.critical, CRITICALS),
    regions: options.regions !== false,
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
  { coefficients, predictions, rows, t }: Wanted,
  options: BootstrapSettings,
): Promise<ElasticRegression["bootstrap"]> {
  const { run, settings, model, parts } = study;
  const { replicates, level, critical } = options;
  const { dimension } = parts[0].polygons[0];
  const resample = (draw: number): ReturnType<typeof resampled> =>
    resampled(sample, order, run.seed, draw);
  let redrawn = 0;
  const fits = await fitEach(
    // Regions need the fit's own rounds. Tests are spared the later ones,
    // whose drift in pace inflates the covariances and costs power.
    { ...study, onSettling: options.regions ? "keep" : "stop" },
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
  const drawsOf = (j: number, stage: "coefficients" | "settled"): Draws =>
    fits.map((byPart) =>
      byPart.map((fit) => asRows(fit[stage]![j], dimension)),
    );
  const rule = {
    level,
    critical,
    df: bootstrapDf(order.length - columns.length, replicates),
  };
  const tested = fits[0][0].coefficients ? columns : [];
  const tests = tested.map(({ name }, j) =>
    testColumn(name, drawsOf(j, "settled"), rule),
  );
  const ellipses = (options.regions ? tested : []).flatMap(({ name }, j) =>
    ellipsesFor(
      name,
      coefficients.map((byColumn) => byColumn![j]),
      drawsOf(j, "coefficients"),
      rule,
    ),
  );
  if (tests.some(({ pValue }) => pValue === null))
    run.warn(
      "There are too few subjects or replicates to test some coefficients.",
    );
  const enough = {
    hotelling: 0,
    "chi-square": ENOUGH_REPLICATES,
    bootstrap: Math.ceil((10 * parts.length * model.basis.size) / (1 - level)),
  }[critical];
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
    ellipses,
    ...(options.outOfBag && {
      outOfBag: await outOfBagErrors(study, columns, replicates, resample),
    }),
  };
}
