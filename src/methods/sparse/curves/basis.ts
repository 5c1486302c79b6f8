/** Cubic B-splines or a Fourier basis on the domain, and the data laid out in it. */
import type { Curve } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import type { BandedDesign } from "../../../kernels/soap/sums.js";
import { TWO_PI } from "../../../numerics/angles.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import { compositeGauss, type Rule } from "../../../numerics/quadrature.js";
import { matrixOf, type Rows } from "../../../numerics/row-matrices.js";
import { SplineBasis } from "../../../numerics/splines.js";
import type { CurveSpace } from "./types.js";

export class Basis {
  readonly size: number;
  /** How many functions can be non-zero at one time. */
  readonly width: number;
  readonly span: number;
  private readonly spline?: SplineBasis;

  constructor(readonly space: CurveSpace) {
    const { kind, size, domain } = space;
    if (kind === "spline") this.spline = SplineBasis.even(size, 3, domain);
    this.size = size;
    this.width = this.spline ? 4 : size;
    this.span = domain[1] - domain[0];
  }

  /** As one subject for each list of times. */
  design(times: ArrayLike<number>[]): BandedDesign {
    const { size, width } = this;
    const starts = new Uint32Array(times.length + 1);
    times.forEach((own, i) => (starts[i + 1] = starts[i] + own.length));
    const firsts = new Uint32Array(starts[times.length]);
    const values = new Float64Array(firsts.length * width);
    const local = new Float64Array(width);
    times.forEach((own, i) => {
      for (let j = 0; j < own.length; j++) {
        firsts[starts[i] + j] = this.nonzero(own[j], local);
        values.set(local, (starts[i] + j) * width);
      }
    });
    return { size, width, starts, firsts, values };
  }

  /** Each row of coefficients as a curve at these times. */
  curves(coefficients: Rows, times: ArrayLike<number>): Rows {
    const design = this.design([times]);
    return coefficients.map((row) => Array.from(valuesOn(design, row)));
  }

  /** Exact for products of splines, and to rounding for those of waves. */
  rule(): Rule {
    const [from, to] = this.space.domain;
    return compositeGauss(
      this.spline?.knots ?? evenGrid(from, to, this.size + 1),
      10,
    );
  }

  /** The integrals of products of the functions (G), or of their second derivatives (R). */
  gram(derivative: 0 | 2): Rows {
    const { size, span } = this;
    const flat = this.spline?.gram(derivative);
    return matrixOf(size, size, (k, l) => {
      if (flat) return flat[k * size + l];
      const frequency = (TWO_PI * Math.ceil(k / 2)) / span;
      return k === l ? span * frequency ** (2 * derivative) : 0;
    });
  }

  private nonzero(t: number, values: Float64Array): number {
    if (this.spline) return this.spline.nonzero(t, values);
    const angle = (TWO_PI * (t - this.space.domain[0])) / this.span;
    values[0] = 1;
    for (let k = 1; k < this.size; k++)
      values[k] =
        Math.SQRT2 * (k % 2 ? Math.sin : Math.cos)(Math.ceil(k / 2) * angle);
    return 0;
  }
}

/** A curve at every row of the design. */
export function valuesOn(
  { width, firsts, values }: BandedDesign,
  coefficients: ArrayLike<number>,
): Float64Array {
  const curve = new Float64Array(firsts.length);
  for (let row = 0; row < curve.length; row++)
    for (let k = 0; k < width; k++)
      curve[row] += values[row * width + k] * coefficients[firsts[row] + k];
  return curve;
}

export function checkInDomain(
  owner: string,
  times: Iterable<number>,
  [from, to]: readonly number[],
): void {
  for (const t of times)
    if (!(t >= from && t <= to))
      throw new InputError(
        `${owner} has the time ${t}, outside the domain ${from}..${to}. Leave it out, or fit with a wider domain.`,
      );
}

/** Subjects' points, one after another. */
export interface Sample {
  curves: Curve[];
  basis: Basis;
  design: BandedDesign;
  values: Float64Array;
}

export function sampleOf(curves: Curve[], basis: Basis): Sample {
  for (const { id, t } of curves)
    checkInDomain(`Subject ${id}`, t, basis.space.domain);
  const design = basis.design(curves.map(({ t }) => t));
  const values = new Float64Array(design.firsts.length);
  curves.forEach(({ value }, i) => values.set(value, design.starts[i]));
  return { curves, basis, design, values };
}
