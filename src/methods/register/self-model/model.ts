/** The warps w = t + s'C B(t) of Gervini and Gasser (2004), with time on [0, 1]. */
import { trapezoidWeights } from "../../../numerics/quadrature.js";
import { SplineBasis } from "../../../numerics/splines.js";
import { dot, mean, range, sum } from "../../../numerics/summaries.js";

/** The least w'. */
const LEAST_PACE = 0.05;

export interface Fit {
  /** Component l has the splines from delimiters[l] up to delimiters[l + 1], from 0. */
  delimiters: number[];
  C: number[][];
  scores: number[][];
  scales: number[];
  mu: number[];
  objective: number;
}

/** One curve under its warp, on the grid: w, w', x(w) and x'(w). */
export interface Warped {
  w: number[];
  pace: number[];
  value: number[];
  slope: number[];
}

export class Model {
  readonly basis: SplineBasis;
  readonly weights: Float64Array;
  /** For each spline, its values and its slopes on the grid. */
  readonly splines: number[][][];
  /** How far each difference of successive coefficients of w - t may fall below 0. */
  readonly room: number[];

  constructor(
    readonly t: number[],
    readonly curves: number[][],
    size: number,
  ) {
    this.basis = SplineBasis.even(size, 2);
    this.weights = trapezoidWeights(t);
    this.splines = [0, 1].map((derivative) => {
      const design = this.basis.design(t, derivative);
      return range(size).map((k) => design.map((row) => row[k]));
    });
    const g = this.basis.greville();
    this.room = range(size - 1).map(
      (k) => (1 - LEAST_PACE) * (g[k + 1] - g[k]),
    );
  }

  /** phi, or phi', on the grid. */
  component(c: number[], derivative = 0): number[] {
    return Array.from(this.basis.evaluate(c, this.t, derivative));
  }

  warped({ C, scores }: Pick<Fit, "C" | "scores">): Warped[] {
    const { t } = this;
    const [phi, phiSlope] = [0, 1].map((derivative) =>
      C.map((c) => this.component(c, derivative)),
    );
    return this.curves.map((x, i) => {
      const s = scores[i];
      const [w, pace, value, slope] = [
        t.slice(),
        t.slice(),
        t.slice(),
        t.slice(),
      ];
      for (let j = 0, k = 0; j < t.length; j++) {
        pace[j] = 1;
        for (let l = 0; l < s.length; l++) {
          w[j] += s[l] * phi[l][j];
          pace[j] += s[l] * phiSlope[l][j];
        }
        while (k + 2 < t.length && w[j] > t[k + 1]) k++;
        slope[j] = (x[k + 1] - x[k]) / (t[k + 1] - t[k]);
        value[j] = x[k] + slope[j] * (w[j] - t[k]);
      }
      return { w, pace, value, slope };
    });
  }

  /** The second form of (3). */
  objective(
    warped: Warped[],
    { scales, mu }: Pick<Fit, "scales" | "mu">,
  ): number {
    return mean(
      warped.map(({ pace, value }, i) => {
        let total = 0;
        for (let j = 0; j < mu.length; j++)
          total +=
            this.weights[j] * pace[j] * (value[j] - scales[i] * mu[j]) ** 2;
        return total;
      }),
    );
  }

  /** The numerator and the denominator of (4), over some of the curves. */
  meanParts(
    warped: Warped[],
    scales: number[],
    among = range(warped.length),
  ): number[][] {
    const [above, below] = [this.t.map(() => 0), this.t.map(() => 0)];
    for (const i of among) {
      const { pace, value } = warped[i];
      for (let j = 0; j < above.length; j++) {
        above[j] += scales[i] * pace[j] * value[j];
        below[j] += scales[i] ** 2 * pace[j];
      }
    }
    return [above, below];
  }

  /** mu by (4), then the scales, which average 1. */
  withAmplitudes(fit: Fit): Fit {
    const warped = this.warped(fit);
    const [above, below] = this.meanParts(warped, fit.scales);
    const mu = above.map((x, j) => x / below[j]);
    const scales = warped.map(({ pace, value }) => {
      const weighted = mu.map((x, j) => this.weights[j] * pace[j] * x);
      return dot(weighted, value) / dot(weighted, mu);
    });
    const level = mean(scales);
    return {
      ...fit,
      scales: scales.map((a) => a / level),
      mu: mu.map((x) => x * level),
      objective: this.objective(warped, { scales, mu }),
    };
  }

  /** The largest share of the scores, up to 1, that keeps w' above its floor. */
  feasibleShare(C: number[][], s: number[]): number {
    let share = 1;
    for (let k = 0; k < this.room.length; k++) {
      let fall = 0;
      for (let l = 0; l < s.length; l++) fall += s[l] * (C[l][k] - C[l][k + 1]);
      if (fall > this.room[k]) share = Math.min(share, this.room[k] / fall);
    }
    return share;
  }

  /** Scores that average zero and keep every warp increasing. */
  centred(C: number[][], given: number[][]): number[][] {
    const scores = given.map((s) => s.slice());
    for (let round = 0; ; round++) {
      const centre = C.map(
        (_, l) => sum(scores.map((s) => s[l])) / scores.length,
      );
      for (const s of scores)
        for (let l = 0; l < s.length; l++) s[l] -= centre[l];
      const shares = scores.map((s) => this.feasibleShare(C, s));
      const least = shares.reduce((a, b) => Math.min(a, b));
      // A common factor keeps the mean at zero.
      if (least > 1 - 1e-5 || round === 20)
        return scores.map((s) => s.map((x) => x * least));
      scores.forEach((s, i) => s.forEach((x, l) => (s[l] = x * shares[i])));
    }
  }
}

/** A component after a step in y, the logarithms of its entries over its first (5). */
export function movedComponent(
  c: number[],
  first: number,
  step: ArrayLike<number>,
): number[] {
  const moved = c.map(
    (x, k) =>
      x &&
      Math.exp(
        Math.max(
          -15,
          Math.min(15, Math.log(x / c[first]) + (step[k - first - 1] ?? 0)),
        ),
      ),
  );
  const length = Math.hypot(...moved);
  return moved.map((x) => x / length);
}
