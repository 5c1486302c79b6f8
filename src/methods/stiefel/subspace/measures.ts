/** Goodness of fit, losses and comparisons for shared subspaces (Franks and Hoff, 2019). */
import type { Merge } from "../../../numerics/clustering.js";
import {
  identity,
  inverseOf,
  logDeterminant,
  product,
  type Rows,
  transpose,
} from "../../../numerics/row-matrices.js";
import { mean, range, sum } from "../../../numerics/summaries.js";
import { cross, innerOf, normOf, plus, scaled } from "../geometry.js";

/** (6) to (8): the projected variance over the group's own s largest eigenvalues, less their bias. */
export function goodnessOf(
  projected: number[],
  own: number[],
  noise: number,
  aspect: number,
): { gamma: number; weakEigenvalues: number } {
  let weakEigenvalues = 0;
  const corrected = projected.map((_, i) => {
    const l = own[i] ?? 0;
    const half = (l + noise - noise * aspect) / 2;
    if (half * half >= l * noise && half > 0)
      return half + Math.sqrt(half * half - l * noise);
    weakEigenvalues++;
    return l - noise * aspect;
  });
  return { gamma: sum(projected) / sum(corrected), weakEigenvalues };
}

/** |V1'V2|^2 / s: 1 if the subspaces agree. */
export function subspaceAccuracy(estimate: Rows, truth: Rows): number {
  return normOf(cross(estimate, truth)) ** 2 / truth[0].length;
}

/** (17) and (18): what pooled PCA reaches in the limit, from spikes relative to the noise. */
export function accuracyBenchmark(
  spikes: number[],
  variables: number,
  rows: number,
): number {
  const aspect = variables / rows;
  return mean(
    spikes.map((spike) =>
      spike > Math.sqrt(aspect)
        ? (1 - aspect / spike ** 2) / (1 + aspect / spike)
        : 0,
    ),
  );
}

/** noise I + basis core basis'. */
export interface FactoredCovariance {
  noise: number;
  basis: Rows;
  core: Rows;
}

/** tr(Sigma^-1 Sigmahat) - log det(Sigma^-1 Sigmahat) - p. */
export function steinLoss(
  truth: FactoredCovariance,
  estimate: FactoredCovariance,
): number {
  const p = truth.basis.length;
  const inside = ({ core, noise }: FactoredCovariance): Rows =>
    plus(core, identity(core.length), noise);
  const logDet = (each: FactoredCovariance): number =>
    logDeterminant(inside(each)) +
    (p - each.core.length) * Math.log(each.noise);
  const trace = (a: Rows): number => sum(a.map((row, i) => row[i]));
  const shrink = plus(
    scaled(identity(truth.core.length), 1 / truth.noise),
    inverseOf(inside(truth))!,
    -1,
  );
  const overlap = cross(truth.basis, estimate.basis);
  const ratio =
    (p * estimate.noise + trace(estimate.core)) / truth.noise -
    estimate.noise * trace(shrink) -
    innerOf(shrink, product(overlap, estimate.core, transpose(overlap)));
  return ratio - logDet(estimate) + logDet(truth) - p;
}

/** For a handful of groups. */
export function completeLinkage(distances: Rows): Merge[] {
  let clusters = range(distances.length).map((node) => ({
    node,
    members: [node],
  }));
  const merges: Merge[] = [];
  while (clusters.length > 1) {
    const pairs = clusters.flatMap((a, i) =>
      clusters.slice(i + 1).map((b) => ({
        a,
        b,
        height: Math.max(
          ...a.members.flatMap((x) => b.members.map((y) => distances[x][y])),
        ),
      })),
    );
    const { a, b, height } = pairs.reduce((best, each) =>
      each.height < best.height ? each : best,
    );
    const members = [...a.members, ...b.members];
    clusters = [
      ...clusters.filter((each) => each !== a && each !== b),
      { node: distances.length + merges.length, members },
    ];
    merges.push({ left: a.node, right: b.node, height, size: members.length });
  }
  return merges;
}
