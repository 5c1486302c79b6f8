import { expect } from "vitest";

/** `trial(seed)` says, for each kind of interval, whether it held the truth: once, or for several. */
export async function coverageOf(name, replicates, trial) {
  const hits = {};
  for (let seed = 1; seed <= replicates; seed++)
    for (const [kind, held] of Object.entries(await trial(seed)))
      (hits[kind] ??= []).push(...[held].flat());
  const shares = Object.fromEntries(
    Object.entries(hits).map(([kind, all]) => [
      kind,
      all.filter(Boolean).length / all.length,
    ]),
  );
  console.log(
    name,
    Object.entries(shares)
      .map(([kind, x]) => `${kind} ${x.toFixed(3)}`)
      .join(", "),
  );
  return shares;
}

/** Within three standard errors of 95%. */
export function expectNominal(shares, replicates) {
  for (const [kind, share] of Object.entries(shares))
    expect
      .soft(share, kind)
      .toBeNear(0.95, { abs: 3 * Math.sqrt((0.95 * 0.05) / replicates) });
}

export const holds = ({ low, high }, truth) => low <= truth && truth <= high;

/** For limits that may cross the seam. */
export const holdsAngle = ([low, high], truth) =>
  low <= high ? low <= truth && truth <= high : truth >= low || truth <= high;
