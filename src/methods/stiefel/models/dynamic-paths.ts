/** From the dynamic model's draws to paths with bands. */
import { pooledMoments } from "../../../kernels/mcmc/storage.js";
import { pooled } from "../../../numerics/convergence.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import {
  columnMeans,
  type Rows,
  scatterOf,
} from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import type { Draws } from "../../mcmc/summary.js";
import {
  type Band,
  bandOf,
  matrixBands,
  type MatrixBands,
} from "../summaries.js";
import { type PathDraws, transposed } from "./dynamic-draws.js";

export interface DynamicPeriod {
  id: string;
  lambda: Band[];
  sigma2: Band;
  loadings: MatrixBands;
  /** For the periods in option `at`. */
  covariance?: MatrixBands;
  /** The absolute cosine of each column with the period before. */
  alignment?: Band[];
  /** The first column over its mean, their root mean square about 1, and lambda_1 + sigma^2. */
  betas?: Band[];
  dispersion?: Band;
  volatility?: Band;
  /** Of (log volatility, log dispersion). */
  ellipse?: { centre: number[]; covariance: Rows };
}

/** (4.5), for a unit vector with this mean entry. */
export const dispersionOf = (centre: number, p: number): number =>
  Math.sqrt(Math.max(0, 1 / (p * centre ** 2) - 1));

export function describePeriods(
  { ids, chains, count, level, scales, layout }: PathDraws,
  draws: Draws,
): DynamicPeriod[] {
  const path = transposed(chains, "path");
  const r = scales.length;
  const p = (layout.betas - layout.frames) / (ids.length * r);
  const z = normalQuantile((1 + level) / 2);
  const bandAt = (place: number): Band => {
    if (place < path.length) return bandOf(path[place], level);
    const { mean, sd } = pooledMoments(chains, place - path.length, count);
    return { mean, low: mean - z * (sd || 0), high: mean + z * (sd || 0) };
  };
  return ids.map((id, t) => {
    const lambda = scales.map((_, j) => draws[`lambda[${t + 1},${j + 1}]`]);
    const sigma2 = draws[`sigma2[${t + 1}]`];
    const period = {
      id,
      lambda: lambda.map((each) => bandOf(each, level)),
      sigma2: bandOf(sigma2, level),
      loadings: matrixBands(p, r, (i, j) =>
        bandAt(layout.frames + (t * r + j) * p + i),
      ),
      alignment: t > 0 ? range(r).map((j) => bandAt(t * r + j)) : undefined,
    };
    if (layout.size === layout.betas) return period;
    const dispersion = pooled(path[layout.centres + t]).map((x) =>
      dispersionOf(x, p),
    );
    const leading = pooled(lambda[0]);
    const volatility = pooled(sigma2).map((x, d) => x + leading[d]);
    const logs = Array.from(volatility, (x, d) => [
      Math.log(x),
      Math.log(dispersion[d]),
    ]);
    return {
      ...period,
      betas: range(p).map((i) => bandAt(layout.betas + t * p + i)),
      dispersion: bandOf([dispersion], level),
      volatility: bandOf([volatility], level),
      ellipse: { centre: columnMeans(logs), covariance: scatterOf(logs) },
    };
  });
}
