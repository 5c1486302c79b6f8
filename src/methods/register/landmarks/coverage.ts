/** The coverage study of Wang and Gasser (1998), 4.3. */
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { pointwiseMean } from "../../../data/registration.js";
import { range } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { PEAK, simulateRegistration } from "../simulate.js";
import { Average } from "./average.js";
import { acrossSubjects } from "./across.js";
import { findLandmarks, searchTables } from "./locate.js";
import { ellipseFrom, mahalanobis } from "./regions.js";
import type { Smoother } from "./smoother.js";

export interface CoverageOptions extends RunOptions {
  /** The paper's Table 1 (default) or Table 2. */
  design?: "peak" | "peak-wide";
  /** Default 20. */
  subjects?: number;
  points?: number;
  /** Default 500. */
  runs?: number;
  /** Default 200. */
  bootstrap?: number;
  /** Default 0.9. */
  level?: number;
  /** Uses the true landmarks, and no search. */
  trueLandmarks?: boolean;
}

export interface Coverage extends Result {
  /** How often the ellipse, and the rectangle around it, hold the true peak. */
  ellipseCoverage: number;
  rectangleCoverage: number;
  /** Of the structural point from the true peak. */
  meanDistance: number;
  meanArea: number;
}

/** The highest point of the window, ends included, so that no curve is dropped. */
const HIGHEST = {
  name: "peak",
  from: 0.2,
  to: 0.6,
  derivative: 0,
  rule: [1, 1],
};
const LOCATOR: Smoother = { kernel: "order4", derivative: 0, bandwidth: 0.05 };

/** How often the across-subject ellipse covers the peak of simulated curves. */
export async function landmarkCoverage(
  options: CoverageOptions = {},
): Promise<Coverage> {
  const run = new Run(options);
  const design = checkChoice("design", options.design, ["peak", "peak-wide"]);
  const runs = checkInteger("runs", options.runs ?? 500, { min: 1, max: 1e6 });
  const subjects = checkInteger("subjects", options.subjects ?? 20, { min: 5 });
  const replicates = checkInteger("bootstrap", options.bootstrap ?? 200, {
    min: 20,
  });
  const level = checkNumber("level", options.level ?? 0.9, {
    above: 0,
    below: 1,
  });
  const search = searchTables([HIGHEST], LOCATOR);
  let tables: ReturnType<typeof search> | undefined;
  const outcomes: number[][] = [];
  for (const n of range(runs)) {
    const seed = (run.seed % 2 ** 32) * 1e6 + n;
    const { curves, truth } = simulateRegistration({
      design,
      subjects,
      points: options.points,
      seed,
    });
    tables ??= search(curves[0].t);
    const found = options.trueLandmarks
      ? truth.landmarks
      : await findLandmarks(run, curves, () => tables!);
    const kept = range(subjects).filter((i) => Number.isFinite(found[i][0]));
    const average = new Average(
      kept.map((i) => curves[i]),
      kept.map((i) => found[i]),
      [0, 1],
      "linear",
      { ...LOCATOR, bandwidth: 0.03 },
    );
    const center = [average.centre[0], pointwiseMean(average.amplitudes())[0]];
    const deviations = await run.quietly(() =>
      acrossSubjects(run, average, [], replicates, n),
    );
    const { covariance: V, radius } = ellipseFrom(center, [deviations], level);
    const [time, amplitude] = center.map((x, k) => x - PEAK[k]);
    outcomes.push([
      +(mahalanobis(V, time, amplitude) <= radius),
      +(Math.max(time ** 2 / V[0][0], amplitude ** 2 / V[1][1]) <= radius ** 2),
      Math.hypot(time, amplitude),
      Math.PI * radius ** 2 * Math.sqrt(V[0][0] * V[1][1] - V[0][1] ** 2),
    ]);
    run.progress("simulating", n + 1, runs);
  }
  const [ellipseCoverage, rectangleCoverage, meanDistance, meanArea] =
    pointwiseMean(outcomes);
  return run.finish({
    ellipseCoverage,
    rectangleCoverage,
    meanDistance,
    meanArea,
  });
}
