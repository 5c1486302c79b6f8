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
  const options = { scale: false };
  const fits = await Promise.all(
    range(100).map((k) =>
      fitProcrustes([...a.slice(k), ...a.slice(0, k)], b, options),
    ),
  );
  const { aligned } = fits[indexOfLeast(fits.map(({ rho }) => rho))];
  return squaredWasserstein(
    aligned,
    (await fitProcrustes(b, b, options)).aligned,
  );
}

const dense = await karcherMean(leaves);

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
      errors.push(await Promise.all(means.map((mean) => apart(mean, dense))));
    }
    const found = columnMeans(errors);
    console.log(
      count,
      noise,
      "Karcher, resampled, process:",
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
  console.log("whole leaves", floor);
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
