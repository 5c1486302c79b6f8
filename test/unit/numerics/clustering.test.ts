import { expect, it } from "vitest";
import {
  averageLinkage,
  cutTree,
  kMedoids,
  silhouettes,
} from "../../../src/numerics/clustering.js";

const points = [0, 1, 3.5, 9, 9.5, 14, 30];
const distances = points.map((x) => points.map((y) => Math.abs(x - y)));

it("merges as SciPy's average linkage does", () => {
  const scipy = [
    [3.0, 4.0, 0.5, 2.0],
    [0.0, 1.0, 1.0, 2.0],
    [2.0, 8.0, 3.0, 3.0],
    [5.0, 7.0, 4.75, 3.0],
    [9.0, 10.0, 9.333333333333334, 6.0],
    [6.0, 11.0, 23.833333333333332, 7.0],
  ];
  const merges = averageLinkage(distances);
  merges.forEach(({ left, right, height, size }, k) => {
    expect([Math.min(left, right), Math.max(left, right), size]).toEqual(
      scipy[k].toSpliced(2, 1),
    );
    expect(height).toBeCloseTo(scipy[k][2], 12);
  });
  expect(cutTree(merges, 3)).toEqual([0, 0, 0, 1, 1, 1, 2]);
});

it("finds the best medoids, even among equal items", () => {
  expect(kMedoids(distances, 3)).toEqual([0, 0, 0, 1, 1, 1, 2]);
  expect(kMedoids(distances, 1)).toEqual(points.map(() => 0));
  expect(
    kMedoids(
      [
        [0, 0],
        [0, 0],
      ],
      2,
    ),
  ).toEqual([0, 1]);
});

it("gives silhouette widths", () => {
  const widths = silhouettes(distances, [0, 0, 0, 1, 1, 1, 2]);
  expect(widths[0]).toBeCloseTo(1 - 2.25 / (32.5 / 3), 12);
  expect(widths[6]).toBe(0);
});
