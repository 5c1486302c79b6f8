/** Bandwidths by cross-validation over whole surfaces. */
import { InputError } from "../../../data/errors.js";
import { checkNumber } from "../../../data/options.js";
import {
  emptySums,
  type Shape,
  type Sums,
} from "../../../kernels/surfaces/pool.js";
import {
  type Bandwidths,
  type Kernel,
  smoothAll,
  type Smoothed,
} from "../../../kernels/surfaces/smoother.js";
import { indexOfLeast, range, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { BandwidthChoice } from "./types.js";

/** At one step or less a window holds a single cell. */
export const checkBandwidth = (name: string, value: unknown): number =>
  checkNumber(name, value, { above: 1, max: 1000 });

export const LEAST_BANDWIDTH = 1.5;

const logSpaced = (from: number, to: number, count: number): number[] =>
  range(count).map((i) => from * (to / from) ** (i / (count - 1)));

/** A factor has one bandwidth, up to a quarter of its diagonal. */
function candidatesFor(
  target: BandwidthChoice["target"],
  shape: Shape,
  kernel?: Kernel,
): Bandwidths[] {
  if (target === "mean" || target === "variance") {
    // A Gaussian of under half the bandwidth has the same spread.
    const unit = kernel === "gaussian" ? 0.5 : 1;
    const [t, s] = shape.map((size) =>
      logSpaced(2 * unit, unit * Math.max(size / 2, 3), 4),
    );
    return t.flatMap((first) => s.map((second): Bandwidths => [first, second]));
  }
  const quarter = Math.max((Math.SQRT2 * (shape[0] - 1)) / 4, LEAST_BANDWIDTH);
  const [from, to] = quarter > 3 ? [3, quarter] : [quarter, 2 * quarter];
  return logSpaced(from, to, 10).map((h) => [h, h]);
}

export function totalOf(parts: Sums[]): Sums {
  const total = emptySums(parts[0].z.length);
  for (const { z, w } of parts) {
    for (let i = 0; i < z.length; i++) {
      total.z[i] += z[i];
      total.w[i] += w[i];
    }
  }
  return total;
}

/** The held-out weighted sum of squares is W fit^2 - 2 Z fit, plus a constant. */
async function search(
  run: Run,
  shape: Shape,
  folds: Sums[],
  candidates: Bandwidths[],
  kernel?: Kernel,
): Promise<BandwidthChoice["table"]> {
  const training = folds.map((fold) =>
    totalOf(folds.filter((other) => other !== fold)),
  );
  const fits = await smoothAll(
    run,
    shape,
    candidates.flatMap((bandwidths) =>
      training.map((sums) => ({ ...sums, bandwidths })),
    ),
    kernel,
  );
  const scores = candidates.map(() => 0);
  fits.forEach(({ fit }, problem) => {
    const { z, w } = folds[problem % folds.length];
    let score = 0;
    for (let i = 0; i < fit.length; i++)
      score += fit[i] * (w[i] * fit[i] - 2 * z[i]);
    scores[Math.floor(problem / folds.length)] += score;
  });
  const [least, weight] = [Math.min(...scores), sum(totalOf(folds).w)];
  return candidates.map(([first, second], i) => ({
    first,
    second,
    excess: (scores[i] - least) / weight,
  }));
}

/** Smooths with the given bandwidths or the best ones, and says if the data are too few. */
export async function smoothChosen(
  run: Run,
  shape: Shape,
  folds: Sums[],
  { target, step }: Pick<BandwidthChoice, "target" | "step">,
  given?: Bandwidths,
  kernel?: Kernel,
): Promise<{ smoothed: Smoothed; choice: BandwidthChoice }> {
  const total = totalOf(folds);
  const tooFew = new InputError(
    `Too few points to estimate ${target}. Add surfaces with two or more points that differ in both t and s, or change the grid so that such points fall in different cells.`,
  );
  if (!(sum(total.w) > 0)) throw tooFew;
  const table = given
    ? []
    : await search(
        run,
        shape,
        folds,
        candidatesFor(target, shape, kernel),
        kernel,
      );
  const best = table[indexOfLeast(table.map(({ excess }) => excess))];
  const bandwidths = given ?? [best.first, best.second];
  const [smoothed] = await smoothAll(
    run,
    shape,
    [{ ...total, bandwidths }],
    kernel,
  );
  const { widened, averaged, fit } = smoothed;
  if (averaged === fit.length) throw tooFew;
  if (given && widened > fit.length / 2)
    throw new InputError(
      `Bandwidth ${given.join(",")} leaves too few points for ${target} at ${widened} of ${fit.length} nodes. Give a larger bandwidth or a coarser grid, or leave the bandwidth out.`,
    );
  if (widened > 0)
    run.warn(
      `Some windows for ${target} held too few points and were widened (see choices). Estimates there are extrapolated: consider a narrower domain or a coarser grid.`,
    );
  return { smoothed, choice: { target, step, bandwidths, widened, table } };
}
