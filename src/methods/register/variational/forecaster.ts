/** Extends a seen part and its warp by normal conditioning (Earls and Hooker, 2017, 5.2). */
import type { Curve } from "../../../data/curves.js";
import { cumulative } from "../../../numerics/interpolation.js";
import type { Random } from "../../../numerics/random.js";
import { indexOfLeast, median, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { once } from "../curves.js";
import { alignedBy, type Avb } from "./avb.js";
import { FittedNormal } from "./conditioning.js";
import { type Piece, type PieceTask, registerPieces } from "./piece.js";
import { Warper } from "./warper.js";

export const lengthOf = ({ t }: Pick<Curve, "t">): number => t.at(-1)! - t[0];

/** Of the registered curves, and of the logarithms of their steps in clock time. */
export type Laws = [values: FittedNormal, paces: FittedNormal];

/** On the template's grid: the registered curve, and clock time from its start. */
export interface Path {
  values: number[];
  elapsed: ArrayLike<number>;
}

/**
 * Clock time from the start. On a fixed domain the future steps fill what is left.
 * The seen part's end was rounded to the template's grid, so a draw also moves
 * what follows it by up to half a step.
 */
function elapsedBy(
  logSteps: number[],
  seen: number,
  fixedLength?: number,
  random?: Random,
): Float64Array {
  const steps = logSteps.map(Math.exp);
  steps[seen] *= random?.uniform(0.5, 1.5) ?? 1;
  const factor = fixedLength
    ? (fixedLength - sum(steps.slice(0, seen))) / sum(steps.slice(seen))
    : 1;
  return cumulative(steps.map((step, k) => (k < seen ? step : step * factor)));
}

export class Forecaster {
  /** The length of all complete curves, if they have one. */
  readonly fixedLength?: number;
  /** Each complete curve, in the fit's units. */
  readonly paths: Path[];
  private readonly logSteps: number[][];
  private readonly warperFor = once(
    (steps: number) => new Warper(steps + 1, this.fit.warper.weights),
  );

  constructor(
    private readonly run: Run,
    readonly curves: Curve[],
    readonly fit: Avb,
    private readonly ridge: number,
  ) {
    const { warps, registered } = alignedBy(fit);
    this.paths = warps.map((h, i) => ({
      values: registered[i],
      elapsed: h.map((x) => (x * lengthOf(curves[i])) / (h.length - 1)),
    }));
    this.logSteps = this.paths.map(({ elapsed }) =>
      Array.from(elapsed)
        .slice(1)
        .map((x, k) => Math.log(x - elapsed[k])),
    );
    const length = lengthOf(curves[0]);
    if (curves.every((curve) => Math.abs(lengthOf(curve) / length - 1) < 1e-9))
      this.fixedLength = length;
  }

  /** Fitted to the complete curves, or to all but one. */
  laws(without?: number): Laws {
    const fitted = (rows: number[][]): FittedNormal =>
      new FittedNormal(rows.filter((_, i) => i !== without));
    return [
      fitted(this.paths.map(({ values }) => values)),
      fitted(this.logSteps),
    ];
  }

  /** Registers each seen part to its own laws' mean, at the best of the candidate steps. */
  async register(
    parts: { seen: PieceTask["seen"]; laws: Laws }[],
    candidates: number[],
  ): Promise<Piece[]> {
    const tasks = parts.map(({ seen, laws }) => ({
      seen,
      template: laws[0].mean,
    }));
    const gammaW = median(this.fit.gammaW);
    const tried: Piece[][] = [];
    for (const steps of candidates)
      tried.push(
        await registerPieces(this.run, this.warperFor(steps), tasks, gammaW),
      );
    return parts.map(
      (_, k) => tried[indexOfLeast(tried.map((fits) => fits[k].distance))][k],
    );
  }

  /** Gives the conditional mean, or with `random` a conditional draw. */
  extend(
    { registered, logSteps }: Piece,
    laws: Laws,
  ): (random?: Random) => Path {
    const values = laws[0].given(registered, this.ridge);
    const paces = laws[1].given(logSteps, this.ridge);
    return (random) => ({
      values: values(random),
      elapsed: elapsedBy(
        paces(random),
        logSteps.length,
        this.fixedLength,
        random,
      ),
    });
  }
}
