import { expect, it } from "vitest";
import {
  besselRatio,
  inverseBesselRatio,
  logScaledBesselI,
} from "../../../src/numerics/bessel.js";
import { bfgs, withDifferences } from "../../../src/numerics/bfgs.js";

// log(scipy.special.ive(order, x))
it.each([
  [0, 0.001, -0.000999750000015594],
  [0, 5, -1.6953182241774667],
  [0, 31, -2.6318325376335867],
  [0.5, 80, -3.1099518505416137],
  [1.5, 20000.0, -5.8707323107227785],
  [24, 10, -25.176560036018127],
  [24, 300, -4.731502048884762],
  [24, 330, -4.691771866373165],
  [200, 900, -26.464159905682376],
])("I of order %d at %d", (order, x, value) => {
  expect(logScaledBesselI(order, x)).toBeNear(value, { abs: 1e-11 });
  expect(inverseBesselRatio(order, besselRatio(order, x))).toBeNear(x, {
    rel: 1e-8,
  });
});

it("BFGS finds the bottom of Rosenbrock's valley", () => {
  const found = bfgs(
    withDifferences(([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2),
    [-1.2, 1],
  );
  expect(found.converged).toBe(true);
  expect(found.x).toBeNear([1, 1], { abs: 1e-5 });
});
