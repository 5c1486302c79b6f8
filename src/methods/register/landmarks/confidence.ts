/** The regions and bars that a call asks for. */
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import { pointwiseMean } from "../../../data/registration.js";
import type { Run } from "../../../runtime/run.js";
import type { Average } from "./average.js";
import { acrossSubjects, type Deviations } from "./across.js";
import { type Within, withinSubjects } from "./within.js";
import { normalEllipse } from "./normal.js";
import { added, barsFrom, ellipseFrom } from "./regions.js";
import { FEWEST_CURVES, widenedBars, widenedEllipse } from "./small-sample.js";
import type {
  Ellipse,
  LandmarkOptions,
  LandmarkRegistration,
} from "./types.js";

type Confidence = Pick<
  LandmarkRegistration,
  "confidence" | "level" | "structuralPoints" | "bars" | "failedShare"
>;

export async function confidenceFor(
  run: Run,
  average: Average,
  plan: Within,
  grid: number[],
  options: LandmarkOptions,
): Promise<Confidence> {
  const confidence = checkChoice("confidence", options.confidence, [
    "across",
    "within",
    "full",
    "normal",
    "none",
  ]);
  const level = checkLevel(options.level);
  const replicates = checkInteger("bootstrap", options.bootstrap ?? 1000, {
    min: 20,
    max: 1e6,
  });
  const [min, max] = average.span;
  const times =
    options.at?.map((time) => checkNumber("at", time, { min, max })) ?? grid;
  const { definitions, order } = plan;
  if (
    confidence === "normal" &&
    !(definitions.length > 0 && definitions.every(({ rule }) => rule[0]))
  )
    throw new InputError(
      "Plug-in normal regions need landmarks that are searched for as extrema. Use a bootstrap.",
    );
  if (confidence === "within" || confidence === "normal")
    run.warn(
      "These regions are about the given curves only. For their population use confidence across or full.",
    );
  const resampling = { curves: average.curves.length, replicates, level };
  const isAcross = confidence === "across" || confidence === "full";
  const smallSample = options.smallSample !== false;
  const widens = isAcross && smallSample;
  const isTooFew = widens && resampling.curves < FEWEST_CURVES;
  if (isTooFew)
    run.warn(
      `Regions for a population need ${FEWEST_CURVES} curves, so there are none. Confidence within describes the given curves.`,
    );
  if (isAcross && !widens && resampling.curves < 30)
    run.warn(
      "With under 30 curves, regions that are not widened cover less than their level.",
    );

  const kinds: Deviations[] = [];
  let failedShare = 0;
  if (isAcross && !isTooFew)
    kinds.push(await acrossSubjects(run, average, times, replicates));
  if (confidence === "within" || (confidence === "full" && !isTooFew)) {
    const within = await withinSubjects(run, average, plan, times, replicates);
    kinds.push(within.deviations);
    failedShare = within.failedShare;
    if (failedShare > 0.01)
      run.warn(
        `${(100 * failedShare).toFixed(1)}% of the resampled curves lost a landmark and were left out. Widen the windows or the bandwidth.`,
      );
  }
  const amplitudes = pointwiseMean(average.amplitudes());
  const marks = order.length;
  const regionAt = (r: number, center: number[]): Ellipse | null => {
    if (confidence === "normal")
      return normalEllipse(
        average,
        r,
        center,
        definitions[order[r]],
        plan,
        level,
        smallSample,
      );
    if (kinds.length === 0) return null;
    const ellipse = ellipseFrom(
      center,
      kinds.map((kind) => [kind[r], kind[marks + r]]),
      level,
    );
    return widens ? widenedEllipse(ellipse, resampling) : ellipse;
  };
  const bars =
    kinds.length > 0 && times.length > 0
      ? barsFrom(
          times,
          pointwiseMean(average.aligned(times)),
          added(kinds).slice(2 * marks),
          level,
        )
      : null;
  return {
    confidence,
    level,
    structuralPoints: order.map((_, given) => {
      const r = order.indexOf(given);
      const [time, amplitude] = [average.centre[r], amplitudes[r]];
      return {
        landmark: definitions[given]?.name ?? String(given + 1),
        time,
        amplitude,
        region: regionAt(r, [time, amplitude]),
      };
    }),
    bars: bars && widens ? widenedBars(bars, resampling) : bars,
    failedShare,
  };
}
