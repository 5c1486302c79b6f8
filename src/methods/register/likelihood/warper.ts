/** The warp step (Wrobel et al., 2019, 3.2): shaders/register/likelihood.wesl. */
import shader from "../../../../shaders/register/likelihood.wesl";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import { fitWarps, type WarpMinimum } from "../../../kernels/register/warps.js";
import { SplineBasis } from "../../../numerics/splines.js";
import { range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { isShort, once, spreadOf } from "../curves.js";
import { type Pieces, quantileBasis } from "./pieces.js";
import type { Sample } from "./sample.js";
import type { LikelihoodOptions } from "./types.js";

interface Grid {
  basis: SplineBasis;
  /** The fixed ends' part of the warp, then the free coefficients' splines. */
  columns: Float64Array[];
  ones: Float64Array;
  limits: number[];
}

export class Warper {
  /** Each inverse warp's coefficients. They start at the identity. */
  readonly betas: number[][];
  readonly grids: Grid[];
  private readonly free: number[];
  private readonly conditions: Record<string, boolean>;
  /** The kernel sees Gaussian values in this unit, so that their squares fit in f32. */
  private readonly unit: number;
  private readonly responses: Float64Array[];

  constructor(
    private readonly run: Run,
    private readonly sample: Sample,
    options: LikelihoodOptions,
  ) {
    const size = checkInteger("warpBasis", options.warpBasis ?? 4, {
      min: 4,
      max: 16,
    });
    const ends = checkChoice("freeEnds", options.freeEnds, [
      "none",
      "start",
      "end",
      "both",
    ]);
    const penalty = checkNumber("endPenalty", options.endPenalty ?? 0, {
      min: 0,
    });
    const unit = sample.family === "gaussian" ? spreadOf(sample.curves) : 1;
    this.unit = unit;
    this.responses = sample.values.map((y) =>
      unit === 1 ? y : y.map((x) => x / unit),
    );
    const [start, end] = ["start", "end"].map(
      (side) => ends === side || ends === "both",
    );
    this.free = range(size).slice(start ? 0 : 1, end ? size : -1);
    this.conditions = {
      FREE_START: start,
      FREE_END: end,
      [sample.family.toUpperCase()]: true,
    };
    this.grids = sample.times.map(
      once((t) => {
        const [first, last] = isShort({ t }) ? [0, 1] : [t[0], t.at(-1)!];
        const basis = isShort({ t })
          ? SplineBasis.even(size, 3)
          : quantileBasis([t], size, [first, last]);
        const design = basis.design(t);
        const fixed = t.map(
          (_, j) =>
            (start ? 0 : first * design[j][0]) +
            (end ? 0 : last * design[j][size - 1]),
        );
        const weight =
          ends === "none"
            ? 0
            : (2 * penalty * t.length) / (unit * (last - first)) ** 2;
        return {
          basis,
          columns: [
            fixed,
            ...this.free.map((k) => t.map((_, j) => design[j][k])),
          ],
          ones: t.map(() => 1),
          limits: [
            start ? 0 : first,
            end ? 1 : last,
            weight,
            (end ? last : 0) - (start ? first : 0),
          ],
        };
      }),
    );
    this.betas = this.grids.map(({ basis }) => Array.from(basis.greville()));
  }

  /** Moves every warp of the original times towards its own template. */
  async step(
    pieces: Pieces,
    templates: number[][],
    maxIterations = 100,
  ): Promise<WarpMinimum[]> {
    const { free, sample } = this;
    const { knots } = pieces.basis;
    const tableOf = once((theta: number[]) => {
      const cubics = pieces.cubics(theta).map((x) => x / this.unit);
      return range(pieces.intervals).flatMap((k) => [
        knots[k],
        2 / (knots[k + 1] - knots[k]),
        ...cubics.slice(4 * k, 4 * k + 4),
      ]);
    });
    const [lower, upper] = [0, 1].map((bound) => free.map(() => bound));
    const problems = this.grids.map(({ columns, ones, limits }, i) => {
      const start = free.map((k, j) => {
        const before = j ? this.betas[i][k - 1] : limits[0];
        return limits[1] > before
          ? (this.betas[i][k] - before) / (limits[1] - before)
          : 0.5;
      });
      const tables = [tableOf(templates[i]), limits];
      return {
        columns,
        response: this.responses[i],
        weights: ones,
        tables,
        start,
        lower,
        upper,
      };
    });
    const program = {
      shader,
      constants: { INTERVALS: `${pieces.intervals}u` },
      conditions: this.conditions,
    };
    // Heavy damping at first keeps a warp from leaping into another valley.
    const model = {
      program,
      size: free.length,
      maxIterations,
      firstDamping: 0.1,
      rowCost: 100 + free.length ** 2,
    };
    const minima = await fitWarps(this.run, model, problems);
    minima.forEach(({ parameters, status }, i) => {
      if (sample.held[i] || status === "bad-start") return;
      const [low, high] = this.grids[i].limits;
      parameters.reduce(
        (before, share, j) =>
          (this.betas[i][free[j]] = before + share * (high - before)),
        low,
      );
    });
    return minima;
  }

  /** The registered time of every observation. */
  times(): Float64Array[] {
    return this.grids.map(({ columns, limits }, i) => {
      const h = columns[0].slice();
      this.free.forEach((k, n) => {
        const [beta, spline] = [this.betas[i][k], columns[n + 1]];
        for (let j = 0; j < h.length; j++) h[j] += beta * spline[j];
      });
      // Rounding must not let a flat stretch fall.
      for (let j = 0, least = limits[0]; j < h.length; j++)
        least = h[j] = Math.min(limits[1], Math.max(least, h[j]));
      return h;
    });
  }
}
