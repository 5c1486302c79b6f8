/** Filtering and smoothing of a latent frame (Yang and Bauwens, 2018). */
import { counted, InputError } from "../../../data/errors.js";
import { checkFormatVersion } from "../../../data/format-version.js";
import { checkLevel } from "../../../data/options.js";
import { groupRows } from "../../../data/table.js";
import { runFrameChains } from "../../../kernels/stiefel/chains.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { range, sum } from "../../../numerics/summaries.js";
import { type Result, Run, type RunOptions } from "../../../runtime/run.js";
import { type ChainOptions, scheduleFrom } from "../../mcmc/options.js";
import type { ParameterSummary } from "../../mcmc/summary.js";
import { byColumns, matrixAt, plus, timesDiagonal } from "../geometry.js";
import type { MatrixBands } from "../summaries.js";
import {
  checkModel,
  checkSeries,
  evidenceOf,
  type FrameSeries,
  meanOf,
  type StateSpaceModel,
} from "./model.js";
import { plugIn } from "./plug-in.js";
import { smoothSeries } from "./smoother.js";

export interface FrameFilterOptions
  extends RunOptions, ChainOptions, Partial<StateSpaceModel> {
  /** Without `fixed`, `start` and `omega`: the rank of the plug-in regression. Default 1. */
  rank?: number;
  /** Also draw whole paths, which gives calibrated intervals. */
  smooth?: boolean;
}

export interface FilterStep {
  mode: Rows;
  /** The filtering density is exp(tr(H X'J X) + tr(C'X)), and this is its exponent at the mode. */
  objective: number;
  h: Rows;
  j: Rows;
  c: Rows;
  /** Of y, from the times before. */
  forecast: number[];
  converged: boolean;
}

export interface FilteredSeries {
  id: string;
  steps: FilterStep[];
  objective: number;
  smoothed?: MatrixBands[];
  /** Of the smoother: frame[t,i,j]. */
  parameters?: ParameterSummary[];
}

export interface FilteredFrames extends StateSpaceModel, Result {
  /** The parameters came from a reduced-rank regression. */
  pluggedIn: boolean;
  level: number;
  series: FilteredSeries[];
}

function modelFor(
  run: Run,
  all: FrameSeries[],
  options: FrameFilterOptions,
): StateSpaceModel {
  checkFormatVersion("The model", options);
  const { model = 1, independent = false, fixed, start, omega, b } = options;
  const given = [fixed, start, omega].filter(Boolean).length;
  if (given === 1 || given === 2)
    throw new InputError(
      "Give all of the fixed factor, the start frame and Omega, or none of them.",
    );
  const parts = given
    ? { fixed: fixed!, start: start!, omega: omega!, b }
    : plugIn(all, options.rank ?? 1, model);
  if (!given)
    run.warn(
      "The fixed parameters are plug-in values from a reduced-rank regression, and their uncertainty is ignored.",
    );
  const { concentration = [100] } = options;
  if (!options.concentration)
    run.warn("The concentration is not estimated, and was taken as 100.");
  if (concentration.includes?.(0))
    run.warn("With a concentration of 0 the mode need not be unique.");
  const each =
    concentration.length === 1
      ? Array<number>(parts.start[0]?.length).fill(concentration[0])
      : concentration;
  return checkModel(
    { ...parts, model, independent, concentration: each },
    all[0],
  );
}

/** The data of shaders/stiefel/filter.wesl. */
function packSeries(
  { start, independent, concentration }: StateSpaceModel,
  evidence: ReturnType<typeof evidenceOf>,
): Float64Array {
  const [n, r] = [start.length, start[0].length];
  const packed = new Float64Array(
    4 + r + n * r + evidence.length * (n * n + r * r + n * r + 1),
  );
  let at = 0;
  const add = (values: number[]): void => {
    for (const value of values) packed[at++] = value;
  };
  add([
    n,
    r,
    evidence.length,
    Number(independent),
    ...concentration,
    ...byColumns(start),
  ]);
  for (const { j, h, c, largest } of evidence)
    [...j, ...h, byColumns(c), [largest]].forEach(add);
  return packed;
}

/** To go on with later rows of a Markov model, give the last mode as `start`. */
export async function filterFrames(
  input: FrameSeries | FrameSeries[],
  options: FrameFilterOptions = {},
): Promise<FilteredFrames> {
  const run = new Run(options);
  const all = [input].flat();
  if (!all[0]) throw new InputError("There is no series to filter.");
  for (const each of all) checkSeries(each, all[0]);
  const model = modelFor(run, all, options);
  const level = checkLevel(options.level);
  const schedule = scheduleFrom(options, { warmup: 500, thin: 5 });
  const { start, concentration, independent } = model;
  const [n, r] = [start.length, start[0].length];
  const size = n * r;
  const series = Array<FilteredSeries>(all.length);
  for (const members of groupRows(all.map(({ y }) => `${y.length}`)).values()) {
    const { length } = all[members[0]].y;
    const evidence = members.map((k) => evidenceOf(model, all[k]));
    const targets = members.map((k, m) => ({
      id: all[k].id ?? `${k + 1}`,
      data: packSeries(model, evidence[m]),
      start: () => [...byColumns(start), 0, 0],
      stored: size + 2,
      workSize: 9 * size + 2 * r * r,
      cost: 500 * size * (n + 10 * r),
    }));
    const found = await runFrameChains(run, "filter", targets, {
      chains: 1,
      warmup: 0,
      draws: length,
      thin: 1,
    });
    members.forEach((k, m) => {
      const [columns] = found[m];
      const modes = range(length).map((t) => matrixAt(columns, t, n, r));
      const steps = evidence[m].map(({ h, j, c }, t) => {
        const prior = t === 0 || independent ? start : modes[t - 1];
        return {
          mode: modes[t],
          objective: columns[size][t],
          h,
          j,
          c: plus(timesDiagonal(prior, concentration), c),
          forecast: meanOf(model, prior, all[k].x[t], all[k].z?.[t]),
          converged: columns[size + 1][t] < 100,
        };
      });
      series[k] = { id: targets[m].id, steps, objective: sum(columns[size]) };
    });
    if (!options.smooth) continue;

    await smoothSeries(
      run,
      targets,
      members.map((k) => series[k]),
      schedule,
      level,
    );
  }
  const stuck = sum(
    series.map(({ steps }) => steps.filter((step) => !step.converged).length),
  );
  if (stuck > 0)
    run.warn(
      `The mode had not converged at ${counted(stuck, "time")}. Centre and scale x, or use precision f64.`,
    );
  return run.finish({ ...model, pluggedIn: !options.fixed, level, series });
}
