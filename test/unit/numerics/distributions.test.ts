import { expect, it } from "vitest";
import {
  chiSquareQuantile,
  fQuantile,
  tQuantile,
} from "../../../src/numerics/distributions.js";

it("gives the quantiles of R's qt and qchisq", () => {
  const t = [
    [0.975, 1],
    [0.975, 2.5],
    [0.975, 38],
    [0.975, 10075],
    [1e-6, 3],
    [0.51, 7],
  ];
  const chiSquare = [
    [0.95, 1],
    [0.025, 4],
    [0.9917, 2],
    [0.5, 900],
  ];
  expect([
    t.map((args) => tQuantile(...args)),
    chiSquare.map((args) => chiSquareQuantile(...args)),
  ]).toBeNear(
    [
      12.7062047361747, 3.57465484200369, 2.02439416391197, 1.96019947351318,
      -103.299467780419, 0.025977941569517, 3.84145882069412, 0.48441855708793,
      9.58299952835918, 899.333421196067,
    ],
    { rel: 1e-10 },
  );
  expect([
    tQuantile(0.5, 3),
    tQuantile(0.9, 0),
    chiSquareQuantile(0, 2),
  ]).toEqual([0, NaN, 0]);
});

it.each([0.9, 3, 500])("inverts F on 2 and %d degrees of freedom", (df) => {
  const closedForm = (df / 2) * (0.05 ** (-2 / df) - 1);
  expect(fQuantile(0.95, 2, df)).toBeNear(closedForm, { rel: 1e-10 });
});
