/** Simulated rows with spiked covariances. */
import { checkChoice, checkInteger } from "../../data/options.js";
import { Random, streamKey } from "../../numerics/random.js";
import { matrixOf, product, type Rows } from "../../numerics/row-matrices.js";
import { dot, range } from "../../numerics/summaries.js";
import { Run, type RunOptions } from "../../runtime/run.js";
import { chainsOfFrames } from "./bingham-draws.js";
import { uniformFrame } from "./draws.js";
import { checkPositives, checkRank, orthonormalised } from "./geometry.js";
import { frameFromAngles, planesOf } from "./givens.js";

export const SPIKED_DESIGNS = [
  "pca",
  "sparse",
  "shared",
  "identical",
  "unrelated",
  "dynamic",
] as const;

export interface SpikedSimulationOptions extends RunOptions {
  /** "shared", "identical" and "unrelated" are groups; "dynamic" has periods. */
  design?: (typeof SPIKED_DESIGNS)[number];
  /** Default 10. */
  variables?: number;
  /** In each group or period. Default 50. */
  count?: number;
  /** Default 5. */
  groupCount?: number;
  /** For "dynamic": the periods. Default 5. */
  times?: number;
  /** Default 25 and 9, over a noise variance of 1. */
  spikes?: number[];
  /** For "dynamic": the diagonal of A = B. Default 30, 15, ... */
  concentration?: number[];
}

export interface SpikedData {
  rows: Rows;
  /** Each row's group or period. */
  groups: string[];
  /** Of each group or period. */
  truth: { frame: Rows; spikes: number[] }[];
}

/** Each step is a generalised Bingham draw in a basis that starts with the frame before. */
async function driftingFrames(
  run: Run,
  random: Random,
  first: Rows,
  count: number,
  given?: number[],
): Promise<Rows[]> {
  const [p, r] = [first.length, first[0].length];
  const d = checkPositives(
    "concentration",
    given ?? range(r).map((j) => 30 / (j + 1)),
    r,
  );
  const diagonal = (size: number): Rows =>
    matrixOf(size, size, (i, j) => (i === j ? (d[j] ?? 0) : 0));
  const [steps] = await chainsOfFrames(
    run,
    { a: diagonal(p), b: diagonal(r) },
    { chains: 1, draws: count, thin: 50 },
  );
  const frames = [first];
  for (const step of steps.slice(1)) {
    const before = frames.at(-1)!;
    frames.push(
      product(
        orthonormalised(
          matrixOf(p, p, (i, j) => (j < r ? before[i][j] : random.normal())),
        ),
        step,
      ),
    );
  }
  return frames;
}

export async function simulateSpiked(
  options: SpikedSimulationOptions = {},
): Promise<SpikedData> {
  const run = new Run(options);
  const random = new Random(streamKey(run.seed, "simulate rows"));
  const design = checkChoice("design", options.design, SPIKED_DESIGNS);
  const p = checkInteger("variables", options.variables ?? 10, { min: 2 });
  const count = checkInteger("count", options.count ?? 50, { min: 1 });
  const { spikes = [25, 9] } = options;
  const r = checkRank(
    "spikes' count",
    checkPositives("spikes", spikes, spikes.length).length,
    p - 1,
    "fewer than the variables",
  );
  const size = design === "dynamic" ? "times" : "groupCount";
  const groups =
    design === "pca" || design === "sparse"
      ? 1
      : checkInteger(size, options[size] ?? 5, { min: 1 });
  // A sparse frame has four in five of its Givens angles at zero.
  const first =
    design === "sparse"
      ? frameFromAngles(
          planesOf(p, r).map(() =>
            random.uniform() < 0.8 ? 0 : random.uniform(-0.7, 0.7),
          ),
          p,
          r,
        )
      : uniformFrame(random, p, r);
  const frames =
    design === "dynamic"
      ? await driftingFrames(run, random, first, groups, options.concentration)
      : range(groups).map(() =>
          design === "unrelated"
            ? uniformFrame(random, p, r)
            : design === "shared"
              ? product(first, uniformFrame(random, r, r))
              : first,
        );
  // In the dynamic design the log eigenvalues follow an AR(1).
  let shifts = spikes.map(() => 0);
  const truth = frames.map((frame) => {
    if (design === "dynamic")
      shifts = shifts.map((x) => random.normal(0.7 * x, 0.15));
    return { frame, spikes: spikes.map((x, j) => x * Math.exp(shifts[j])) };
  });
  const rows = truth.flatMap((each) =>
    range(count).map(() => {
      const scores = each.spikes.map((x) => random.normal(0, Math.sqrt(x)));
      return each.frame.map((loadings) => random.normal(dot(loadings, scores)));
    }),
  );
  return {
    rows,
    groups: rows.map((_, i) => `${Math.floor(i / count) + 1}`),
    truth,
  };
}
