/** NUTS for models with frames, whose raw draws mean nothing until their signs are aligned. */
import { InputError } from "../../../data/errors.js";
import { checkLevel } from "../../../data/options.js";
import type { Schedule } from "../../../kernels/mcmc/chains.js";
import { runHamiltonian } from "../../../kernels/mcmc/hamiltonian.js";
import { Random, streamKey } from "../../../numerics/random.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { dot, range } from "../../../numerics/summaries.js";
import type { Run, RunOptions } from "../../../runtime/run.js";
import {
  type DensityModel,
  traceDensity,
} from "../../../trace/density/density.js";
import type { DataSet } from "../../../trace/density/graph.js";
import { vector } from "../../../trace/density/vector.js";
import type { Term } from "../../../trace/term.js";
import {
  type ChainOptions,
  scheduleFrom,
  tuningFrom,
  type TuningOptions,
} from "../../mcmc/options.js";
import {
  diagnose,
  pointFrom,
  type SamplerDiagnostics,
  type Start,
} from "../../mcmc/posterior.js";
import type { Draws, ParameterSummary } from "../../mcmc/summary.js";

export interface NutsOptions extends RunOptions, ChainOptions, TuningOptions {}

export interface Sampled {
  parameters: ParameterSummary[];
  draws: Draws;
  diagnostics: SamplerDiagnostics;
  level: number;
}

export interface FrameChain {
  logDensity: Float64Array;
  /** Of each tracked quantity, its mean and its sum of squares about that. */
  mean: Float64Array;
  squares: Float64Array;
  /** The draws of each element of a parameter or a derived quantity. */
  columns(name: string): Float64Array[];
  /** One draw of all of them. */
  at(name: string, draw: number): number[];
}

export interface FrameChains {
  chains: FrameChain[];
  count: number;
  level: number;
  diagnostics: SamplerDiagnostics;
  warnings: string[];
}

/** Terms of this size round by 0.01 in f32. */
const LARGEST_IN_F32 = 1e5;

interface Extras {
  tracked?: number;
  /** The size of terms that cancel in the log density. */
  cancelling?: number;
}

/**
 * Each chain begins near `start`. Of the last `tracked` quantities only moments are
 * kept. Warnings are left to the caller.
 */
export async function runNuts(
  run: Run,
  model: DensityModel,
  data: DataSet,
  start: (chain: number) => Start,
  options: NutsOptions,
  { tracked = 0, cancelling = 0, ...defaults }: Partial<Schedule> & Extras = {},
): Promise<FrameChains> {
  const settings = {
    ...tuningFrom({ ...options, sampler: "nuts" }),
    ...scheduleFrom(options, defaults),
  };
  const level = checkLevel(options.level);
  const density = traceDensity(model, data);
  const jittered = (chain: number): Float64Array => {
    const random = new Random(streamKey(run.seed, "start"), chain);
    const point = pointFrom(density, start(chain));
    for (const at of Object.values(density.coordinates).flat())
      point[at] += random.normal(0, 0.05);
    return point;
  };
  const [found] = await runHamiltonian(
    run,
    density,
    [{ id: "frames", data: density.pack(data), start: jittered }],
    settings,
    tracked,
    cancelling < LARGEST_IN_F32 ? run.precision : run.finePrecision,
  );
  if (found.some(({ status }) => status === "no-start"))
    throw new InputError(
      "The posterior is not finite at any start. Check the scale of the data, or use precision f64.",
    );
  const places = new Map<string, number[]>();
  density.names.slice(0, density.names.length - tracked).forEach((name, j) => {
    const [stem] = name.split("[");
    if (!places.has(stem)) places.set(stem, []);
    places.get(stem)!.push(j);
  });
  const chains = found.map(({ draws, logDensity, mean, squares }) => ({
    logDensity,
    mean,
    squares,
    columns: (name: string) => places.get(name)!.map((j) => draws[j]),
    at: (name: string, draw: number) =>
      places.get(name)!.map((j) => draws[j][draw]),
  }));
  return { chains, count: settings.draws, level, ...diagnose(found, settings) };
}

export function split(values: number[], length: number): Rows {
  return range(values.length / length).map((j) =>
    values.slice(j * length, (j + 1) * length),
  );
}

/** The column, or its negative if that is nearer to the anchor. */
export function alignedTo(column: number[], anchor: number[]): number[] {
  return dot(column, anchor) < 0 ? column.map((x) => -x) : column;
}

export function angleBetween(a: number[], b: number[]): number {
  return Math.acos(Math.min(1, Math.abs(dot(a, b))));
}

/** Falling positive values from their gaps, the last being the gap to 0. */
export function fromGaps(gaps: Term): Term {
  return vector.sum(gaps).sub(vector.cumulativeSum(gaps)).add(gaps);
}

export function gapsOf(values: number[], least: number): number[] {
  return values.map((x, j) => Math.max(x - (values[j + 1] ?? 0), least));
}
