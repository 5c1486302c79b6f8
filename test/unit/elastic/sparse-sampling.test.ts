// Sections 3.1 and 3.2 of Steyer, Stoecker and Greven (2023). The paper's own curves are
// not printed, so its trends are held, not its figures.
import { expect, it } from "vitest";
import {
  clusterElastic,
  elasticDistances,
  elasticMean,
  simulateElastic,
} from "../../../src/entries/elastic.js";
import { LOOP } from "../../../src/methods/elastic/designs.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, variance } from "../../../src/numerics/summaries.js";
import { cpu as engine } from "../../support/engines.js";

/** The open template of 3.1 with a random walk for noise, without its times. */
function observed(id, points, isEven) {
  const random = new Random(streamKey(points, "template", id));
  const inner = range(points - 2).map((j) =>
    isEven ? (j + 1) / (points - 1) : random.uniform(),
  );
  let [x, y] = [0, 0];
  const value = [0, ...inner.sort((a, b) => a - b), 1].map((t) => [
    Math.sin(t) * (Math.cos(12 * t) + 2 * t) + (x += random.normal(0, 0.01)),
    Math.sin(t) * (Math.sin(12 * t) + t) + (y += random.normal(0, 0.01)),
  ]);
  return { id, value };
}

it("gains most over the lattice on few uneven points", async () => {
  const reduction = async (points, isEven) => {
    const curves = range(10).map((i) => observed(`c${i}`, points, isEven));
    const [exact, lattice] = await Promise.all(
      ["exact", "lattice"].map(async (solver) =>
        mean(
          (await elasticDistances(curves, { engine, solver })).amplitude.map(
            mean,
          ),
        ),
      ),
    );
    return 1 - exact / lattice;
  };
  const found = [
    await reduction(30, false),
    await reduction(50, false),
    await reduction(90, true),
  ];
  expect(Math.min(...found)).toBeGreaterThan(0);
  expect(found[2]).toBeLessThan(Math.min(found[0], found[1]) / 2);
});

it("has less spread with more curves, and less bias with more points", async () => {
  const study = async (subjects, points) => {
    const fits = [];
    for (const seed of range(12)) {
      const { curves } = simulateElastic({
        design: "spline",
        subjects,
        points,
        seed,
      });
      fits.push(
        (
          await elasticMean(curves, { engine, knots: 6, maxIterations: 10 })
        ).coefficients.flat(),
      );
    }
    const columns = fits[0].map((_, k) => fits.map((fit) => fit[k]));
    return {
      spread: Math.sqrt(mean(columns.map(variance))),
      bias: Math.sqrt(
        mean(LOOP[0].flat().map((x, k) => (mean(columns[k]) - x) ** 2)),
      ),
    };
  };
  const [few, sparse, dense] = [
    await study(5, [10, 15]),
    await study(20, [10, 15]),
    await study(20, [30, 50]),
  ];
  // Four times the curves would halve it.
  expect(sparse.spread).toBeLessThan(0.75 * few.spread);
  expect(dense.bias).toBeLessThan(0.75 * sparse.bias);
});

it("gives curves of three points no more hats than edges", async () => {
  const curves = range(12).map((i) => observed(`c${i}`, 3, false));
  const smooth = await elasticMean(curves, { engine });
  const polygon = await elasticMean(curves, { engine, spline: "polygon" });
  expect(smooth.knots).toHaveLength(2);
  expect(smooth.meanSquaredDistance).toBeLessThan(
    1.5 * polygon.meanSquaredDistance,
  );
});

it("warns when average linkage only sets an outlier apart", async () => {
  const curves = range(6).map((i) => observed(`c${i}`, 12, true));
  const far = { id: "far", value: curves[0].value.map(([x, y]) => [-x, -y]) };
  const { warnings } = await clusterElastic([...curves, far], { engine });
  expect(warnings.join()).toContain("outliers apart (far)");
});
