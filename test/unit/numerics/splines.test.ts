import { expect, it } from "vitest";
import { evenGrid, interpolate } from "../../../src/numerics/interpolation.js";
import { compositeGauss } from "../../../src/numerics/quadrature.js";
import { quadraticForm } from "../../../src/numerics/cholesky.js";
import { SplineBasis } from "../../../src/numerics/splines.js";
import { dot, sum } from "../../../src/numerics/summaries.js";

const knots = [1, 2, 2.5, 5, 9];

it("matches SciPy's BSpline and its derivatives", () => {
  const scipy = [
    [
      0.0, 0.0, 0.228633333333, 0.671189377289, 0.098132318963, 0.002044970414,
      0.0,
    ],
    [0.0, 0.0, -0.361, 0.148208791209, 0.20256635672, 0.010224852071, 0.0],
    [0.0, 0.0, 0.38, -0.565494505495, 0.151411665258, 0.034082840237, 0.0],
  ];
  const basis = new SplineBasis({ degree: 3, knots });
  scipy.forEach((row, derivative) =>
    basis
      .row(3.1, derivative)
      .forEach((x, j) => expect(x).toBeCloseTo(row[j], 11)),
  );
});

it.each([0, 1, 2, 3, 5])(
  "sums to 1 at degree %i, open and periodic",
  (degree) => {
    for (const periodic of [false, true]) {
      const basis = new SplineBasis({ degree, knots, periodic });
      for (const t of evenGrid(1, 9, 17))
        expect(sum(basis.row(t))).toBeCloseTo(1, 13);
      expect(sum(basis.gram())).toBeCloseTo(8, 12);
    }
  },
);

it("joins a periodic spline smoothly", () => {
  const basis = new SplineBasis({ degree: 3, knots, periodic: true });
  for (const derivative of [0, 1, 2]) {
    const [before, after] = basis.evaluate(
      [1, -2, 4, 3],
      [9 - 1e-9, 1],
      derivative,
    );
    expect(before).toBeCloseTo(after, 6);
  }
});

it("gives a line from the Greville points, with no roughness", () => {
  const basis = SplineBasis.even(8, 3, [1, 18]);
  expect(basis.evaluate(basis.greville(), [4.4])[0]).toBeCloseTo(4.4, 12);
  expect(quadraticForm(basis.roughness(), basis.greville())).toBeCloseTo(0, 10);
  // t^3 has the integral of (6 t)^2 = 12.
  expect(
    quadraticForm(SplineBasis.even(4, 3).roughness(), [0, 0, 0, 1]),
  ).toBeCloseTo(12, 12);
});

it("integrates polynomials exactly", () => {
  const { nodes, weights } = compositeGauss([0, 0.3, 2], 5);
  expect(
    dot(
      weights,
      nodes.map((t) => t ** 9),
    ),
  ).toBeCloseTo(102.4, 10);
});

it("interpolates through jumps and beyond the ends", () => {
  const values = interpolate(
    [0, 1, 1, 2, 2],
    [0, 2, 4, 6, 9],
    [-1, 0.5, 1, 1.5, 2, 0.25],
  );
  expect([...values]).toEqual([0, 1, 2, 5, 9, 0.5]);
});
