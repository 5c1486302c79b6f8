/** One round of many sparse component fits: shaders/soap/sums.wesl. */
import shader from "../../../shaders/soap/sums.wesl";
import { keep, type Kept, reals } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { runJob } from "../../runtime/scheduler.js";
import { quadsIn } from "../packing.js";

/** Subjects for one thread. It is fixed, so that sums do not depend on tiles. */
const CHUNK = 128;

/** A basis at every subject's times. Each row has `width` neighbouring functions. */
export interface BandedDesign {
  size: number;
  width: number;
  /** Each subject's first row, and the number of rows. */
  starts: Uint32Array;
  firsts: Uint32Array;
  values: Float64Array;
}

export interface Trial {
  coefficients: ArrayLike<number>;
  /** The fold that is left out. */
  fold?: number;
}

/** With weights 1 / n_i, in the data's units. */
export interface RoundSums {
  /** H[k][k + d] is at k * width + d. */
  band: Float64Array;
  /** g - H beta. */
  gradient: Float64Array;
  loss: number;
  leftOutLoss: number;
}

/** Holds the data on the device from round to round. */
export class Rounds {
  private readonly buffers: Record<string, Kept>;
  private readonly isShared: boolean;
  private readonly unit: number;

  /** `residuals` has one set for all trials, or one for each. `span` is the domain's length. */
  constructor(
    private readonly run: Run,
    private readonly design: BandedDesign,
    private readonly span: number,
    folds: Uint32Array,
    residuals: Float64Array[],
  ) {
    const { starts, firsts, values } = design;
    const rows = firsts.length;
    const indices = new Uint32Array(2 * starts.length + rows);
    starts.forEach((start, i) => indices.set([start, folds[i] ?? 0], 2 * i));
    indices.set(firsts, 2 * starts.length);
    const basis = reals(run.precision, values.length);
    basis.set(values);
    this.isShared = residuals.length === 1;
    this.unit = residuals[0].reduce((a, r) => Math.max(a, Math.abs(r)), 0) || 1;
    const places = 4 * quadsIn(residuals.length);
    const packed = reals(run.precision, places * rows);
    for (let place = 0; place < places; place++) {
      const own = residuals[Math.min(place, residuals.length - 1)];
      const at = 4 * (place >> 2) * rows + (place % 4);
      for (let row = 0; row < rows; row++)
        packed[at + 4 * row] = own[row] / this.unit;
    }
    this.buffers = {
      indices: keep(indices),
      basis: keep(basis),
      residuals: keep(packed),
    };
  }

  /** Gives `take` the sums of each trial in `wanted`, a rising list of positions. */
  async sum(
    trials: Trial[],
    wanted: number[],
    take: (trial: number, sums: RoundSums) => void,
  ): Promise<void> {
    const { run, design, span, unit } = this;
    const { size, width } = design;
    const [subjects, rows] = [design.starts.length - 1, design.firsts.length];
    const chunks = Math.ceil(subjects / CHUNK);
    const length = size * width + size + 2;
    // A trial with residuals of its own must keep its place among four.
    const places = this.isShared
      ? wanted
      : [...new Set(wanted.map((i) => i >> 2))].flatMap((quad) =>
          [0, 1, 2, 3].map((k) => 4 * quad + k),
        );
    const quads = quadsIn(places.length);
    const fits = reals(run.precision, 4 * quads * (size + 2));
    // The kernel's components have norm 1 on a domain of length 1.
    const root = Math.sqrt(span);
    places.forEach((i, place) => {
      const { coefficients, fold = -1 } = trials[i] ?? trials[0];
      const at = 4 * (place >> 2) * (size + 2) + (place % 4);
      for (let k = 0; k < size; k++) fits[at + 4 * k] = coefficients[k] * root;
      fits[at + 4 * size] = fold;
      fits[at + 4 * size + 4] = i >> 2;
    });
    const parts = reals(run.precision, 4 * quads * chunks * length);
    const stride = this.isShared ? 0 : rows;
    await runJob(run, {
      name: "fitting",
      program: {
        shader,
        constants: { SIZE: `${size}u`, WIDTH: `${width}u`, CHUNK: `${CHUNK}u` },
      },
      items: quads * chunks,
      cost: (rows / chunks) * 4 * width * (width + 8),
      bytes: 16 * length,
      tile: (first, count) => ({
        buffers: {
          ...this.buffers,
          fits: fits.slice(),
          sums: 4 * count * length,
        },
        uniforms: { first, subjects, chunks, stride },
        stages: [{ entry: "main", count, each: "thread" }],
        read: ["sums"],
      }),
      collect: (first, _, { sums }) => parts.set(sums, 4 * first * length),
    });
    const isWanted = new Set(wanted);
    const total = new Float64Array(length);
    const band = total.subarray(0, size * width);
    const gradient = total.subarray(size * width, length - 2);
    places.forEach((i, place) => {
      if (!isWanted.has(i)) return;
      total.fill(0);
      let at = 4 * (place >> 2) * chunks * length + (place % 4);
      for (let chunk = 0; chunk < chunks; chunk++)
        for (let k = 0; k < length; k++, at += 4)
          total[k] += parts[at] * unit * unit;
      for (let k = 0; k < band.length; k++) band[k] *= span;
      for (let k = 0; k < size; k++) gradient[k] *= root;
      const [loss, leftOutLoss] = [total[length - 2], total[length - 1]];
      take(i, { band, gradient, loss, leftOutLoss });
    });
  }
}
