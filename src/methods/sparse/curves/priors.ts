/** Independent priors of the scores, fitted to the least-squares scores. */
import {
  mean,
  quantileOfSorted,
  range,
  sorted,
  standardDeviation,
} from "../../../numerics/summaries.js";
import type { ScorePrior, SparseCurveOptions } from "./types.js";

export type PriorChoice = NonNullable<SparseCurveOptions["prior"]>;

/** A kernel prior of more scores keeps this many quantiles. */
const MOST_POINTS = 2000;

/** The sd of the normal law with the same 5% and 95% points. */
function robustScale(ordered: Float64Array): number {
  const width =
    quantileOfSorted(ordered, 0.95) - quantileOfSorted(ordered, 0.05);
  return width / 3.29 || standardDeviation(ordered);
}

/** A few subjects, seen only where the component is near 0, make most of the variance. */
export function areWild(scores: number[]): boolean {
  return standardDeviation(scores) > 2 * robustScale(sorted(scores));
}

export function fitPrior(scores: number[], choice: PriorChoice): ScorePrior {
  const ordered = sorted(scores);
  const at = (p: number): number => quantileOfSorted(ordered, p);
  const centre = mean(scores);
  const least = 1e-9 * Math.abs(centre) || 1e-30;
  const scale = Math.max(standardDeviation(scores), least);
  const robust = {
    centre: at(0.5),
    scale: Math.max(robustScale(ordered), least),
  };
  if (choice === "robust" || (choice === "auto" && areWild(scores)))
    return { kind: "robust", ...robust };
  if (choice === "gamma") {
    const skewness = mean(scores.map((a) => ((a - centre) / scale) ** 3));
    // Shapes from 1 to 400: the density stays bounded.
    const size = Math.min(2, Math.max(0.1, Math.abs(skewness)));
    return {
      kind: "gamma",
      centre,
      scale,
      skewness: skewness < 0 ? -size : size,
    };
  }
  if (choice !== "kernel") return { kind: "normal", centre, scale };
  const spread = Math.min(scale, (at(0.75) - at(0.25)) / 1.34 || scale);
  return {
    kind: "kernel",
    ...robust,
    bandwidth: 0.9 * spread * scores.length ** -0.2,
    points:
      scores.length > MOST_POINTS
        ? range(MOST_POINTS).map((k) => at((k + 0.5) / MOST_POINTS))
        : Array.from(ordered),
  };
}

export function needsSampler({ kind }: ScorePrior): boolean {
  return kind === "gamma" || kind === "kernel";
}

/** Up to a constant, at the score centre + scale z. */
export function logPrior(prior: ScorePrior, z: number): number {
  if (!needsSampler(prior)) return -0.5 * z * z;
  if (prior.kind === "gamma") {
    // Shifted, and mirrored if need be, to match three moments.
    const shape = 4 / prior.skewness! ** 2;
    const x = shape + (2 * z) / prior.skewness!;
    const inside = Math.max(x, 1e-3);
    // A steep wall in place of zero density leads a chain back to the support.
    return (
      (shape - 1) * Math.log(inside / shape) -
      (inside - shape) -
      1e3 * (inside - x)
    );
  }
  const score = prior.centre + prior.scale * z;
  const exponents = prior.points!.map(
    (a) => -0.5 * ((score - a) / prior.bandwidth!) ** 2,
  );
  const top = Math.max(...exponents);
  return (
    top + Math.log(exponents.reduce((total, e) => total + Math.exp(e - top), 0))
  );
}
