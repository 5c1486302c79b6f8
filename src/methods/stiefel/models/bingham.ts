/** Inference for the Bingham and generalised Bingham laws (Meng, 2021, Algorithms 2 and 3). */
import { InputError } from "../../../data/errors.js";
import type { MatricesInput } from "../../../data/matrices.js";
import { principalAxes } from "../../../kernels/dense/axes.js";
import { spread } from "../../../kernels/stiefel/primitives.js";
import { type Rows, transpose } from "../../../numerics/row-matrices.js";
import { range } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import { describeDraws } from "../../mcmc/summary.js";
import { compressed } from "../axes.js";
import { checkConstant } from "../constants.js";
import { orthonormalised, toFrames } from "../geometry.js";
import { polarColumns } from "../parameter.js";
import { bandsOf, derivedDraws, type MatrixBands, only } from "../summaries.js";
import { binghamPlan, type Plan } from "./bingham-plan.js";
import {
  concentrationNames,
  concentrationsAt,
  concentrationStart,
  concentrationTerms,
  concentrationTypes,
  warnIfDiffuse,
} from "./concentrations.js";
import {
  alignedTo,
  type NutsOptions,
  runNuts,
  type Sampled,
  split,
} from "./nuts.js";

export interface BinghamOptions extends NutsOptions {
  /** etr(B X'V A V'X) in place of etr(X'V Lambda V'X). Default: only for square frames. */
  generalised?: boolean;
  /** Bingham eigenvalues that are not 0, at most 4. Default: the columns (for axes, the rows less 1), up to 3. */
  components?: number;
  /** Of the Bingham law. Default "series"; "laplace" is far off for few columns. */
  constant?: "series" | "laplace";
}

export interface BinghamFit extends Sampled, Result {
  model: "bingham" | "generalised";
  /** V. Signs follow the sample's axes. Of square frames, it leaves out the last axis. */
  axes: MatrixBands;
  /** The Bingham eigenvalues of greatest likelihood. */
  mle?: number[];
}

async function generalisedPlan(run: Run, frames: Rows[]): Promise<Plan> {
  const [count, p, r] = [frames.length, frames[0].length, frames[0][0].length];
  const blocks: Rows[] = [];
  const leading: Rows = [];
  let missed = 0;
  for (const j of range(r)) {
    const columns = frames.map((frame) => frame.map((row) => row[j]));
    const axes = await principalAxes(run, columns);
    blocks.push(await compressed(run, columns));
    leading.push(axes.axis(0)!);
    if (j === 0) missed = 1 - axes.values[0] / count;
  }
  const anchors = transpose(orthonormalised(transpose(leading)));
  const { length } = blocks[0];
  const items = range(r * r).map((k): [number, number, number] => [
    Math.floor(k / r),
    (k % r) * length,
    ((k % r) + 1) * length,
  ]);
  // A rough estimate of w. A prior mean far below it would shrink the answer.
  const rough = (p - 1) / (2 * Math.max(missed, 1e-9));
  const priorMean = Math.max(100 * p, rough);
  return {
    model: {
      parameters: { v: polarColumns(p, r), ...concentrationTypes(r) },
      logDensity: (all, { rows }) =>
        concentrationTerms(
          all,
          spread(all.v, rows, p, items),
          p,
          r,
          count,
          priorMean,
        ),
    },
    data: { rows: blocks.flat() },
    start: {
      v: anchors.flat(),
      ...concentrationStart(rough, r),
    },
    anchors,
    names: concentrationNames(r),
    values: (at) => concentrationsAt(at, r),
    lift: (column) => column,
    concentration: rough,
  };
}

export async function fitBingham(
  input: MatricesInput,
  options: BinghamOptions = {},
): Promise<BinghamFit> {
  const run = new Run(options);
  const given = toFrames(input).values;
  const [p, columns] = [given[0].length, given[0][0].length];
  const { generalised = columns === p } = options;
  const method = checkConstant(options.constant);
  if (columns === p && (!generalised || p === 1))
    throw new InputError(
      `The frames are ${p} by ${p}, and the Bingham law of square frames is uniform. They need the generalised model, and at least 2 rows.`,
    );
  if (generalised && (options.components ?? options.constant) !== undefined)
    throw new InputError(
      "Options components and constant are for the Bingham law, not the generalised one.",
    );
  if (method === "laplace")
    run.warn(
      "The normalising constant is the Laplace approximation, which is far off for few columns.",
    );
  // Square frames have a_p = b_p = 0, so their last column drops out.
  const r = Math.min(columns, p - 1);
  const frames = given.map((frame) => frame.map((row) => row.slice(0, r)));
  const plan = await (generalised
    ? generalisedPlan(run, frames)
    : binghamPlan(run, frames, options.components, method));
  const tuned = {
    ...options,
    targetAcceptance: options.targetAcceptance ?? 0.9,
  };
  const { chains, count, level, diagnostics, warnings } = await runNuts(
    run,
    plan.model,
    plan.data,
    () => plan.start,
    tuned,
    { warmup: 500, cancelling: frames.length * plan.concentration },
  );
  warnings.forEach((warning) => run.warn(warning));
  const k = plan.anchors.length;
  const draws = derivedDraws(
    [...plan.names, ...elementNames("v", [p, k])],
    chains,
    count,
    (chain, i) => [
      ...plan.values((name) => chain.at(name, i)),
      ...transpose(
        split(chain.at("v", i), p).map((column, j) =>
          alignedTo(plan.lift(column), plan.anchors[j]),
        ),
      ).flat(),
    ],
  );
  const parameters = describeDraws(run, only(draws, plan.names), { level });
  if (generalised) warnIfDiffuse(run, parameters, p, r);
  const axes = bandsOf(p, k, level, (i, j) => draws[`v[${i + 1},${j + 1}]`]);
  return run.finish({
    model: generalised ? ("generalised" as const) : ("bingham" as const),
    parameters,
    axes,
    mle: plan.mle,
    draws,
    diagnostics,
    level,
  });
}
