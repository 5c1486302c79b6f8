/** The Gibbs samplers and the filter of shaders/stiefel. Frames go column after column. */
import filter from "../../../shaders/stiefel/filter.wesl";
import langevin from "../../../shaders/stiefel/langevin.wesl";
import law from "../../../shaders/stiefel/law.wesl";
import smoother from "../../../shaders/stiefel/smoother.wesl";
import spikes from "../../../shaders/stiefel/spikes.wesl";
import { sum } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { carefulPrecision } from "../dense/product.js";
import type { Schedule, Target } from "../mcmc/chains.js";
import { runGibbs } from "../mcmc/gibbs.js";

const SHADERS = { filter, langevin, law, spikes, smoother };

/** Rough operations for one scan of an n x r frame. */
export function scanCost(n: number, r: number): number {
  return (n * Math.min(n, 12) + r * r) * (500 + 10 * r * r);
}

/**
 * For each target, chain and stored column, its draws. A state is the stored
 * columns, followed by counts of the searches that ran out; each further lane gets one here.
 * `together` is how many pairs of rows, or times, a sweep can draw at once.
 */
export async function runFrameChains(
  run: Run,
  kind: keyof typeof SHADERS,
  targets: Target[],
  schedule: Schedule,
  together = 1,
): Promise<Float64Array[][][]> {
  const lanes = together < 4 ? 1 : together < 24 ? 16 : 64;
  const { chains, warmup, draws, thin } = schedule;
  const cost =
    sum(targets.map((each) => each.cost)) * chains * (warmup + draws * thin);
  const results = await runGibbs(
    run,
    { shader: SHADERS[kind], lanes },
    targets.map((target) => ({
      ...target,
      start: (chain) => [
        ...Array.from(target.start(chain)),
        ...Array<number>(lanes - 1).fill(0),
      ],
    })),
    schedule,
    carefulPrecision(run, cost),
  );
  const failures = sum(
    results.flatMap((all, t) =>
      all.map(({ state }) => sum(state.subarray(targets[t].stored))),
    ),
  );
  if (failures > 0)
    run.warn(
      `${failures} searches of the sampler ran out of tries, so the draws may be biased. Use precision f64.`,
    );
  return results.map((all) => all.map((chain) => chain.draws));
}
