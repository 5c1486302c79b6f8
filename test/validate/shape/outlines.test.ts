import { expect, it } from "vitest";
import {
  fitOutlines,
  fitProcrustes,
  perimeter,
  pointAtParameter,
  squaredWasserstein,
} from "../../../src/entries/shape.js";
import { readCurves } from "../../../src/io/read-curves.js";
import { alignElastic } from "../../../src/methods/elastic/align.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { columnMeans } from "../../../src/numerics/row-matrices.js";
import { indexOfLeast, range } from "../../../src/numerics/summaries.js";
import { shared } from "../../support/reference.js";

const leaves = (await readCurves(shared("data/flavia-leaves/curves.csv")))
  .slice(0, 3)
  .map(({ value }) =>
    range(value.length / 2).map((i) => [value[2 * i], value[2 * i + 1]]),
  );
const sampled = (leaf, count, offset) => {
  const t = range(count).map((i) => (i + offset) / count);
  return { t, value: t.map((s) => pointAtParameter(leaf, s)) };
};

const elastic = { closed: true, rotation: true, scale: true };
const karcherMean = async (curves) => {
  const { value } = (
    await alignElastic(
      curves.map((points) => ({ value: points })),
      elastic,
    )
  ).mean;
  return range(value.length / 2).map((i) => [value[2 * i], value[2 * i + 1]]);
};

/** At perimeter 1, and after the start and the turn that fit best: the transport distance ignores neither. */
async function apart(...curves) {
  const [a, b] = curves.map((curve) =>
    sampled(curve, 100, 0).value.map((p) => p.map((x) => x / perimeter(curve))),
  );
  const { aligned } = await fitProcrustes(b, b, { scale: false });
  return squaredWasserstein(await bestFit(a, b), aligned);
}

async function bestFit(a, b) {
  const fits = await Promise.all(
    range(100).map((k) =>
      fitProcrustes([...a.slice(k), ...a.slice(0, k)], b, { scale: false }),
    ),
  );
  return fits[indexOfLeast(fits.map(({ rho }) => rho))].aligned;
}

const dense = await karcherMean(leaves);

// What the process's average estimates: whole leaves at equal arc lengths, matched by (17).
const scaled = leaves.map((leaf) => {
  const centre = columnMeans(leaf);
  return leaf.map((p) => p.map((x, d) => (x - centre[d]) / perimeter(leaf)));
});
const velocities = (leaf) =>
  leaf.map((p, i) => {
    const edge = p.map((x, d) => leaf[(i + 1) % 100][d] - x);
    return edge.map((x) => x / Math.sqrt(Math.hypot(...edge)));
  });
const template = velocities(scaled[0]);
const matched = scaled.map((leaf) => {
  const tries = range(100).map((k) => {
    const points = [...leaf.slice(k), ...leaf.slice(0, k)];
    const [cos, sin] = columnMeans(
      velocities(points).map(([x, y], i) => {
        const [u, v] = template[i];
        return [x * u + y * v, x * v - y * u];
      }),
    );
    return { points, cos, sin, size: Math.hypot(cos, sin) };
  });
  const { points, cos, sin, size } =
    tries[indexOfLeast(tries.map(({ size }) => -size))];
  const turned = points.map(([x, y]) => [
    (cos * x - sin * y) / size,
    (sin * x + cos * y) / size,
  ]);
  return sampled(turned, 100, 0).value;
});
const pointwise = range(100).map((i) =>
  columnMeans(matched.map((leaf) => leaf[i])),
);

it.each([
  [10, 0, 4.86e-3],
  [20, 0, 1.3e-2],
  [50, 0, 2.03e-3],
  [50, 0.007, 2.37e-3],
])(
  "averages three leaves from %d points with noise %d (Figure 4)",
  async (count, noise, papers) => {
    const errors = [];
    for (let seed = 1; seed <= 3; seed++) {
      const random = new Random(streamKey(seed, "figure 4"));
      const polygons = leaves.map((leaf) => {
        return sampled(leaf, count, random.uniform()).value.map((p) =>
          p.map((x) => random.normal(x, noise * perimeter(leaf))),
        );
      });
      const { averages } = await fitOutlines(
        polygons.map((value) => ({ value })),
        { starts: 1 },
      );
      const means = [
        await karcherMean(polygons),
        await karcherMean(polygons.map((p) => sampled(p, 101, 0).value)),
        averages[0].points,
      ];
      errors.push([
        ...(await Promise.all(means.map((mean) => apart(mean, dense)))),
        await apart(means[2], pointwise),
      ]);
    }
    const found = columnMeans(errors);
    console.log(
      count,
      noise,
      "Karcher, resampled, process, process to its own target:",
      found.map((x) => x.toExponential(1)).join(" "),
    );
    expect(found[2]).toBeLessThan(papers);
    // Only the sparsest setting keeps the paper's ranking: the next test says why.
    if (count === 10)
      expect(found[2]).toBeLessThan(Math.min(found[0], found[1]));
  },
);

// The target is itself a Karcher mean, which those of denser samples approach.
it("stays apart from the Karcher mean even with whole leaves", async () => {
  const { averages } = await fitOutlines(
    leaves.map((value) => ({ value })),
    { model: "single", starts: 1 },
  );
  const floor = await apart(averages[0].points, dense);
  const own = await apart(averages[0].points, pointwise);
  console.log("whole leaves", floor, own, await apart(pointwise, dense));
  expect(own).toBeLessThan(floor / 10);
  expect(floor).toBeGreaterThan(1e-4);
});

it("needs about ten landmarks at most for a leaf (Figure 5)", async () => {
  const { simultaneous } = await fitOutlines(
    leaves.map((leaf) => ({ value: sampled(leaf, 30, 0).value })),
    { simultaneous: 20 },
  );
  const scores = simultaneous.sets.map(({ heldScore }) => heldScore);
  console.log(
    simultaneous.suggested,
    simultaneous.sets
      .map(
        ({ score, heldScore }) =>
          `${score.toPrecision(2)} (${heldScore.toPrecision(2)})`,
      )
      .join(" "),
  );
  expect(scores[7]).toBeLessThan(scores[0] / 20);
});

it("finds by screening the sets that refitting them all finds", async () => {
  const curves = leaves.map((leaf) => ({ value: sampled(leaf, 30, 0).value }));
  const scoresWith = async (refits) => {
    const options = { simultaneous: 10, candidates: 200, starts: 1, refits };
    return (await fitOutlines(curves, options)).simultaneous.sets.map(
      ({ score }) => score,
    );
  };
  expect(await scoresWith(undefined)).toEqual(await scoresWith(200));
});
