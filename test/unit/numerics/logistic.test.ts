import { expect, it } from "vitest";
import { expitInPlace } from "../../../src/numerics/logistic.js";

it("equals the logistic function between and beyond the table's points", () => {
  const z = Float64Array.from({ length: 20_001 }, (_, k) => (k - 1e4) / 199);
  const exact = z.map((x) => 1 / (1 + Math.exp(-x)));
  expitInPlace(z);
  expect([...z]).toBeNear([...exact], { abs: 1e-15 });
});

it("passes NaN on, and saturates at infinity", () => {
  const z = Float64Array.of(NaN, -Infinity, Infinity);
  expitInPlace(z);
  expect(z[0]).toBeNaN();
  expect([z[1], z[2]]).toBeNear([0, 1], { abs: 1e-15 });
});
