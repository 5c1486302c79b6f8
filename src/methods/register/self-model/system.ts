/** The Gauss-Newton system of the spline mean (7), with each curve's (a, s) eliminated. */
import { Matrix, solve } from "ml-matrix";
import { evenGrid, interpolate } from "../../../numerics/interpolation.js";
import type { SplineBasis } from "../../../numerics/splines.js";
import { dot, range } from "../../../numerics/summaries.js";
import type { Fit, Model } from "./model.js";

const FINE = evenGrid(0, 1, 201);

/** v = w^-1(t), and w'(v). */
export function inverted(
  { basis, t }: Model,
  { C, scores }: Fit,
  i: number,
): Float64Array[] {
  const w = basis
    .greville()
    .map((g, k) => C.reduce((total, c, l) => total + scores[i][l] * c[k], g));
  const rough = interpolate(basis.evaluate(w, FINE), FINE, t);
  const [value, pace] = [0, 1].map((derivative) =>
    basis.evaluate(w, rough, derivative),
  );
  return [rough.map((v, j) => v - (value[j] - t[j]) / pace[j]), pace];
}

/** The splines whose y is free, with their component. */
export function freeSplines({ delimiters }: Fit): number[][] {
  return delimiters.slice(1).flatMap((end, l) =>
    range(end)
      .slice(delimiters[l] + 1)
      .map((k) => [l, k]),
  );
}

/** Curve i's weighted columns: the common Jacobian, its own, and the residual. */
export function columnsOf(
  model: Model,
  basis: SplineBasis,
  d: number[],
  fit: Fit,
  i: number,
): Matrix {
  const [v, pace] = inverted(model, fit, i);
  const [mu, slope] = [0, 1].map((derivative) =>
    basis.evaluate(d, v, derivative),
  );
  const a = fit.scales[i];
  const free = freeSplines(fit);
  return new Matrix(
    model.t.map((_, j) => {
      const B = model.basis.row(v[j]);
      const phi = fit.C.map((c) => dot(c, B));
      const push = (-a * slope[j]) / pace[j];
      return [
        ...basis.row(v[j]).map((b) => a * b),
        ...free.map(
          ([l, k]) =>
            push *
            fit.scores[i][l] *
            fit.C[l][k] *
            (B[k] - fit.C[l][k] * phi[l]),
        ),
        mu[j],
        ...phi.map((x) => push * x),
        model.curves[i][j] - a * mu[j],
      ].map((x) => x * Math.sqrt(model.weights[j]));
    }),
  );
}

/** The reduced system [normal, right], and each curve's step given the common one. */
export function reduce(
  columns: Matrix[],
  own: number,
  held: boolean[],
): { system: Matrix; ownSteps(common: number[]): number[][] } {
  const last = columns[0].columns - 1;
  const outer = [...range(last - own), last];
  const inner = range(own).map((k) => last - own + k);
  const [system, E, F] = [
    new Matrix(outer.length, outer.length),
    new Matrix(own, own),
    new Matrix(own, outer.length),
  ];
  const parts = columns.map((J, i) => {
    const gram = J.transpose().mmul(J);
    const D = gram.selection(inner, inner);
    for (let k = 1; held[i] && k < own; k++)
      D.set(k, k, D.get(k, k) + (1e4 * D.trace()) / own);
    const inverse = solve(
      D.add(Matrix.eye(own).mul(1e-9 * D.get(0, 0))),
      Matrix.eye(own),
    );
    const regression = inverse.mmul(gram.selection(inner, outer));
    system
      .add(gram.selection(outer, outer))
      .sub(gram.selection(outer, inner).mmul(regression));
    E.add(inverse);
    F.add(regression);
    return { inverse, regression };
  });
  const multipliers = solve(E, F);
  return {
    system: system.add(F.transpose().mmul(multipliers)),
    ownSteps(common) {
      const rest = Matrix.columnVector([...common.map((x) => -x), 1]);
      return parts.map(({ inverse, regression }) =>
        regression
          .mmul(rest)
          .sub(inverse.mmul(multipliers.mmul(rest)))
          .to1DArray(),
      );
    },
  };
}
