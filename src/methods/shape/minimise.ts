/** BFGS searches that advance together, so that a kernel evaluates them in one batch. */
import {
  type BfgsOptions,
  bfgsSteps,
  type Evaluation,
  type Minimum,
} from "../../numerics/bfgs.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";

export async function minimiseAll(
  run: Run,
  starts: number[][],
  evaluate: (points: number[][], searches: number[]) => Promise<Evaluation[]>,
  options: BfgsOptions,
): Promise<Minimum[]> {
  const coarse = run.finePrecision === "f32" && {
    tolerance: 1e-6,
    noise: 1e-6,
  };
  const searches = starts.map((x) =>
    bfgsSteps(x, { noise: 1e-12, ...options, ...coarse }),
  );
  const states = searches.map((search) => search.next());
  for (;;) {
    const active = range(starts.length).filter((i) => !states[i].done);
    if (active.length === 0) return states.map(({ value }) => value as Minimum);
    const points = active.map((i) => states[i].value as number[]);
    const found = await run.quietly(() => evaluate(points, active));
    active.forEach((i, a) => (states[i] = searches[i].next(found[a])));
  }
}
