/** Replicates within subjects (Wang and Gasser, 1998, 4.1). */
import {
  locateLandmarks,
  readSmooth,
  type Resampled,
  tabulate,
  type Tables,
} from "../../../kernels/register/landmarks.js";
import { streamKey } from "../../../numerics/random.js";
import { mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { once } from "../curves.js";
import type { Deviations } from "./across.js";
import { Average } from "./average.js";
import { findLandmarks, type Landmark, searchTables } from "./locate.js";
import { cellEdges, smoothAll, type Smoother, weightsAt } from "./smoother.js";
import { inOrder } from "./warps.js";

/** Curves whose replicates are held at a time. */
const BATCH = 16;

export interface Within {
  /** Empty if the landmarks were supplied: they then stay fixed. */
  definitions: Landmark[];
  /** Which definition is the first in time, the second, and so on. */
  order: number[];
  locator: Smoother;
  pilot: number;
  residual: number;
}

/** Resamples each curve's residuals about an oversmoothed pilot, and does all again. */
export async function withinSubjects(
  run: Run,
  average: Average,
  plan: Within,
  times: number[],
  replicates: number,
): Promise<{ deviations: Deviations; failedShare: number }> {
  const { curves, span, kind, smoother } = average;
  const { definitions, order } = plan;
  const pilot: Smoother = {
    kernel: "order4",
    derivative: 0,
    bandwidth: plan.pilot,
  };
  const ordinary = smoothAll(
    curves,
    { ...pilot, bandwidth: plan.residual },
    (t) => t,
  );
  const levels = curves.map(({ value }) => mean(value));
  const samples = smoothAll(curves, pilot, (t) => t).map((fitted, i) => {
    const residuals = curves[i].value.map((y, j) => y - ordinary[i][j]);
    const level = mean(residuals);
    return {
      key: streamKey(run.seed, "within", curves[i].id),
      fitted: Float64Array.from(fitted, (y) => y - levels[i]),
      residuals: residuals.map((e) => e - level),
    };
  });
  const withTables = (
    tablesFor: (t: Float64Array) => Tables,
    i: number,
  ): Resampled => ({ ...samples[i], tables: tablesFor(curves[i].t) });

  // The truth of the bootstrap's world is the pilot's own landmarks and amplitudes.
  let truths = average.landmarks;
  let drawn: (curve: number, replicate: number) => number[] = (i) => truths[i];
  if (definitions.length > 0) {
    const own = await findLandmarks(
      run,
      curves,
      searchTables(definitions, pilot),
    );
    truths = own.map((all, i) =>
      [order.map((r) => all[r]), average.landmarks[i]].find(inOrder)!,
    );
    const tablesFor = searchTables(definitions, plan.locator);
    const found = await locateLandmarks(
      run,
      curves.map((_, i) => withTables(tablesFor, i)),
      replicates,
    );
    drawn = (i, b) => order.map((r) => found[i][r][b]);
  }
  const truth = new Average(curves, truths, span, kind, {
    ...pilot,
    derivative: smoother.derivative,
  });
  const [amplitudes, aligned] = [truth.amplitudes(), truth.aligned(times)];
  const marks = truth.centre.length;
  const deviations = range(2 * marks + times.length).map(
    () => new Float64Array(replicates),
  );
  const counts = new Float64Array(replicates);
  const centres = range(replicates).map((b) => {
    const kept = range(curves.length).filter((i) => inOrder(drawn(i, b)));
    counts[b] = kept.length;
    for (const i of kept)
      drawn(i, b).forEach(
        (time, r) => (deviations[r][b] += time - truths[i][r]),
      );
    return truth.centre.map(
      (time, r) => time + deviations[r][b] / Math.max(1, kept.length),
    );
  });

  const readers = once((t: Float64Array) => {
    const edges = cellEdges(t);
    const [from, to] = [t[0], t.at(-1)!];
    return tabulate(
      t.length,
      [from, to],
      [
        {
          from,
          to,
          rule: [],
          weightsAt: (time) => weightsAt(edges, smoother, time),
        },
      ],
    );
  });
  const width = marks + times.length;
  for (let first = 0; first < curves.length; first += BATCH) {
    run.progress("resampling", first, curves.length);
    const some = range(curves.length).slice(first, first + BATCH);
    const at = some.map((i) => {
      const all = new Float64Array(replicates * width);
      centres.forEach((centre, b) => {
        if (!inOrder(drawn(i, b))) return;
        all.set(drawn(i, b), b * width);
        all.set(
          truth.clockTimes(i, times, drawn(i, b), centre),
          b * width + marks,
        );
      });
      return all;
    });
    const values = await run.quietly(() =>
      readSmooth(
        run,
        some.map((i) => withTables(readers, i)),
        replicates,
        at,
      ),
    );
    some.forEach((i, k) => {
      const wanted = [...amplitudes[i], ...aligned[i]].map(
        (y) => y - (smoother.derivative ? 0 : levels[i]),
      );
      for (let b = 0; b < replicates; b++)
        if (inOrder(drawn(i, b)))
          wanted.forEach(
            (y, c) => (deviations[marks + c][b] += values[k][c][b] - y),
          );
    });
  }
  run.progress("resampling", curves.length, curves.length);
  return {
    deviations: deviations.map((sums) =>
      sums.map((total, b) => total / Math.max(1, counts[b])),
    ),
    failedShare: 1 - mean(counts) / curves.length,
  };
}
