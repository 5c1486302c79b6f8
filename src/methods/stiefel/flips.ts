/** NUTS cannot change a column's sign. So the signs are summed out, and then drawn exactly. */
import { InputError } from "../../data/errors.js";
import { Random, streamKey } from "../../numerics/random.js";
import { matrixOf } from "../../numerics/row-matrices.js";
import { indexOfLeast, range } from "../../numerics/summaries.js";
import { Run } from "../../runtime/run.js";
import {
  type DensityModel,
  elementNames,
} from "../../trace/density/density.js";
import type { DataValue } from "../../trace/density/graph.js";
import { vector } from "../../trace/density/vector.js";
import type { Term } from "../../trace/term.js";
import {
  type SampleOptions,
  samplePosteriors,
  type SampleResult,
} from "../mcmc/sample.js";
import {
  convergenceWarnings,
  describeDraws,
  type Draws,
} from "../mcmc/summary.js";
import { checkRank } from "./geometry.js";

export interface FlipOptions extends SampleOptions {
  /** The name of the parameter that is a frame. */
  frame: string;
  /** The columns whose signs may change, from 1; at most five. Default: the last. */
  columns?: number[];
}

const logAdd = (a: Term, b: Term): Term => b.add(a.sub(b).softplus());

/** As `sample`, but crossing between column signs, and so between both determinants. */
export async function sampleWithFlips<
  Parameter extends string,
  Name extends string,
>(
  given: DensityModel<Parameter, Name>,
  data: Record<Name, DataValue>,
  options: FlipOptions,
): Promise<SampleResult> {
  const run = new Run(options);
  const [model, frame] = [given as DensityModel, options?.frame];
  const shape = model.parameters?.[frame]?.shape;
  if (shape?.length !== 2)
    throw new InputError(
      `Option frame must name a frameParameter of the model, not ${frame}.`,
    );
  const [n, p] = shape;
  const columns = [...new Set(options.columns ?? [p])];
  checkRank("columns' count", columns.length, 5, "each doubles the work");
  for (const j of columns) checkRank("columns", j, p, "the frame's columns");
  const patterns = range(2 ** columns.length).map((bits) =>
    matrixOf(n, p, (_, j) =>
      columns.some((column, k) => column === j + 1 && (bits >> k) & 1) ? -1 : 1,
    ).flat(),
  );
  const flipped = (all: Record<string, Term>): Record<string, Term>[] =>
    patterns.map((signs) => ({
      ...all,
      [frame]: all[frame].mul(vector.of(signs)),
    }));

  let logs: Term[];
  const summed: DensityModel = {
    parameters: model.parameters,
    logDensity(all, values) {
      logs = flipped(all).map((each) =>
        [model.logDensity(each, values)]
          .flat()
          .map(vector.sum)
          .reduce((a, b) => a.add(b)),
      );
      return logs.reduce(logAdd);
    },
    // Each pattern's own quantities go under "pattern:name".
    derived: (all, values) =>
      Object.fromEntries(
        flipped(all).flatMap((each, k) =>
          Object.entries({
            ...model.derived?.(each, values),
            lp__: logs[k],
          }).map(([name, x]) => [`${k}:${name}`, x]),
        ),
      ),
  };
  const [fit] = await samplePosteriors(run, summed, [data], options);
  if (fit.status === "failed") {
    fit.warnings.forEach((warning) => run.warn(warning));
    return run.finish(fit);
  }

  const { lp__, divergent__, ...found } = fit.draws;
  const chosen = lp__.map((chain, c) => {
    const random = new Random(streamKey(run.seed, "flips"), c);
    // The pattern with the largest log density plus Gumbel noise is a draw.
    return chain.map((_, i) =>
      indexOfLeast(
        patterns.map(
          (_, k) =>
            Math.log(-Math.log(random.uniform())) - found[`${k}:lp__`][c][i],
        ),
      ),
    );
  });
  const picked = (
    value: (k: number, c: number, i: number) => number,
  ): Float64Array[] =>
    chosen.map((chain, c) => chain.map((k, i) => value(k, c, i)));
  const draws: Draws = {};
  for (const name of Object.keys(found)) {
    if (!/^\d+:/.test(name)) draws[name] = found[name];
    else if (name.startsWith("0:") && name !== "0:lp__")
      draws[name.slice(2)] = picked(
        (k, c, i) => found[`${k}${name.slice(1)}`][c][i],
      );
  }
  elementNames(frame, shape).forEach((name, at) => {
    draws[name] = picked((k, c, i) => patterns[k][at] * found[name][c][i]);
  });
  const circular = Object.entries(model.parameters).flatMap(([name, type]) =>
    type.circular ? elementNames(name, type.shape) : [],
  );
  // R-hat is judged again: before the signs are drawn, it means nothing.
  const stale = new Set(convergenceWarnings(fit.parameters));
  for (const warning of fit.warnings)
    if (!stale.has(warning)) run.warn(warning);
  const parameters = describeDraws(run, draws, {
    level: options.level,
    circular,
  });
  return run.finish({
    ...fit,
    parameters,
    draws: { ...draws, lp__, divergent__ },
  });
}
