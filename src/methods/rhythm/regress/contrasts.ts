/**
 * Differences between the groups of a split (section 4.3.1).
 *
 * For the population they compare the subjects' own estimates by Welch's statistic,
 * against its distribution over shuffled labels (Janssen, 1997). That is exact when the
 * labels mean nothing, in groups however small or skewed, and right in large groups
 * whose variances differ. The interval is estimate - se x the shuffled quantiles.
 */
import { unwrapNear } from "../../../numerics/angles.js";
import { convergenceOf, pooled } from "../../../numerics/convergence.js";
import { permutationP } from "../../../numerics/intervals.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  finiteOrNull,
  mean,
  range,
  sorted,
} from "../../../numerics/summaries.js";
import { type Draws, summariseDraws } from "../../mcmc/summary.js";
import type { Split } from "./design.js";
import { type Summands, summandsOf } from "./group-means.js";
import type { OwnEstimate } from "./own.js";
import { PERIOD } from "./subjects.js";
import { type RhythmContrast, TARGETS } from "./types.js";

/** With the observed labels they are 4,000, so that the usual tails hold a whole number. */
const SHUFFLES = 3999;
/** The place of the acrophase in hours among a split's four contrasts. */
const IN_HOURS = 1;

interface Difference {
  estimate: number;
  se: number;
}

function labelOf(
  { covariate, split }: Split,
  k: number,
): Pick<RhythmContrast, "target" | "covariate" | "scale" | "split"> {
  return {
    target: TARGETS[k % 2],
    covariate,
    scale: k < 2 ? "natural" : "log",
    split,
  };
}

/** The posterior of the difference between these very subjects' means. */
export function subjectContrasts(
  splits: Split[],
  draws: Draws,
  level: number,
): RhythmContrast[] {
  return summariseDraws(draws, { level }).map(({ name, ...summary }, j) => ({
    ...labelOf(splits[Math.floor(j / 4)], j % 4),
    ...summary,
    probabilityPositive: mean(pooled(draws[name]).map((x) => Number(x > 0))),
    p: null,
  }));
}

/** For each size, the first so many subjects of `order` less the rest. */
function differences(
  { rows, meansOf }: Summands,
  order: number[],
  sizes: number[],
): Difference[][] {
  const totals = new Float64Array(rows[0].length);
  const partial = new Map(sizes.map((size) => [size, totals]));
  order.forEach((subject, place) => {
    for (let j = 0; j < totals.length; j++) totals[j] += rows[subject][j];
    if (partial.has(place + 1)) partial.set(place + 1, totals.slice());
  });
  return sizes.map((size) => {
    const [sums, others] = [partial.get(size)!, rows.length - size];
    const rest = meansOf(
      totals.map((total, j) => total - sums[j]),
      others,
    );
    return meansOf(sums, size).map(({ value, variance }, k) => {
      const gap = value - rest[k].value;
      // A group of one borrows the other's variance.
      const first = size > 1 ? variance : rest[k].variance;
      const second = others > 1 ? rest[k].variance : variance;
      return {
        estimate: k === IN_HOURS ? unwrapNear(gap, 0, PERIOD) : gap,
        se: Math.sqrt(first / size + second / others),
      };
    });
  });
}

function summarise(
  { estimate, se }: Difference,
  shuffled: Float64Array,
  level: number,
): Omit<RhythmContrast, keyof ReturnType<typeof labelOf>> {
  // Subjects that do not differ at all leave no statistic, and an interval of no width.
  const finite = shuffled.filter(Number.isFinite);
  const usable = finite.length > 0 ? finite : new Float64Array(1);
  const ordered = sorted(usable);
  const rank = Math.max(
    1,
    Math.floor(((ordered.length + 1) * (1 - level)) / 2 + 1e-9),
  );
  // Small groups repeat the observed labels, and rounding must not break that tie.
  const limit = (t: number): number => estimate - se * t * (1 + 1e-9);
  const draws = usable.map((t) => limit(t));
  const { rhat, bulkEss, tailEss, mcse } = convergenceOf([draws]);
  return {
    mean: estimate,
    sd: finiteOrNull(se),
    median: estimate,
    low: limit(ordered[ordered.length - rank]),
    high: limit(ordered[rank - 1]),
    rhat: finiteOrNull(rhat),
    ess: finiteOrNull(bulkEss),
    tailEss: finiteOrNull(tailEss),
    mcse: finiteOrNull(mcse),
    probabilityPositive: mean(draws.map((x) => Number(x > 0))),
    p: se > 0 ? permutationP(estimate / se, shuffled) : null,
  };
}

export function populationContrasts(
  splits: Split[],
  own: OwnEstimate[],
  level: number,
  seed: number,
): RhythmContrast[] {
  if (splits.length === 0) return [];
  const summands = summandsOf(own);
  const everyone = range(own.length);
  const sizes = splits.map(
    ({ weights }) => weights.filter((w) => w > 0).length,
  );
  const random = new Random(streamKey(seed, "contrasts"));
  const shuffled = splits.map(() =>
    range(4).map(() => new Float64Array(SHUFFLES)),
  );
  for (let b = 0; b < SHUFFLES; b++)
    differences(summands, random.shuffled(everyone), sizes).forEach((four, c) =>
      four.forEach(
        ({ estimate, se }, k) => (shuffled[c][k][b] = estimate / se),
      ),
    );
  return splits.flatMap((split, c) => {
    const aboveFirst = everyone.toSorted(
      (i, j) => split.weights[j] - split.weights[i],
    );
    const [observed] = differences(summands, aboveFirst, [sizes[c]]);
    return observed.map((difference, k) => ({
      ...labelOf(split, k),
      ...summarise(difference, shuffled[c][k], level),
    }));
  });
}
