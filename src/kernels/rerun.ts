import type { Precision } from "../runtime/job.js";
import type { Run } from "../runtime/run.js";

/** Solves every item, and again in f64 those for which f32 was not enough. */
export async function withReruns<Item, Outcome>(
  run: Run,
  items: Item[],
  solve: (items: Item[], precision: Precision) => Promise<Outcome[]>,
  needsF64: (outcome: Outcome, item: Item) => boolean,
): Promise<Outcome[]> {
  const outcomes = await solve(items, run.precision);
  if (!run.mayRerun) return outcomes;
  const doubtful: number[] = [];
  outcomes.forEach(
    (outcome, i) => needsF64(outcome, items[i]) && doubtful.push(i),
  );
  const again = await solve(
    doubtful.map((i) => items[i]),
    "f64",
  );
  doubtful.forEach((i, k) => (outcomes[i] = again[k]));
  return outcomes;
}
