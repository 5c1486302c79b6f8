/** Replicates across subjects (Wang and Gasser, 1998, 4.2). */
import { pointwiseMean } from "../../../data/registration.js";
import { replicateSums } from "../../../kernels/bootstrap/statistics.js";
import { evenGrid, interpolate } from "../../../numerics/interpolation.js";
import { streamKey } from "../../../numerics/random.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { Average } from "./average.js";
import { landmarkWarp } from "./warps.js";

/** For each landmark's time, each amplitude and each bar: its deviation in every replicate. */
export type Deviations = Float64Array[];

/** Resamples whole curves. Nothing is smoothed again. */
export async function acrossSubjects(
  run: Run,
  average: Average,
  times: number[],
  replicates: number,
  study = 0,
): Promise<Deviations> {
  const { curves, landmarks, centre, span, kind } = average;
  const fine = times.length > 0 ? evenGrid(span[0], span[1], 401) : [];
  const [amplitudes, aligned] = [average.amplitudes(), average.aligned(fine)];
  // In order of id, so that the order of rows does not matter.
  const order = range(curves.length).sort((i, j) =>
    curves[i].id < curves[j].id ? -1 : 1,
  );
  const rows = order.map((i) => [
    ...landmarks[i],
    ...amplitudes[i],
    ...aligned[i],
  ]);
  const means = pointwiseMean(rows);
  const columns = means.map((level, k) => rows.map((row) => row[k] - level));
  const sample = {
    key: streamKey(run.seed, "across", study),
    columns,
    response: rows.map(() => 1 / rows.length),
  };
  const [sums] = await replicateSums(run, [sample], {
    scheme: { kind: "cases" },
    replicates,
  });
  const points = sums.slice(0, 2 * centre.length);
  if (times.length === 0) return points;

  // A replicate's warps are the original ones after the map of its mean landmarks to theirs.
  const estimate = interpolate(fine, means.slice(points.length), times);
  const bars = times.map(() => new Float64Array(replicates));
  for (let b = 0; b < replicates; b++) {
    const moved = centre.map((time, r) => time + points[r][b]);
    const curve = fine.map(
      (_, k) => means[points.length + k] + sums[points.length + k][b],
    );
    interpolate(
      fine,
      curve,
      landmarkWarp(kind, span, moved, span, centre)(times),
    ).forEach((y, k) => (bars[k][b] = y - estimate[k]));
  }
  return [...points, ...bars];
}
