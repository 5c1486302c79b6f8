/** The choice of the tail weight a1 (Section 5). */
import { InputError } from "../../../data/errors.js";
import { checkNumber } from "../../../data/options.js";
import { indexOfLeast } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { ScaledOptions } from "./shared.js";

const USUAL = [0.5, 1, 2, 3, 4, 6, 8, 12, 16];
const HEAVIEST = 1e6;

interface Fit {
  a1: number;
  kappa: number;
  converged: boolean;
}

export function tailWeights({
  a1 = "likelihood",
  asPrinted,
}: ScaledOptions): number[] {
  if (a1 !== "likelihood" && a1 !== "ks")
    return [checkNumber("a1", a1, { above: 0, max: HEAVIEST })];
  if (asPrinted && a1 === "likelihood")
    throw new InputError(
      "The density as printed cannot compare tail weights. Give a number for option a1.",
    );
  return USUAL;
}

/**
 * Tails are heavy only once kappa is small, which for precise data takes a large a1.
 * So a list goes on, by factors of about 1.4, or by one leap to where kappa is 50.
 */
export async function fitTailWeights<Found extends Fit>(
  run: Run,
  weights: number[],
  fitAt: (a1: number) => Found,
): Promise<Found[]> {
  const fits: Found[] = [];
  for (let a1 = weights[0]; a1 <= HEAVIEST;) {
    fits.push(fitAt(a1));
    await run.breathe();
    const { kappa, converged } = fits.at(-1)!;
    const isLast = fits.length >= weights.length;
    if (isLast && !(weights.length > 1 && converged && kappa > 3)) break;
    a1 = isLast
      ? Number((a1 * Math.max(1.4, Math.sqrt(kappa / 50))).toPrecision(2))
      : weights[fits.length];
  }
  return fits;
}

/** The converged fit of least loss. The plain a1 = 1 wins if it is within `slack`. */
export function bestWeight<Found extends Fit>(
  fits: Found[],
  losses: number[],
  slack = 0.01,
): Found {
  return fits[
    indexOfLeast(
      fits.map(
        ({ a1, converged }, k) =>
          (converged ? 0 : 1e15) + losses[k] - (a1 === 1 ? slack : 0),
      ),
    )
  ];
}
