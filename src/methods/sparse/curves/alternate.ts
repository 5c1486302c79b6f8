/** Scores and component in turn, for many fits side by side. */
import type {
  BandedDesign,
  Rounds,
  Trial,
} from "../../../kernels/soap/sums.js";
import { range } from "../../../numerics/summaries.js";
import { type Sample, valuesOn } from "./basis.js";
import type { Complement } from "./complement.js";

export interface Attempt extends Trial {
  space: Complement;
  penalty: number;
  v: number[];
  coefficients: number[];
  lambda?: number;
  /** Loss (4) at each round. */
  losses: number[];
  leftOutLoss: number;
  status: "running" | "converged" | "singular";
}

export function attempt(
  space: Complement,
  penalty: number,
  v: number[],
  more: { fold?: number; lambda?: number } = {},
): Attempt {
  const coefficients = space.coefficients(v);
  const { fold, lambda } = more;
  return {
    space,
    penalty,
    v,
    coefficients,
    fold,
    lambda,
    losses: [],
    leftOutLoss: NaN,
    status: "running",
  };
}

/** Runs each attempt until its v moves by less than `tolerance`. */
export async function alternate(
  rounds: Rounds,
  attempts: Attempt[],
  {
    subjects,
    maxIterations,
    tolerance,
  }: { subjects: number; maxIterations: number; tolerance: number },
): Promise<void> {
  let running = range(attempts.length);
  for (let round = 0; round < maxIterations && running.length > 0; round++) {
    await rounds.sum(attempts, running, (i, sums) => {
      const own = attempts[i];
      const { space, penalty, v } = own;
      if (own.fold === undefined)
        own.losses.push(sums.loss / subjects + penalty * space.roughness(v));
      own.leftOutLoss = sums.leftOutLoss;
      // The sums lack the 1 / n of the weights.
      const next = space.step(sums, own, penalty * subjects);
      if (!next?.v.every(Number.isFinite))
        return void (own.status = "singular");
      const moved = next.v.reduce((total, x, k) => total + (x - v[k]) ** 2, 0);
      if (moved < tolerance ** 2) own.status = "converged";
      own.v = next.v;
      own.lambda = next.lambda;
      own.coefficients = space.coefficients(next.v);
    });
    running = running.filter((i) => attempts[i].status === "running");
  }
}

/** Sum w_i r^2, with w_i = 1 / (n n_i). */
export function meanSquare(
  { starts }: BandedDesign,
  residuals: Float64Array,
): number {
  let total = 0;
  for (let i = 0; i + 1 < starts.length; i++)
    for (let row = starts[i]; row < starts[i + 1]; row++)
      total += residuals[row] ** 2 / (starts[i + 1] - starts[i]);
  return total / (starts.length - 1);
}

export interface Layer {
  /** Signed to be positive at the left end. */
  coefficients: number[];
  scores: number[];
  /** Of this and all earlier components, if they were fitted again together. */
  jointScores?: number[][];
  residuals: Float64Array;
  noiseVariance: number;
}

/** Takes a finished component out of the residuals, in f64. */
export function peel(
  { basis, design, values }: Sample,
  before: Float64Array,
  found: number[],
): Layer {
  const [[left]] = basis.curves([found], [basis.space.domain[0]]);
  const coefficients = found.map((x) => (left < 0 ? -x : x));
  const psi = valuesOn(design, coefficients);
  const residuals = before.slice();
  const { starts } = design;
  const scores = range(starts.length - 1).map((i) => {
    let [products, squares] = [0, 0];
    for (let row = starts[i]; row < starts[i + 1]; row++) {
      products += psi[row] * before[row];
      squares += psi[row] ** 2;
    }
    // The same guard as the kernel's.
    const score = products / Math.max(squares, 1e-8 / basis.span);
    for (let row = starts[i]; row < starts[i + 1]; row++)
      residuals[row] -= score * psi[row];
    return score;
  });
  const noiseVariance = Math.max(
    meanSquare(design, residuals),
    leastNoise(design, values),
  );
  return { coefficients, scores, residuals, noiseVariance };
}

/** Below this the fit is exact but for rounding. */
export function leastNoise(design: BandedDesign, values: Float64Array): number {
  return 1e-12 * meanSquare(design, values);
}
