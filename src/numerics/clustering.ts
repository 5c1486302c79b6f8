/** Clusters from a symmetric matrix of distances. Labels count from 0. */
import { indexOfLeast, mean, range } from "./summaries.js";

export type Distances = readonly ArrayLike<number>[];

/** Of n items, item i is node i and merge k is node n + k, as in SciPy. */
export interface Merge {
  left: number;
  right: number;
  height: number;
  size: number;
}

/** Merges in order of height, by chains of nearest neighbours: O(n^2). */
export function averageLinkage(distances: Distances): Merge[] {
  const n = distances.length;
  const lower = distances.map((row, i) =>
    new Float64Array(i).map((_, j) => row[j]),
  );
  const between = (i: number, j: number): number =>
    i > j ? lower[i][j] : lower[j][i];
  const sizes = Array<number>(n).fill(1);
  const heights = new Float64Array(n);
  const found: Merge[] = [];
  const chain: number[] = [];
  while (found.length < n - 1) {
    if (chain.length === 0) chain.push(sizes.findIndex((size) => size > 0));
    const top = chain.at(-1)!;
    const previous = chain.at(-2) ?? -1;
    let nearest = previous;
    let least = previous < 0 ? Infinity : between(top, previous);
    for (let k = 0; k < n; k++) {
      if (sizes[k] > 0 && k !== top && between(top, k) < least)
        [nearest, least] = [k, between(top, k)];
    }
    if (nearest !== previous) {
      chain.push(nearest);
      continue;
    }
    chain.length -= 2;
    const [left, right] = [Math.min(top, nearest), Math.max(top, nearest)];
    const size = sizes[left] + sizes[right];
    for (let k = 0; k < n; k++) {
      if (sizes[k] === 0 || k === left || k === right) continue;
      lower[Math.max(k, left)][Math.min(k, left)] =
        (sizes[left] * between(k, left) + sizes[right] * between(k, right)) /
        size;
    }
    [sizes[left], sizes[right]] = [size, 0];
    // Rounding must not put a merge below its parts.
    heights[left] = Math.max(least, heights[left], heights[right]);
    found.push({ left, right, height: heights[left], size });
  }
  const nodes = range(n);
  return found
    .sort((a, b) => a.height - b.height)
    .map((merge, k) => {
      const named = {
        ...merge,
        left: nodes[merge.left],
        right: nodes[merge.right],
      };
      nodes[merge.left] = n + k;
      return named;
    });
}

/** Labels in order of first appearance. */
export function cutTree(merges: Merge[], clusters: number): number[] {
  const n = merges.length + 1;
  const roots = range(2 * n - 1);
  for (let k = n - clusters - 1; k >= 0; k--)
    roots[merges[k].left] = roots[merges[k].right] = roots[n + k];
  return relabel(roots.slice(0, n));
}

function relabel(labels: number[]): number[] {
  const distinct = [...new Set(labels)];
  return labels.map((label) => distinct.indexOf(label));
}

/** The member with the least sum of distances, raised to `power`, to the others. */
export function medoidOf(
  distances: Distances,
  members: number[],
  power = 1,
): number {
  const totals = members.map((i) =>
    members.reduce((total, j) => total + distances[i][j] ** power, 0),
  );
  return members[indexOfLeast(totals)];
}

/** PAM's greedy start. */
function buildMedoids(distances: Distances, clusters: number): number[] {
  const medoids: number[] = [];
  let nearest = distances.map(() => Infinity);
  while (medoids.length < clusters) {
    const totals = distances.map((row, i) =>
      medoids.includes(i)
        ? Infinity
        : nearest.reduce((total, d, j) => total + Math.min(d, row[j]), 0),
    );
    const best = indexOfLeast(totals);
    medoids.push(best);
    nearest = nearest.map((d, j) => Math.min(d, distances[best][j]));
  }
  return medoids;
}

/** k-medoids with the eager swaps of Schubert and Rousseeuw (2021). */
export function kMedoids(distances: Distances, clusters: number): number[] {
  const n = distances.length;
  const medoids = buildMedoids(distances, clusters);
  const assign = (): { own: number; first: number; second: number }[] =>
    distances.map((row, i) => {
      const to = medoids.map((medoid) => row[medoid]);
      const own = medoids.includes(i) ? medoids.indexOf(i) : indexOfLeast(to);
      return { own, first: to[own], second: Math.min(...to.toSpliced(own, 1)) };
    });
  let places = assign();
  for (let i = 0, sinceSwap = 0; sinceSwap < n; i = (i + 1) % n, sinceSwap++) {
    if (medoids.includes(i)) continue;
    // The change in total distance if i replaces each medoid.
    const changes = new Float64Array(clusters);
    let [shared, total] = [0, 0];
    places.forEach(({ own, first, second }, j) => {
      const d = distances[i][j];
      total += first;
      if (d < first) shared += d - first;
      else changes[own] += Math.min(d, second) - first;
    });
    const best = indexOfLeast(changes);
    if (shared + changes[best] >= -1e-12 * total) continue;
    medoids[best] = i;
    places = assign();
    sinceSwap = 0;
  }
  return relabel(places.map(({ own }) => own));
}

/** Rousseeuw's (1987) width of each item: near 1 well inside its cluster, 0 if alone. */
export function silhouettes(distances: Distances, labels: number[]): number[] {
  const sizes: number[] = [];
  for (const label of labels) sizes[label] = (sizes[label] ?? 0) + 1;
  return labels.map((own, i) => {
    if (sizes[own] === 1 || sizes.length === 1) return 0;
    const totals = sizes.map(() => 0);
    labels.forEach((label, j) => (totals[label] += distances[i][j]));
    const within = totals[own] / (sizes[own] - 1);
    const other = Math.min(
      ...totals.map((total, k) => (k === own ? Infinity : total / sizes[k])),
    );
    return (other - within) / (Math.max(other, within) || 1);
  });
}

/** The labelling with the largest mean silhouette. */
export function clearestOf(
  distances: Distances,
  labellings: number[][],
): number[] {
  return labellings[
    indexOfLeast(
      labellings.map((labels) => -mean(silhouettes(distances, labels))),
    )
  ];
}
