/**
 * The default number of splines for Gaussian curves. With too few to draw one curve,
 * the components take up the differences in timing and the warps hardly move.
 */
import { dot, mean, median, variance } from "../../../numerics/summaries.js";
import { pooledFit } from "./family.js";
import { Pieces, quantileBasis } from "./pieces.js";

export const USUAL_SIZE = 8;
const LARGER_SIZES = [12, 16, 24, 32];
const MOST_CURVES = 30;
/** A larger basis must explain this share of the curves' variance, and of what is left. */
const [OF_VARIANCE, OF_RESIDUAL] = [0.01, 0.1];

/** Fits curves one by one. Times are on [0, 1], and the curves in order of id. */
export function gaussianBasisSize(
  times: Float64Array[],
  values: Float64Array[],
  periodic?: boolean,
): number {
  const every = Math.ceil(times.length / MOST_CURVES);
  const points = median(times.map(({ length }) => length));
  const some = times.flatMap((t, i) =>
    i % every === 0 && t.length >= points ? [{ t, y: values[i] }] : [],
  );
  const residualVariance = (size: number): number => {
    const pieces = new Pieces(quantileBasis(times, size, [0, 1], periodic));
    return mean(
      some.map(({ t, y }) => {
        const theta = pooledFit("gaussian", pieces, [t], [y]);
        const residuals = pieces.evaluate(theta, t).map((x, j) => y[j] - x);
        return dot(residuals, residuals) / (t.length - size);
      }),
    );
  };
  const sizes = [USUAL_SIZE, ...LARGER_SIZES].filter((k) => 2 * k <= points);
  if (sizes.length < 2 || some.length === 0) return USUAL_SIZE;
  const left = sizes.map(residualVariance);
  const least = Math.min(...left);
  const spread = mean(some.map(({ y }) => variance(y)));
  const slack = Math.max(OF_VARIANCE * spread, OF_RESIDUAL * least);
  return sizes[left.findIndex((x) => x <= least + slack)] ?? USUAL_SIZE;
}
