/**
 * With d = 1 / (p - 1): K1 = d x the projector on constants and lines, and
 * K2 = D'D / (500 d^3) for second differences D. They share their eigenvectors.
 */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot, range } from "../../../numerics/summaries.js";

export class Penalties {
  readonly step: number;
  /** The factor of D'D in K2. */
  readonly bending: number;
  /** The constant, the line, then ever rougher ones. */
  readonly vectors: Float64Array[];
  /** Of K1 for the first two vectors, and of K2 for the rest. */
  readonly values: number[];
  private readonly transposed: Float64Array[];
  private readonly spare: Float64Array;

  constructor(readonly points: number) {
    this.step = 1 / (points - 1);
    this.bending = 1 / (500 * this.step ** 3);
    const D = new Matrix(
      range(points - 2).map((i) =>
        range(points).map((j) => [1, -2, 1][j - i] ?? 0),
      ),
    );
    // DD' has no null space to blur the smoothest vectors, which are D' times its own.
    const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(
      D.mmul(D.transpose()),
      { assumeSymmetric: true },
    );
    this.vectors = [
      range(points).map(() => 1),
      range(points).map((j) => j - (points - 1) / 2),
      ...eigenvectorMatrix.transpose().mmul(D).to2DArray(),
    ].map((vector) => {
      const length = Math.sqrt(dot(vector, vector));
      return Float64Array.from(vector, (x) => x / length);
    });
    this.transposed = range(points).map((j) =>
      Float64Array.from(this.vectors, (vector) => vector[j]),
    );
    this.spare = new Float64Array(points);
    this.values = [
      this.step,
      this.step,
      ...realEigenvalues.map((x) => x * this.bending),
    ];
  }

  /** Coordinates in the eigenvectors. */
  toHat(values: ArrayLike<number>): number[] {
    return this.apply(this.vectors, values);
  }

  fromHat(hat: number[]): number[] {
    return this.apply(this.transposed, hat);
  }

  private apply(rows: Float64Array[], values: ArrayLike<number>): number[] {
    const x = this.spare;
    x.set(values);
    const product: number[] = [];
    for (const row of rows) {
      let total = 0;
      for (let j = 0; j < x.length; j++) total += row[j] * x[j];
      product.push(total);
    }
    return product;
  }
}
