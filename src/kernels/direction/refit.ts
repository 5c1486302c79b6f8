/** Bootstrap refits of the scaled von Mises-Fisher and Kent models: shaders/svmf/refit.wesl. */
import shader from "../../../shaders/svmf/refit.wesl";
import { fitChebyshev } from "../../numerics/chebyshev.js";
import { streamKey } from "../../numerics/random.js";
import { type Rows, transpose } from "../../numerics/row-matrices.js";
import { mean, range } from "../../numerics/summaries.js";
import { vmfConstant } from "../../numerics/vmf-constant.js";
import type { Run } from "../../runtime/run.js";
import { replicate } from "../bootstrap/replicate.js";
import { quadsIn } from "../packing.js";

/** A regression of directions. src/methods/direction/svmf/parameters.ts has its parameters. */
export interface SphereModel {
  /** In the frame of the fit, whose first axis is near their mean. */
  centred: Rows;
  /** For each of the link's coordinates, its columns: orthogonal, with mean square 1. */
  columns: Rows[];
  /** The log of the covariate v of equation (14), if there is one. */
  logV?: number[];
  /** The link of a fit without covariates, in place of the paper's. */
  stereographic: boolean;
  kent: boolean;
  a1: number;
  /** Of the Jacobian. */
  exponent: number;
}

export interface Refits {
  /**
   * "reframed" resamples pairs and finds each resample's own frame. The last two simulate
   * from a stereographic model, and fit jointly or by the paper's single pass.
   */
  scheme: "pairs" | "reframed" | "simulated" | "single-pass";
  replicates: number;
  theta: number[];
  /** R, with R R' the inverse information. */
  root: Rows;
}

const NODES = 24;
/** A lane holds some ten arrays of parameters. Long ones are too much for a GPU. */
const MOST_IN_F32 = 64;

/** Chebyshev series, in (kappa - p) / (kappa + p), of what is left of log c_p and of its slope. */
function constantSeries(p: number): number[] {
  const kappaAt = ([x]: number[]): number => (p * (1 + x)) / (1 - x);
  const rest = (kappa: number): number =>
    vmfConstant(p, kappa).log -
    vmfConstant(p, 0).log +
    ((p - 1) / 2) * Math.log1p(kappa / p);
  return [
    ...fitChebyshev((x) => rest(kappaAt(x)), NODES, 1),
    ...fitChebyshev((x) => vmfConstant(p, kappaAt(x)).slope, NODES, 1),
  ];
}

/** The parameters of the replicates that converged. */
export async function refitSphere(
  run: Run,
  model: SphereModel,
  { scheme, replicates, theta, root }: Refits,
): Promise<Rows> {
  const { centred, columns, logV } = model;
  const [size, p] = [theta.length, columns.length + 1];
  const firstTerms = range(p).map(
    (j) => `${columns.slice(0, j).flat().length}u`,
  );
  const isSimulated = scheme === "simulated" || scheme === "single-pass";
  const zeros = centred.map(() => 0);
  const padding = Array<number>(4 * quadsIn(size) - size).fill(0);
  const found: Rows = [];
  await replicate(
    run,
    [
      {
        key: streamKey(run.seed, "sphere bootstrap"),
        columns: [...transpose(centred), logV ?? zeros, ...columns.flat()],
        response: zeros,
        start: [
          model.a1,
          model.exponent,
          ...constantSeries(p),
          ...theta,
          ...root.flatMap((row) => [...row, ...padding]),
        ],
      },
    ],
    // The rounding of a sum over many rows, or of tiny residuals, would hide the last steps.
    {
      scheme: { kind: "cases" },
      replicates,
      precision:
        size > MOST_IN_F32
          ? "f64"
          : isDelicate(model, theta)
            ? run.finePrecision
            : run.precision,
    },
    {
      program: {
        shader,
        constants: {
          N: `${size}u`,
          P: `${p}u`,
          NODES: `${NODES}u`,
          TERMS: firstTerms[p - 1],
          FIRST_TERMS: `array<u32, ${p}>(${firstTerms.join()})`,
        },
        conditions: {
          KENT: model.kent,
          VARYING: Boolean(logV),
          REFRAME: scheme === "reframed",
          SIMULATED: isSimulated,
          SINGLE_PASS: scheme === "single-pass",
          SPHERE: p === 3,
        },
        lanes: centred.length < 256 ? 16 : 64,
      },
      width: size + 1,
      spareQuads: () => p * quadsIn(centred.length) + size * quadsIn(size),
      cost: () => 20 * centred.length * (85 * p + 6 * size),
      collect(_, number, numbers, at) {
        if (numbers[at + size] === 1)
          found[number] = [...numbers.subarray(at, at + size)];
      },
    },
  );
  return found.filter(Boolean);
}

/** Whether rows x concentration is so large that f32's rounding nears a hundredth of a standard error. */
function isDelicate(
  { centred, columns, a1 }: SphereModel,
  theta: number[],
): boolean {
  const logRoots = theta.slice(columns.flat().length).slice(0, columns.length);
  const kappa = Math.exp(2 * mean(logRoots));
  return centred.length > 2e4 || centred.length * kappa * a1 ** 2 > 1e7;
}
