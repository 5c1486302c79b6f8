/** A subject's points under the Gaussian law: y ~ N(B m, V), with V = B C B' + sigma2 I = L L'. */
import type { BandedDesign } from "../../../kernels/soap/sums.js";
import type { Condensed } from "./condense.js";
import type { CurveLaw } from "./types.js";

/** It holds one subject at a time, in arrays that are used again. */
export class Conditioner {
  private count = 0;
  private readonly size: number;
  private readonly mean: Float64Array;
  private readonly covariance: Float64Array;
  private readonly noise: number;
  /** L^-1, a row of `size` for each point. */
  private readonly inverse: Float64Array;
  /** L^-1 (y - B m). */
  private readonly white: Float64Array;
  /** L^-1 B. */
  private readonly whiteRows: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    law: CurveLaw,
    private readonly width: number,
  ) {
    this.size = law.mean.length;
    this.mean = Float64Array.from(law.mean);
    this.covariance = Float64Array.from(law.covariance.flat());
    this.noise = law.noiseVariance;
    this.inverse = new Float64Array(this.size ** 2);
    this.whiteRows = new Float64Array(this.size ** 2);
    this.white = new Float64Array(this.size);
    this.spare = new Float64Array(this.size);
  }

  /** Gram-Schmidt on the points, in the metric of V. */
  observe({ firsts, rows, values }: Condensed): void {
    const { size, width, covariance, inverse, white, whiteRows, spare } = this;
    this.count = firsts.length;
    for (let j = 0; j < firsts.length; j++) {
      const [first, own] = [firsts[j], j * size];
      let [residual, pivot] = [values[j], this.noise];
      spare.fill(0);
      whiteRows.fill(0, own, own + size);
      inverse.fill(0, own, own + j)[own + j] = 1;
      for (let k = 0; k < width; k++) {
        const b = rows[j * width + k];
        residual -= b * this.mean[first + k];
        whiteRows[own + first + k] = b;
        for (let l = 0; l < size; l++)
          spare[l] += b * covariance[(first + k) * size + l];
      }
      for (let k = 0; k < width; k++)
        pivot += rows[j * width + k] * spare[first + k];
      // No earlier point reaches beyond this one's functions.
      const end = first + width;
      for (let i = 0; i < j; i++) {
        let link = 0;
        for (let l = 0; l < end; l++)
          link += spare[l] * whiteRows[i * size + l];
        pivot -= link * link;
        residual -= link * white[i];
        for (let l = 0; l < end; l++)
          whiteRows[own + l] -= link * whiteRows[i * size + l];
        for (let l = 0; l <= i; l++)
          inverse[own + l] -= link * inverse[i * size + l];
      }
      // No pivot is under the noise variance, unless by rounding.
      const factor = 1 / Math.sqrt(Math.max(pivot, this.noise));
      white[j] = factor * residual;
      for (let l = 0; l < end; l++) whiteRows[own + l] *= factor;
      for (let l = 0; l <= j; l++) inverse[own + l] *= factor;
    }
  }

  /**
   * With a = V^-1 (y - B m) and Q = a a' - V^-1: adds B'a to `slope` and the lower
   * triangle of B'Q B to `bend`, and returns the trace of Q.
   */
  addGradients(slope: Float64Array, bend: Float64Array): number {
    const { size, count, inverse, white, whiteRows, spare } = this;
    let trace = 0;
    for (let l = 0; l < count; l++) {
      let a = 0;
      for (let j = l; j < count; j++) {
        a += inverse[j * size + l] * white[j];
        trace -= inverse[j * size + l] * inverse[j * size + l];
      }
      trace += a * a;
    }
    spare.fill(0);
    for (let j = 0; j < count; j++)
      for (let k = 0; k < size; k++) {
        const x = whiteRows[j * size + k];
        if (x === 0) continue;
        spare[k] += x * white[j];
        for (let l = 0; l <= k; l++)
          bend[k * size + l] -= x * whiteRows[j * size + l];
      }
    for (let k = 0; k < size; k++) {
      slope[k] += spare[k];
      for (let l = 0; l <= k; l++) bend[k * size + l] += spare[k] * spare[l];
    }
    return trace;
  }

  /** The true curve's mean and variance at each row of `at`. */
  moments(at: BandedDesign): { means: number[]; variances: number[] } {
    const { size, width, count, covariance, white, whiteRows } = this;
    const gains = new Float64Array(count * size);
    for (let j = 0; j < count; j++)
      for (let k = 0; k < size; k++)
        for (let l = 0; l < size; l++)
          gains[j * size + l] +=
            whiteRows[j * size + k] * covariance[k * size + l];
    const [means, variances]: number[][] = [[], []];
    for (let row = 0; row < at.firsts.length; row++) {
      const [first, own] = [at.firsts[row], row * width];
      let [mean, variance] = [0, 0];
      for (let k = 0; k < width; k++) {
        mean += at.values[own + k] * this.mean[first + k];
        for (let l = 0; l < width; l++)
          variance +=
            at.values[own + k] *
            at.values[own + l] *
            covariance[(first + k) * size + first + l];
      }
      for (let j = 0; j < count; j++) {
        let gain = 0;
        for (let k = 0; k < width; k++)
          gain += at.values[own + k] * gains[j * size + first + k];
        mean += gain * white[j];
        variance -= gain * gain;
      }
      means.push(mean);
      variances.push(Math.max(variance, 0));
    }
    return { means, variances };
  }
}
