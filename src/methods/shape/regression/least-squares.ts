/** Joint least squares over coefficients and rotations. */
import type { Points } from "../../../kernels/shape/points.js";
import { dot, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { combination } from "../configurations.js";
import { minimiseAll } from "../minimise.js";
import { turnOnto } from "../superimpose.js";
import type { Model } from "./model.js";

/** Alternating the two steps crawls, so BFGS runs with the rotations profiled out. */
export async function jointLeastSquares(
  run: Run,
  { shapes, design, planar }: Model,
  start: Points[],
): Promise<{ rss: number; beta: Points[] }> {
  const [n, size] = [shapes.length, shapes[0].length];
  const split = (x: number[]): Points[] =>
    start.map((_, j) => Float64Array.from(x.slice(j * size, (j + 1) * size)));
  const [best] = await minimiseAll(
    run,
    [start.flatMap((beta) => [...beta])],
    async ([x]) => {
      const beta = split(x);
      const fitted = design.map((row) => combination(beta, (j) => row[j]));
      const aligned = await turnOnto(run, shapes, fitted, {
        planar,
        precision: run.finePrecision,
      });
      const errors = fitted.map((m, i) =>
        m.map((value, e) => value - aligned[i][e]),
      );
      return [
        {
          value: sum(errors.map((e) => dot(e, e))) / (2 * n),
          gradient: beta.flatMap((_, j) => [
            ...combination(errors, (i) => design[i][j] / n),
          ]),
        },
      ];
    },
    { tolerance: 1e-16, noise: 1e-16 },
  );
  if (!best.converged)
    run.warn("The joint least-squares fit did not converge.");
  return { rss: 2 * n * best.value, beta: split(best.x) };
}
