import { test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { uniformFrame } from "../../../src/methods/stiefel/draws.js";
import { cross, timesDiagonal } from "../../../src/methods/stiefel/geometry.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import {
  eigenOf,
  identity,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { dot, mean, range } from "../../../src/numerics/summaries.js";
import { near, scaledBy } from "../../reference/stiefel/support.js";
import { reference } from "../../support/reference.js";
import { backend, covers, held, named, show } from "./support.js";

test("Stein risks of adaptive, pooled and separate fits", async () => {
  const { table1 } = reference("shared-subspace/simulation.json");
  for (const [design, wanted] of Object.entries(table1)) {
    const risks = [[], [], []];
    for (const seed of range(10)) {
      const {
        rows,
        groups: labels,
        truth,
      } = await stiefel.simulateSpiked({
        design,
        variables: 200,
        groupCount: 10,
        spikes: [250, 25],
        seed,
      });
      const common = {
        backend,
        groups: labels,
        center: false,
        chains: 1,
        warmup: 50,
        draws: 150,
        maxIterations: 200,
      };
      // Both baselines sample their axes among all variables, as the authors' do. With the
      // pooled axes held fixed, the shared design's risk is 3.3. Separate fits take three groups.
      const whole = { dimension: 200 };
      for (const [i, options] of [
        {},
        { ...whole, pool: true },
        { ...whole, groups: labels.slice(0, 150) },
      ].entries()) {
        const { basis, groups } = await stiefel.fitSharedSubspace(
          rows.slice(0, options.groups?.length),
          { ...common, ...options },
        );
        const losses = truth
          .slice(0, i === 2 ? 3 : 10)
          .map(({ frame, spikes }, k) =>
            stiefel.steinLoss(
              {
                noise: 1,
                basis: frame,
                core: timesDiagonal(identity(2), spikes),
              },
              { basis, ...groups[options.pool ? 0 : k].stein },
            ),
          );
        risks[i].push(mean(losses));
      }
    }
    show(`Stein ${design}`, risks.map(mean));
    near(risks.map(mean), wanted.mean, scaledBy(wanted.sd, 2), design);
  }
});

test("the subspace's accuracy", async () => {
  const accuracyOf = async (options) => {
    const {
      rows,
      groups: labels,
      truth,
    } = await stiefel.simulateSpiked({
      design: "shared",
      ...options,
    });
    const { basis } = await stiefel.fitSharedSubspace(rows, {
      backend,
      groups: labels,
      center: false,
      dimension: 2,
      sample: false,
    });
    return stiefel.subspaceAccuracy(basis, truth[0].frame);
  };
  for (const { spikes, bound, fitted } of reference(
    "shared-subspace/simulation.json",
  ).figure4) {
    const found = [];
    for (const seed of range(20))
      found.push(
        await accuracyOf({ variables: 200, groupCount: 10, spikes, seed }),
      );
    show(`accuracy ${spikes}`, mean(found));
    near(
      [mean(found), stiefel.accuracyBenchmark(spikes, 200, 500)],
      [fitted, bound],
      [0.01, 1e-3],
    );
  }
});

const RATIOS = [10, 10, 3, 3, 1];

/** Section 4: five groups of 100 rows, whose second spikes differ. */
function sectionFour(variables, first, seed) {
  const random = new Random(streamKey(seed, "section 4"));
  const plane = uniformFrame(random, variables, 2);
  const truth = RATIOS.map((ratio) => ({
    frame: product(plane, uniformFrame(random, 2, 2)),
    spikes: [first, first / ratio],
  }));
  const rows = truth.flatMap(({ frame, spikes }) =>
    range(100).map(() => {
      const scores = spikes.map((x) => random.normal(0, Math.sqrt(x)));
      return frame.map((loadings) => random.normal(dot(loadings, scores)));
    }),
  );
  const groups = rows.map((_, i) => `${Math.floor(i / 100)}`);
  return {
    rows,
    plane,
    truth,
    options: { backend, groups, center: false, dimension: 2, rank: 2, seed },
  };
}

test("20,000 variables", async () => {
  const { rows, plane, options } = sectionFour(20_000, 1000, 1);
  const { basis } = await stiefel.fitSharedSubspace(rows, {
    ...options,
    sample: false,
  });
  show("accuracy, 20,000 variables", stiefel.subspaceAccuracy(basis, plane));
  near(stiefel.subspaceAccuracy(basis, plane), 0.945, 0.015);
});

/** Whether a convex, anticlockwise polygon holds a point. */
const holds = (corners, [x, y]) =>
  corners.every(([a, b], k) => {
    const [c, d] = corners[(k + 1) % corners.length];
    return (c - a) * (y - b) >= (d - b) * (x - a);
  });

test("coverage of regions and intervals", () =>
  covers(
    "subspace",
    150,
    async (seed) => {
      const { rows, truth, options } = sectionFour(100, 100, seed);
      const fit = await stiefel.fitSharedSubspace(rows, {
        ...options,
        chains: 1,
        draws: 2000,
      });
      const view = fit.loadings
        .toSorted((a, b) => a.name - b.name)
        .map(({ x, y }) => [x, y]);
      const inside = truth.map(({ frame, spikes }, k) => {
        const seen = cross(view, frame);
        const {
          values,
          vectors: [[x, y]],
        } = eigenOf(product(timesDiagonal(seen, spikes), transpose(seen)));
        return Number(
          [-1, 0, 1].some((turns) =>
            holds(fit.groups[k].region, [
              Math.atan(y / x) + turns * Math.PI,
              Math.log(values[0] / values[1]),
            ]),
          ),
        );
      });
      // A ratio of 1 is on the boundary, so the last group is left out, as in the paper.
      return {
        ratio10: mean(inside.slice(0, 2)),
        ratio3: mean(inside.slice(2, 4)),
        lambda: held(
          named(fit, "lambda").slice(0, 8),
          truth.slice(0, 4).map(({ spikes }) => spikes),
        ),
        sigma2: held(
          fit.parameters.filter(({ name }) => name.startsWith("sigma2")),
          RATIOS.map(() => 1),
        ),
      };
    },
    { ratio10: 0.92, ratio3: 0.94 },
  ));
