/** Gibbs samplers: shaders/mcmc/gibbs.wesl around a family's own sweep. */
import frame from "../../../shaders/mcmc/gibbs.wesl";
import type { Precision, Program } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import { modulePath } from "../../trace/density/compile.js";
import { runChains, type Schedule, type Target } from "./chains.js";
import type { ChainResult } from "./storage.js";

/** Points the frame at the family's shader of this name. */
export function familyModule(name: string): string {
  const path = modulePath({ name });
  return `import package::mcmc::chain::Chain;
    fn sweepOnce(chain: Chain, lane: u32) { ${path}::sweep(chain, lane); }
    fn recordDraw(chain: Chain, lane: u32) { ${path}::record(chain, lane); }`;
}

/**
 * The family's shader has `fn sweep(chain: Chain, lane: u32)`, and
 * `fn record(chain: Chain, lane: u32)`, which calls `keep` for each column.
 */
export function runGibbs(
  run: Run,
  family: Program,
  targets: Target[],
  schedule: Schedule,
  precision: Precision = run.precision,
): Promise<ChainResult[][]> {
  const { name } = family.shader;
  const program: Program = {
    ...family,
    shader: { ...frame, imports: () => [...frame.imports(), family.shader] },
    generated: {
      ...family.generated,
      family: familyModule(name),
    },
    recipes: { ...family.recipes, family: { writer: "family", args: [name] } },
  };
  return runChains(run, { program }, targets, schedule, precision);
}
