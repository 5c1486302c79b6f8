/** The von Mises-Fisher distribution and its scaled form: densities and samplers, in f64. */
import { checkCovariance } from "../../../data/covariance.js";
import { InputError } from "../../../data/errors.js";
import { checkInteger, checkNumber } from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import {
  identity,
  inverseOf,
  logDeterminant,
  lowerFactor,
  normalised,
  type Rows,
  times,
} from "../../../numerics/row-matrices.js";
import { dot, range } from "../../../numerics/summaries.js";
import { vmfConstant } from "../../../numerics/vmf-constant.js";
import { reflect } from "../frames.js";
import { unitVector } from "../notation.js";

export interface Vmf {
  mean: number[];
  kappa: number;
}

export interface ScaledVmf extends Vmf {
  /** V, of determinant 1, on the tangent axes H*(mean). Default: the identity. */
  shape?: Rows;
  /** The tails grow heavier with it. Default 1. */
  a1?: number;
}

/** A direction's parts in the density: u = mu'y / a1, s, and 1 - u / s without its cancellation. */
export function partsOf(
  y: number[],
  mean: number[],
  inverse: Rows,
  a1: number,
): { tangent: number[]; u: number; s: number; gap: number } {
  const [along, ...tangent] = reflect(mean, y);
  const [u, q] = [along / a1, dot(tangent, times(inverse, tangent))];
  const s = Math.sqrt(u * u + q);
  return { tangent, u, s, gap: u > 0 ? q / (s * (s + u)) : 1 - u / s };
}

/** Equation (7), whose Jacobian has the exponent p. The paper prints p - 1. */
function logDensities(
  rows: Rows,
  { mean, kappa, shape, a1 }: Required<ScaledVmf>,
  exponent: number,
): number[] {
  const inverse = inverseOf(shape);
  const constant = vmfConstant(mean.length, kappa).log + Math.log(a1);
  return rows.map((y) => {
    if (!inverse) return NaN;
    const { s, gap } = partsOf(y, mean, inverse, a1);
    return -constant - exponent * Math.log(s) - kappa * gap;
  });
}

/** Wood's (1994) sampler about the first axis, then scaled and turned. */
export function drawScaled(
  { mean, kappa, shape, a1 }: Required<ScaledVmf>,
  n: number,
  random: Random,
): Rows {
  const lower = lowerFactor(shape)!;
  const m = mean.length - 1;
  const b = m / (2 * kappa + Math.hypot(2 * kappa, m));
  // Cosines are held as their distance from 1.
  const peak = (2 * b) / (1 + b);
  return range(n).map(() => {
    for (;;) {
      const [first, second] = [random.gamma(m / 2), random.gamma(m / 2)];
      const drop = (2 * b * first) / (second + b * first);
      const logRatio =
        kappa * (peak - drop) +
        m * Math.log((peak + drop - peak * drop) / (peak * (2 - peak)));
      if (Math.log(random.uniform()) > logRatio) continue;
      const tangent = normalised(range(m).map(() => random.normal())).map(
        (x) => x * Math.sqrt(drop * (2 - drop)),
      );
      return reflect(
        mean,
        normalised([a1 * (1 - drop), ...times(lower, tangent)]),
      );
    }
  });
}

function checked(model: ScaledVmf): Required<ScaledVmf> {
  const mean = unitVector("mean", model.mean);
  const m = checkInteger("mean's length", mean.length, { min: 2 }) - 1;
  const shape = checkCovariance("shape", model.shape ?? identity(m), m);
  const logSize = logDeterminant(shape);
  if (Math.abs(logSize) > 0.01)
    throw new InputError(
      `shape must have determinant 1, not ${Math.exp(logSize).toPrecision(4)}.`,
    );
  return {
    mean,
    kappa: checkNumber("kappa", model.kappa, { min: 0 }),
    shape: shape.map((row) => row.map((x) => x * Math.exp(-logSize / m))),
    a1: checkNumber("a1", model.a1 ?? 1, { above: 0 }),
  };
}

/** Per unit of surface. `asPrinted` gives the paper's formula, which is not normalised. */
export function scaledVmfLogDensity(
  points: readonly ArrayLike<number>[],
  model: ScaledVmf,
  { asPrinted = false } = {},
): number[] {
  const full = checked(model);
  const p = full.mean.length;
  return logDensities(
    points.map((y, i) => unitVector(`Point ${i + 1}`, y, p)),
    full,
    asPrinted ? p - 1 : p,
  );
}

export function sampleScaledVmf(
  model: ScaledVmf,
  { count = 100, seed = 1 } = {},
): Rows {
  const random = new Random(
    streamKey(checkInteger("seed", seed, { min: 0 }), "scaled vmf"),
  );
  return drawScaled(
    checked(model),
    checkInteger("count", count, { min: 1 }),
    random,
  );
}

export function vmfLogDensity(
  points: readonly ArrayLike<number>[],
  { mean, kappa }: Vmf,
): number[] {
  return scaledVmfLogDensity(points, { mean, kappa });
}

export function sampleVmf(
  { mean, kappa }: Vmf,
  options?: { count?: number; seed?: number },
): Rows {
  return sampleScaledVmf({ mean, kappa }, options);
}
