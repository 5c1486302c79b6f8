/** Simulated curves for the elastic methods. */
import type { Curve, CurveInput } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import {
  badOption,
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../data/options.js";
import { Random, streamKey } from "../../numerics/random.js";
import { range } from "../../numerics/summaries.js";
import { Run } from "../../runtime/run.js";
import {
  defaultTemplates,
  LOOP,
  mixedTemplates,
  MIXTURE_EDGES,
  noisySpline,
  warpedPeaks,
} from "./designs.js";
import { toPolygons } from "./polygon.js";

const DESIGNS = ["functions", "spline", "mixture", "linear"] as const;

export interface ElasticSimulationOptions {
  /**
   * "functions" (default): warped peaks in two groups. "spline": noisy spline
   * coefficients. "mixture": two templates mixed by x. "linear": effects of x1 and x2.
   */
  design?: (typeof DESIGNS)[number];
  /** Default 30. */
  subjects?: number;
  /** A count, or the fewest and the most. Defaults by design: 101, 30-50, 15-20, 10-15. */
  points?: number | readonly number[];
  /** The noise's standard deviation. Defaults by design: 0.1, 0.3, 0.4, 0. */
  noise?: number;
  /** For all designs but "functions". */
  closed?: boolean;
  /** For "mixture": the curves at x = -1 and x = 1. */
  templates?: readonly CurveInput[];
  /** For "spline" and "linear": [column][knot][coordinate] of smooth SRVs, the intercept first. */
  coefficients?: number[][][];
  seed?: number;
}

export interface SimulatedCurves {
  curves: Curve[];
  covariates: Record<string, string | number>[];
}

const DEFAULTS = {
  functions: { points: [101], noise: 0.1 },
  spline: { points: [30, 50], noise: 0.3 },
  mixture: { points: [15, 20], noise: 0.4 },
  linear: { points: [10, 15], noise: 0 },
};

/** Curves and their covariates. Each subject depends only on the seed and its number. */
export function simulateElastic(
  options: ElasticSimulationOptions = {},
): SimulatedCurves {
  const run = new Run({ seed: options.seed });
  const design = checkChoice("design", options.design, DESIGNS);
  const subjects = checkInteger("subjects", options.subjects ?? 30, { min: 1 });
  const noise = checkNumber("noise", options.noise ?? DEFAULTS[design].noise, {
    min: 0,
  });
  const max = design === "mixture" ? MIXTURE_EDGES + 1 : undefined;
  const [fewest, most = fewest] = [options.points ?? DEFAULTS[design].points]
    .flat()
    .map((count) => checkInteger("points", count, { min: 2, max }));
  if (!(most >= fewest))
    throw badOption(
      "points",
      options.points,
      "a count, or the fewest and then the most",
    );
  const templates = toPolygons(
    run,
    options.templates ?? defaultTemplates(),
    {},
    true,
  );
  if (templates.length !== 2)
    throw new InputError(
      `Option templates must hold 2 curves, not ${templates.length}.`,
    );
  const { coefficients = LOOP } = options;
  const isWhole = (rows: number[][]): boolean =>
    rows.length === coefficients[0].length &&
    rows.every(
      (row) =>
        row.length === coefficients[0][0].length && row.every(Number.isFinite),
    );
  if (!(coefficients[0]?.length > 1) || !coefficients.every(isWhole))
    throw new InputError(
      "Option coefficients must be numbers by column, knot and coordinate, with 2 or more knots.",
    );

  const result: SimulatedCurves = { curves: [], covariates: [] };
  for (const index of range(subjects)) {
    const id = `s${index + 1}`;
    const random = new Random(
      streamKey(run.seed, `simulate elastic ${design}`, id),
    );
    const subject = {
      index,
      random,
      noise,
      points: fewest + random.index(most - fewest + 1),
      closed: Boolean(options.closed),
    };
    const { covariates, ...curve } =
      design === "functions"
        ? warpedPeaks(subject)
        : design === "mixture"
          ? mixedTemplates(subject, templates)
          : noisySpline(subject, coefficients, design === "linear");
    result.curves.push({ id, ...curve });
    result.covariates.push({ id, ...covariates });
  }
  return result;
}
