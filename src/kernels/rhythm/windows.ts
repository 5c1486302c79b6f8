/** M10 and L5 of resampled days: shaders/rhythm/windows.wesl. */
import shader from "../../../shaders/rhythm/windows.wesl";
import type { Words } from "../../numerics/threefry.js";
import type { Run } from "../../runtime/run.js";
import { replicateNumbers, type Replicates } from "../bootstrap/replicate.js";

export interface Days {
  key: Words;
  /** For each clock bin, each day's sum and each day's number of epochs. */
  sums: Float64Array[];
  counts: Float64Array[];
  /** The lengths of the two windows, in bins. */
  mostActive: number;
  leastActive: number;
}

/** For each subject: M10, its first bin, L5, its first bin. */
export function replicateWindows(
  run: Run,
  subjects: Days[],
  replicates: number,
): Promise<Replicates> {
  const samples = subjects.map(
    ({ key, sums, counts, mostActive, leastActive }) => ({
      key,
      columns: [...sums, ...counts],
      response: sums[0],
      start: [sums.length, mostActive, leastActive],
    }),
  );
  return replicateNumbers(
    run,
    samples,
    { scheme: { kind: "cases" }, replicates },
    {
      program: { shader },
      width: 4,
      spareQuads: ({ columns }) => columns.length / 2,
      cost: ({ columns, response }) =>
        columns.length * (2 * response.length + 40),
    },
  );
}
