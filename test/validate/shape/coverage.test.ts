// The coverage of 95% intervals of the size-and-shape regression, and of the outlines' ellipses.
import { expect, it } from "vitest";
import { distance } from "../../../src/methods/shape/configurations.js";
import { columnMeans } from "../../../src/numerics/row-matrices.js";
import { mean as average } from "../../../src/numerics/summaries.js";
import { coverageOf, expectNominal, holds } from "../../support/coverage.js";
import * as shape from "../../../src/entries/shape.js";

// The first three landmarks lie on the anchors' axes at every age, so the truth needs no turning.
const skull = [
  [0, 0, 0],
  [20, 0, 0],
  [8, 14, 0],
  [3, 9, 6],
  [15, -7, -4],
  [12, 4, 9],
];
const growth = [
  [0, 0, 0],
  [2, 0, 0],
  [1, 0.5, 0],
  [0, 1, 0.3],
  [1, 0, -1],
  [0.5, 0.5, 0.5],
];

it.each([2, 3])(
  "covers with the regression of 40 specimens in %d-D",
  async (dimension) => {
    const [mean, slope] = [skull, growth].map((rows) =>
      rows.map((p) => p.slice(0, dimension)),
    );
    const at = (age) =>
      mean.map((p, l) => p.map((x, d) => x + age * slope[l][d]));
    const centred = (rows) =>
      rows.flatMap((p) => p.map((x, d) => x - columnMeans(rows)[d]));
    const { slope: ofSlopes, ...shares } = await coverageOf(
      `regression in ${dimension}-D`,
      200,
      async (seed) => {
        const specimens = shape.simulateShapes({
          mean,
          slope,
          subjects: 40,
          seed,
        });
        const age = specimens.map((specimen) => specimen.age);
        const {
          parameters: [kappa, ...beta],
          predictions: [{ centroidSize, distances }],
        } = await shape.regressShapes(
          specimens,
          { age },
          {
            anchors: [1, 2, 3],
            at: [0.5],
            chains: 1,
            warmup: 300,
            draws: 500,
            seed,
          },
        );
        const truth = [...centred(at(average(age))), ...centred(slope)];
        const half = truth.length / 2;
        const quantiles = beta.map((row, k) => holds(row, truth[k]));
        return {
          kappa: holds(kappa, 1 / 0.09),
          intercept: quantiles.slice(0, half),
          slope: quantiles.slice(half),
          normal: beta.map((row, k) =>
            holds({ low: row.normalLow, high: row.normalHigh }, truth[k]),
          ),
          size: holds(centroidSize, shape.centroidSize(at(0.5))),
          distances: distances.map((row, l) =>
            holds(row, distance(at(0.5)[0], at(0.5)[l + 1])),
          ),
        };
      },
    );
    expectNominal(shares, 200);
    // The data hardly tell which way a slope turns the mean, so its intervals allow for both.
    // This slope turns it very little, and lies near their middle.
    expect(ofSlopes).toBeGreaterThan(0.95);
  },
);

it.each([
  ["single", 0],
  ["joint", 0],
  ["joint", 0.25],
])(
  "covers with the ellipses of a %s model, with %d of each outline missing",
  async (model, gap) => {
    const shares = await coverageOf(
      `outlines, ${model}, gap ${gap}`,
      30,
      async (seed) => {
        const truth = shape.simulateOutlines({ seed, noise: 0, points: 50 });
        const { curves } = await shape.fitOutlines(
          shape.simulateOutlines({ seed, gap }),
          { model, points: 50, starts: 2 },
        );
        return {
          ellipses: curves.flatMap(({ predictions }, j) =>
            predictions.map(({ x, y, major, minor, angle }, i) => {
              const [u, v] = [
                truth[j].value[i][0] - x,
                truth[j].value[i][1] - y,
              ];
              const [c, s] = [Math.cos(angle), Math.sin(angle)];
              return (
                Math.hypot((c * u + s * v) / major, (c * v - s * u) / minor) <=
                1
              );
            }),
          ),
        };
      },
    );
    expect(shares.ellipses).toBeGreaterThan(0.93);
  },
);
