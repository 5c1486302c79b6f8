/** NUTS and ChEES on a traced density: shaders/mcmc/hamiltonian.wesl. */
import chees from "../../../shaders/mcmc/chees.wesl";
import evaluator from "../../../shaders/mcmc/evaluate.wesl";
import nuts from "../../../shaders/mcmc/nuts.wesl";
import tape from "../../../shaders/mcmc/tape.wesl";
import type { Precision, Program, Shader } from "../../runtime/job.js";
import type { Run } from "../../runtime/run.js";
import type { Density } from "../../trace/density/density.js";
import { realLiteral } from "../../trace/wgsl.js";
import { runChains, type Schedule } from "./chains.js";

export interface Tuning {
  sampler: "nuts" | "chees";
  targetAcceptance: number;
  /** A trajectory has at most 2^maxDepth steps. */
  maxDepth: number;
}

export interface Posterior {
  id: string | number;
  /** From `density.pack`. */
  data: Float64Array;
  /** A point of `density.dimension` coordinates. */
  start(chain: number): ArrayLike<number>;
}

export interface HamiltonianChain {
  /** "restarted" if the density was not finite at the start that it was given. */
  status: "ok" | "restarted" | "no-start";
  stepSize: number;
  /** Iterations after warm-up that diverged, and that reached the longest trajectory. */
  divergences: number;
  saturated: number;
  logDensity: Float64Array;
  acceptance: Float64Array;
  steps: Float64Array;
  divergent: Float64Array;
  /** For each of `density.names` that is not tracked. */
  draws: Float64Array[];
  /** For each that is, its mean and its sum of squares about that. */
  mean: Float64Array;
  squares: Float64Array;
}

const [STATUS, LOG_DENSITY, DIVERGENCES, SATURATED, STEP] = [0, 1, 2, 3, 4];
const POSITION = 20;
const STATUSES = ["no-start", "ok", "restarted", "no-start"] as const;
const TYPICAL_STEPS = 32;
/** Beyond it, the f32 rounding of a log density nears 0.01. */
const LARGEST_IN_F32 = 5e4;

function programFor(
  shader: Shader,
  { code, recipe, sources, dimension, values, cost }: Density,
  constants: Record<string, string> = {},
): Program {
  return {
    shader: {
      ...shader,
      imports: () => [...shader.imports(), tape, ...sources],
    },
    constants: {
      DIMENSION: `${dimension}u`,
      VALUES: `${values}u`,
      ...constants,
    },
    generated: { density: code },
    recipes: { density: { writer: "density", args: [recipe] } },
    // No more lanes than a small model can keep busy.
    lanes: cost < 5e3 ? 4 : cost < 5e4 ? 32 : cost < 5e6 ? 64 : 256,
  };
}

/** Of the last `tracked` names, only moments are kept. */
export async function runHamiltonian(
  run: Run,
  density: Density,
  posteriors: Posterior[],
  settings: Schedule & Tuning,
  tracked = 0,
  precision: Precision = run.precision,
): Promise<HamiltonianChain[][]> {
  const { dimension, values } = density;
  const { sampler, maxDepth, targetAcceptance } = settings;
  const program = programFor(sampler === "nuts" ? nuts : chees, density, {
    DEPTH: `${maxDepth}u`,
    TARGET: realLiteral(targetAcceptance),
  });
  const targets = posteriors.map(({ id, data, start }) => ({
    id,
    data,
    start(chain: number) {
      const state = new Float64Array(POSITION + 7 * dimension);
      state.set(start(chain), POSITION);
      return state;
    },
    stored: 4 + density.names.length - tracked,
    tracked,
    workSize: 2 * values + (9 + 3 * maxDepth) * dimension,
    cost: TYPICAL_STEPS * (density.cost + 40 * dimension + 1000),
  }));
  const results = await runChains(
    run,
    {
      program,
      begin: "begin",
      tune: sampler === "chees" ? "tune" : undefined,
      needsF64: (state) => Math.abs(state[LOG_DENSITY]) > LARGEST_IN_F32,
    },
    targets,
    settings,
    precision,
  );
  return results.map((chains) =>
    chains.map(({ state, draws, mean, squares }) => ({
      status: STATUSES[state[STATUS]],
      stepSize: state[STEP],
      divergences: state[DIVERGENCES],
      saturated: state[SATURATED],
      logDensity: draws[0],
      acceptance: draws[1],
      steps: draws[2],
      divergent: draws[3],
      draws: draws.slice(4),
      mean,
      squares,
    })),
  );
}

export interface Evaluation {
  /** With the Jacobians; -Infinity where it is not finite. */
  logDensity: number;
  /** For each of `density.names`. */
  values: Float64Array;
  gradient: Float64Array;
}

/** The density and its gradient at unconstrained points. */
export async function evaluateDensity(
  run: Run,
  density: Density,
  data: Float64Array,
  points: ArrayLike<number>[],
  precision: Precision = "f64",
): Promise<Evaluation[]> {
  const { names, dimension, cost } = density;
  const target = {
    id: "",
    data,
    start: (point: number) => points[point],
    // The mean of one draw is that draw, and needs no array of its own.
    stored: 0,
    tracked: 1 + names.length + dimension,
    workSize: 2 * density.values,
    cost,
  };
  const schedule = { chains: points.length, warmup: 0, draws: 1, thin: 1 };
  const sampler = { program: programFor(evaluator, density) };
  const [results] = await run.quietly(() =>
    runChains(run, sampler, [target], schedule, precision),
  );
  return results.map(({ mean }) => ({
    logDensity: Math.abs(mean[0]) < 1e30 ? mean[0] : -Infinity,
    values: mean.subarray(1, 1 + names.length),
    gradient: mean.subarray(1 + names.length),
  }));
}
