/** What the draws say of the directions: criteria, predictive densities and modes. */
import {
  averageDensities,
  type Densities,
} from "../../../kernels/direction/density.js";
import type {
  Layout,
  ProjectedRows,
} from "../../../kernels/direction/layout.js";
import { TWO_PI } from "../../../numerics/angles.js";
import { normalised, type Rows } from "../../../numerics/row-matrices.js";
import { indexOfLeast, mean, range, sum } from "../../../numerics/summaries.js";
import type { Precision } from "../../../runtime/job.js";
import type { Run } from "../../../runtime/run.js";
import { fromAngles, inNotation, type Notation } from "../notation.js";
import { drawOf, posteriorMean } from "./draws.js";

export interface Posterior {
  layout: Layout;
  chains: Rows[];
  precision: Precision;
}

export interface Criteria {
  components: number;
  dic: number;
  /** The mean deviance less that at the posterior mean, or for a mixture that of the predictive density. */
  effectiveParameters: number;
  /** The predictive loss (8) on the held-out rows; lower is better. */
  plsl: number | null;
  /** The mean over those rows of the log predictive density. */
  heldOutLogDensity: number | null;
}

/** Densities are per unit of surface. Directions are written as the data were. */
export interface Predictive {
  directions: Rows;
  /** The same points as unit vectors. */
  vectors: Rows;
  density: number[];
  /** The local maxima with at least 1% of the greatest density, highest first. */
  modes: { direction: number[]; density: number }[];
}

/** Evenly spaced draws, as many as `budget` evaluations allow. */
function densitiesOf(
  run: Run,
  { layout, chains, precision }: Posterior,
  rows: ProjectedRows,
  budget: number,
): Promise<Densities> {
  const all = chains.flat();
  const affordable = Math.floor(
    budget / (rows.directions.length * layout.components),
  );
  const count = Math.min(all.length, 4000, Math.max(100, affordable));
  return averageDensities(
    run,
    layout,
    rows,
    range(count).map((k) => all[Math.floor((k * all.length) / count)]),
    precision,
  );
}

export async function criteriaOf(
  run: Run,
  posterior: Posterior,
  training: ProjectedRows,
  heldOut: ProjectedRows | undefined,
): Promise<{ criteria: Criteria; memberships: Rows }> {
  const { layout, chains, precision } = posterior;
  const { meanLog, logMean, memberships } = await densitiesOf(
    run,
    posterior,
    training,
    3e6,
  );
  const deviance = -2 * sum(meanLog);
  // Components trade places, so a mixture's posterior mean is no fit at all. Its predictive
  // density takes that place (DIC3 of Celeux et al., 2006), as it does on a curved ridge.
  let effectiveParameters = deviance + 2 * sum(logMean);
  if (layout.components === 1) {
    const centre = drawOf(layout, posteriorMean(layout, chains.flat()));
    const atMean = await averageDensities(
      run,
      layout,
      training,
      [centre],
      precision,
    );
    const usual = deviance + 2 * sum(atMean.meanLog);
    if (usual > effectiveParameters / 2) effectiveParameters = usual;
  }
  const tested = heldOut && (await densitiesOf(run, posterior, heldOut, 3e6));
  const criteria = {
    components: layout.components,
    dic: deviance + effectiveParameters,
    effectiveParameters,
    plsl: tested ? -2 * sum(tested.meanLog) : null,
    heldOutLogDensity: tested ? mean(tested.logMean) : null,
  };
  return { criteria, memberships };
}

/** On a circle or a sphere, at one row of each design. */
export async function predictiveOf(
  run: Run,
  posterior: Posterior,
  [meanRow, gammaRow]: Rows,
  around: number,
  notation: Notation,
): Promise<Predictive> {
  const isSphere = posterior.layout.dimension === 3;
  const rings = isSphere ? Math.ceil(around / 2) : 1;
  const evaluate = async (directions: Rows): Promise<number[]> => {
    const rows = {
      directions,
      meanRows: directions.map(() => meanRow),
      gammaRows: directions.map(() => gammaRow),
    };
    return Array.from(
      (
        await densitiesOf(
          run,
          posterior,
          rows,
          400 * Math.min(directions.length, 500),
        )
      ).logMean,
      Math.exp,
    );
  };
  const vectors = range(rings * around).map((at) =>
    fromAngles([
      ((at % around) * TWO_PI) / around,
      ...(isSphere
        ? [((Math.floor(at / around) + 0.5) * Math.PI) / rings]
        : []),
    ]),
  );
  const density = await evaluate(vectors);
  const top = density[indexOfLeast(density.map((x) => -x))];
  const isPeak = (at: number): boolean =>
    density[at] > top / 100 &&
    range(9).every((k) => {
      const ring = Math.floor(at / around) + Math.floor(k / 3) - 1;
      const other = ring * around + ((at + around + (k % 3) - 1) % around);
      return !(density[other] > density[at]);
    });
  const modes: { vector: number[]; density: number }[] = [];
  const peaks = range(vectors.length)
    .filter(isPeak)
    .sort((a, b) => density[b] - density[a]);
  for (const at of peaks.slice(0, 12)) {
    // A compass search: try a step along each axis, and halve it when none is higher.
    let mode = { vector: vectors[at], density: density[at] };
    for (
      let step = Math.PI / around, round = 0;
      step > 5e-4 && round < 60;
      round++
    ) {
      const { vector } = mode;
      const tries = [
        vector,
        ...vector.flatMap((_, j) =>
          [step, -step].map((move) =>
            normalised(vector.map((x, l) => (l === j ? x + move : x))),
          ),
        ),
      ];
      const heights = await run.quietly(() => evaluate(tries));
      const best = indexOfLeast(heights.map((x) => -x));
      if (heights[best] < heights[0] * (1 + 1e-4)) step /= 2;
      mode = { vector: tries[best], density: heights[best] };
    }
    const isNew = modes.every(
      ({ vector }) =>
        Math.hypot(...vector.map((x, j) => x - mode.vector[j])) >
        TWO_PI / around,
    );
    if (isNew) modes.push(mode);
  }
  return {
    directions: vectors.map((u) => inNotation(u, notation)),
    vectors,
    density,
    modes: modes
      .sort((a, b) => b.density - a.density)
      .map(({ vector, density }) => ({
        direction: inNotation(vector, notation),
        density,
      })),
  };
}
