/** Alternates aligning and fitting for many replicates at once (Algorithms 1 and 2). */
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { dot, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { placeAll, searchesAfresh, type Timing } from "../placing.js";
import type { Polygon } from "../polygon.js";
import { relativeChange } from "../rules.js";
import type { Target } from "../targets.js";
import { combine, type Model } from "./models.js";
import type { Replicate } from "./replicates.js";

/** The relative change below which the authors' software stops. */
export const SETTLED = 1e-3;

/** Whether a fit that has settled ends there, or keeps its coefficients and goes on. */
export type OnSettling = "stop" | "keep";

export interface Fitted {
  /** For each column of the design. */
  coefficients: Float64Array[];
  /** The same in the first round that changed them by less than `SETTLED`. */
  settled?: Float64Array[];
  timings: Timing[];
  trace: number[];
  /** The relative change of the predictions' coefficients in the last round. */
  change: number;
}

/** Subjects with the same row share a target. */
export function targetsFor(
  model: Model,
  rows: number[][],
  coefficientsAt: (row: number[]) => Float64Array,
): Target[] {
  const made = new Map<string, Target>();
  return rows.map((row) => {
    const key = row.join();
    if (!made.has(key)) made.set(key, model.target(coefficientsAt(row)));
    return made.get(key)!;
  });
}

/** Each round is one batch of alignments, in which a subject drawn twice is aligned once. */
export async function alternate(
  run: Run,
  model: Model,
  polygons: Polygon[],
  replicates: Replicate[],
  starts: Timing[][],
  rounds: number,
  onSettling?: OnSettling,
): Promise<Fitted[]> {
  const drawn = replicates.map(({ counts }) =>
    range(counts.length).filter((i) => counts[i] > 0),
  );
  const refit = (r: number, timings: Timing[]): Float64Array[] => {
    const own = Array<Float64Array>(polygons.length);
    for (const i of drawn[r]) own[i] = model.project(polygons[i], timings[i]);
    return replicates[r].estimator.map((weights) => combine(weights, own));
  };
  const fits = starts.map((timings, r): Fitted => ({
    coefficients: refit(r, timings),
    timings: [...timings],
    trace: [],
    change: 0,
  }));
  let running = range(fits.length);
  for (let round = 0; round < rounds && running.length > 0; round++) {
    const placings = running.flatMap((r) => {
      const { coefficients, timings } = fits[r];
      const targets = targetsFor(
        model,
        drawn[r].map((i) => replicates[r].rows[i]),
        (row) => combine(row, coefficients),
      );
      return drawn[r].map((i, k) => ({
        target: targets[k],
        polygon: polygons[i],
        previous: timings[i],
      }));
    });
    const placed = await placeAll(
      run,
      placings,
      model.basis.periodic,
      EFFORTS.working,
      !searchesAfresh(round),
    );
    let next = 0;
    running.forEach((r) => {
      const fit = fits[r];
      const { counts, rows } = replicates[r];
      const own = placed.slice(next, (next += drawn[r].length));
      drawn[r].forEach((i, k) => (fit.timings[i] = own[k]));
      fit.trace.push(
        dot(
          drawn[r].map((i) => counts[i]),
          own.map(({ squared }) => squared),
        ) / sum(counts),
      );
      const before = fit.coefficients;
      fit.coefficients = refit(r, fit.timings);
      const isWatched = onSettling && !fit.settled;
      // Measured on predictions, it does not depend on the covariates' units.
      if (isWatched || round === rounds - 1)
        fit.change =
          sum(
            rows.map((row) =>
              relativeChange(
                combine(row, before),
                combine(row, fit.coefficients),
              ),
            ),
          ) / rows.length;
      if (isWatched && fit.change < SETTLED) fit.settled = fit.coefficients;
    });
    if (onSettling === "stop")
      running = running.filter((r) => !fits[r].settled);
  }
  return fits;
}
