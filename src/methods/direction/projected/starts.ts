/** A chain's first labels and lengths. */
import type { LatentStart } from "../../../kernels/direction/gibbs.js";
import type { Random } from "../../../numerics/random.js";
import { columnMeans, type Rows } from "../../../numerics/row-matrices.js";
import { indexOfLeast, range, sum } from "../../../numerics/summaries.js";

function squaredDistance(a: number[], b: number[]): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += (a[j] - b[j]) ** 2;
  return total;
}

function kMeans(
  rows: Rows,
  count: number,
  random: Random,
): { centres: Rows; loss: number } {
  const gaps = (centres: Rows): number[] =>
    rows.map((row) =>
      Math.min(...centres.map((centre) => squaredDistance(row, centre))),
    );
  // The seeds of k-means++.
  let centres = [rows[random.index(rows.length)]];
  while (centres.length < count) {
    const weights = gaps(centres);
    let rest = random.uniform(0, sum(weights));
    centres.push(
      rows[
        Math.max(
          0,
          weights.findIndex((weight) => (rest -= weight) <= 0),
        )
      ],
    );
  }
  for (let round = 0; round < 15; round++) {
    const labels = labelsBy(rows, centres);
    centres = centres.map((centre, c) =>
      labels.includes(c)
        ? columnMeans(rows.filter((_, i) => labels[i] === c))
        : centre,
    );
  }
  return { centres, loss: sum(gaps(centres)) };
}

function labelsBy(rows: Rows, centres: Rows): number[] {
  return rows.map((row) =>
    indexOfLeast(centres.map((centre) => squaredDistance(row, centre))),
  );
}

/** The length at which these directions scatter by about 1. */
export function typicalLength(rows: Rows): number {
  if (rows.length < 3) return 1;
  const spread =
    (1 - Math.hypot(...columnMeans(rows)) ** 2) / (rows[0].length - 1);
  return 1 / Math.sqrt(Math.max(spread, 1e-8));
}

/** Lengths differ between chains by up to a third, so that R-hat can show slow mixing. */
export function latentStart(
  rows: Rows,
  components: number,
  random: Random,
): LatentStart {
  let labels = rows.map(() => 0);
  if (components > 1) {
    const some =
      rows.length > 1000
        ? range(1000).map(() => rows[random.index(rows.length)])
        : rows;
    const tries = range(3).map(() => kMeans(some, components, random));
    labels = labelsBy(
      rows,
      tries[indexOfLeast(tries.map(({ loss }) => loss))].centres,
    );
  }
  const stretch = random.uniform(0.85, 1.15);
  const lengths = range(components).map(
    (c) => stretch * typicalLength(rows.filter((_, i) => labels[i] === c)),
  );
  return { labels, lengths: labels.map((c) => lengths[c]) };
}
