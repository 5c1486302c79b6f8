/** The normal law fitted to some curves, and its extension of a first part. */
import { pointwiseMean } from "../../../data/registration.js";
import { cholesky, solveCholesky } from "../../../numerics/cholesky.js";
import type { Random } from "../../../numerics/random.js";
import { dot, mean, range } from "../../../numerics/summaries.js";

export class FittedNormal {
  readonly mean: number[];
  /** For each point, the curves' deviations over sqrt(N - 1). */
  private readonly roots: number[][];

  constructor(rows: number[][]) {
    this.mean = pointwiseMean(rows);
    this.roots = this.mean.map((centre, j) =>
      rows.map((row) => (row[j] - centre) / Math.sqrt(rows.length - 1)),
    );
  }

  draw(random: Random): number[] {
    const z = this.roots[0].map(() => random.normal());
    return this.mean.map((centre, j) => centre + dot(this.roots[j], z));
  }

  /**
   * Gives the conditional mean, or with `random` a conditional draw. The seen
   * part's covariance is near singular, so `ridge` x its mean variance is added.
   */
  given(seen: number[], ridge: number): (random?: Random) => number[] {
    const size = seen.length;
    const cross = this.roots.map((a) =>
      range(size).map((k) => dot(a, this.roots[k])),
    );
    const nugget = ridge * mean(range(size).map((k) => cross[k][k])) || 1;
    const lower = cholesky(
      cross.slice(0, size).flatMap((row, k) => row.with(k, row[k] + nugget)),
      size,
    )!;
    return (random) => {
      const free = random ? this.draw(random) : this.mean;
      const gaps = seen.map(
        (x, k) => x - free[k] - (random?.normal(0, Math.sqrt(nugget)) ?? 0),
      );
      const weights = solveCholesky(lower, gaps);
      return free.map((x, j) =>
        j < size ? seen[j] : x + dot(cross[j], weights),
      );
    };
  }
}
