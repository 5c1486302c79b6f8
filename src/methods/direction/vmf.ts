/** `direction vmf`: the von Mises-Fisher fit, with Fisher's (1953) summaries. */
import { fromRadians, type RowsInput } from "../../data/angles.js";
import { checkLevel } from "../../data/options.js";
import { inverseBesselRatio } from "../../numerics/bessel.js";
import { fQuantile } from "../../numerics/distributions.js";
import { columnMeans } from "../../numerics/row-matrices.js";
import { sum } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { readDirections } from "./directions.js";
import { meanDirection } from "./frames.js";
import { DEGREE } from "./notation.js";
import { vmfLogDensity } from "./svmf/distribution.js";
import {
  checkSample,
  locate,
  type Located,
  type SphereOptions,
} from "./svmf/shared.js";

export interface VmfFit extends Result, Located {
  /** By maximum likelihood. */
  kappa: number;
  /** R, the length of the sum. */
  resultant: number;
  /** Fisher's estimate of kappa: (n - 1) / (n - R) on the sphere. */
  k: number;
  /** The half-angle of the confidence cone at 95%, and at `level`, in degrees. */
  alpha95: number;
  cone: number;
  /** For an angle on the circle, the cone's limits. Across the seam the first is the greater. */
  interval: number[] | null;
}

export async function fitVmf(
  data: RowsInput,
  options: SphereOptions = {},
): Promise<VmfFit> {
  const run = new Run(options);
  const level = checkLevel(options.level);
  const directions = readDirections(run, data, options);
  checkSample(run, directions, 2, 1);
  const { rows, notation } = directions;
  const [n, p] = [rows.length, rows[0].length];
  const mean = meanDirection(rows);
  const resultant = n * Math.hypot(...columnMeans(rows));
  const kappa = inverseBesselRatio(p / 2 - 1, resultant / n);
  const coneAt = (coverage: number): number => {
    const m = p - 1;
    const critical = m * fQuantile(coverage, m, (n - 1) * m);
    // Fisher's cone on the sphere.
    if (p === 3)
      return Math.acos(
        Math.max(
          -1,
          1 - (critical * (n - resultant)) / (2 * (n - 1) * resultant),
        ),
      );
    // The large-sample cone, with F in place of chi-square and kappa's bias taken out.
    // For concentrated data that is Watson and Williams's (1956) cone.
    const sine = Math.sqrt((critical * n) / ((n - 1) * kappa * resultant));
    return sine < 1 ? Math.asin(sine) : Math.PI;
  };
  const limit = (sign: number): number =>
    fromRadians(
      Math.atan2(mean[1], mean[0]) +
        sign * Math.min(coneAt(level), Math.PI - 1e-6),
      notation.period,
      notation.signed,
    );
  return run.finish({
    ...locate(
      directions,
      mean,
      sum(vmfLogDensity(rows, { mean, kappa })),
      level,
    ),
    kappa,
    resultant,
    k: ((p - 1) * (n - 1)) / (2 * (n - resultant)),
    alpha95: coneAt(0.95) / DEGREE,
    cone: coneAt(level) / DEGREE,
    interval: notation.columns.length === 1 ? [limit(-1), limit(1)] : null,
  });
}
