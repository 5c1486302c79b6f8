/** The structural average of curves whose landmarks are known. */
import type { Curve } from "../../../data/curves.js";
import { pointwiseMean } from "../../../data/registration.js";
import { smoothAt, type Smoother } from "./smoother.js";
import { landmarkWarp, type WarpKind, wrapped } from "./warps.js";

export class Average {
  /** The mean landmarks. */
  readonly centre: number[];

  constructor(
    readonly curves: Curve[],
    /** By curve, in order of time. */
    readonly landmarks: number[][],
    readonly span: number[],
    readonly kind: WarpKind,
    readonly smoother: Smoother,
  ) {
    this.centre = pointwiseMean(landmarks);
  }

  /** Where curve i is read for these times of the average. */
  clockTimes(
    i: number,
    times: ArrayLike<number>,
    own = this.landmarks[i],
    centre = this.centre,
  ): Float64Array {
    const { t } = this.curves[i];
    const warped = landmarkWarp(this.kind, this.span, centre, t, own)(times);
    return this.kind === "shift" ? wrapped(t, warped) : warped;
  }

  aligned(times: ArrayLike<number>): number[][] {
    return this.curves.map((curve, i) =>
      smoothAt(curve, this.smoother, this.clockTimes(i, times)),
    );
  }

  amplitudes(): number[][] {
    return this.curves.map((curve, i) =>
      smoothAt(curve, this.smoother, this.landmarks[i]),
    );
  }
}
