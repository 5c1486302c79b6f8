/**
 * The gradient tr(A dK), with A = (alpha alpha' - K^-1) / 2. K is linear in each of its factors,
 * so A is summed against the others once, and only the small factor that moves is differenced.
 */
import type { Solved } from "../../../kernels/shape/cholesky.js";
import { matrixOf, type Rows } from "../../../numerics/row-matrices.js";
import { dot, sum } from "../../../numerics/summaries.js";
import { betweenCurves, inputKernel, type Process } from "./process.js";
import { type Block, sharesOf } from "./space.js";
import type { OutlineParameters } from "./types.js";

/** The derivatives of the log-likelihood in the noise, and in the entries of each factor. */
export interface Sensitivities {
  byNoise: number;
  byCoordinates: Rows;
  byCurves: Rows;
  /** For the lower triangle of the input kernel at `s`. */
  bySites: ArrayLike<number>;
  s: number[];
}

export function denseSensitivities(
  process: Process,
  { inverse, solution }: Solved,
): Sensitivities {
  const { sites, kernel, curves, parameters } = process;
  const { D } = parameters;
  const [alpha, n, width] = [solution(0), process.y.length, D.length];
  const byCoordinates = matrixOf(width, width, () => 0);
  const byCurves = matrixOf(curves.length, curves.length, () => 0);
  const bySites = new Float64Array((sites.length * (sites.length + 1)) / 2);
  let byNoise = 0;
  for (let i = 0; i < n; i++)
    byNoise += (alpha[i] ** 2 - inverse[i * n + i]) / 2;
  for (let a = 0, pair = 0; a < sites.length; a++)
    for (let b = 0; b <= a; b++, pair++) {
      const k = inputKernel(kernel, parameters, sites[a].s, sites[b].s);
      const link = betweenCurves(
        process,
        parameters,
        sites[a].curve,
        sites[b].curve,
      );
      let weight = 0;
      for (let d = 0; d < width; d++)
        for (let e = 0; e < width; e++) {
          const i = width * a + d;
          const j = width * b + e;
          const entry =
            (alpha[i] * alpha[j] - inverse[i * n + j]) * (a === b ? 0.5 : 1);
          weight += entry * D[d][e];
          byCoordinates[d][e] += entry * k * link;
        }
      byCurves[sites[a].curve][sites[b].curve] += weight * k;
      bySites[pair] = weight * link;
    }
  return {
    byNoise,
    byCoordinates,
    byCurves,
    bySites,
    s: sites.map(({ s }) => s),
  };
}

export function gradientOf(
  process: Process,
  blocks: Block[],
  x: number[],
  { byNoise, byCoordinates, byCurves, bySites, s }: Sensitivities,
): number[] {
  const { kernel, parameters: here } = process;
  // Scaling D scales k D as scaling k does, and the variance scales all of k but its constant.
  const byVariance =
    (dot(byCoordinates.flat(), here.D.flat()) - here.constant * sum(bySites)) /
    here.variance;
  const linearPart = (
    name: Block["name"],
    moved: OutlineParameters,
  ): number => {
    if (name === "noise") return byNoise * moved.noise;
    if (name === "variance") return byVariance * moved.variance;
    if (name === "D") return dot(byCoordinates.flat(), moved.D.flat());
    let total = 0;
    if (name === "C" || name === "G")
      for (let a = 0; a < byCurves.length; a++)
        for (let b = 0; b < byCurves.length; b++)
          total += byCurves[a][b] * betweenCurves(process, moved, a, b);
    else
      for (let a = 0, pair = 0; a < s.length; a++)
        for (let b = 0; b <= a; b++)
          total += bySites[pair++] * inputKernel(kernel, moved, s[a], s[b]);
    return total;
  };
  return sharesOf(blocks, x).flatMap((share, b) =>
    share.map((value, i) => {
      const { name, value: valueAt } = blocks[b];
      const at = (step: number): number =>
        linearPart(name, {
          ...here,
          [name]: valueAt(share.with(i, value + step)),
        });
      return (at(1e-5) - at(-1e-5)) / 2e-5;
    }),
  );
}
