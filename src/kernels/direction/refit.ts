/** Bootstrap refits of the scaled von Mises-Fisher and Kent models: shaders/svmf/refit.wesl. */
import shader from "../../../shaders/svmf/refit.wesl";
import { streamKey } from "../../numerics/random.js";
import { type Rows, transpose } from "../../numerics/row-matrices.js";
import type { Run } from "../../runtime/run.js";
import { replicate } from "../bootstrap/replicate.js";
import { quadsIn } from "../packing.js";

/** A regression on the sphere. */
export interface SphereModel {
  /** In the frame of the fit, whose first axis is near their mean. */
  centred: Rows;
  /** For each of the link's two coordinates, its columns: orthogonal, with mean square 1. */
  columns: Rows[];
  /** The log of the covariate v of equation (14), if there is one. */
  logV?: number[];
  kent: boolean;
  a1: number;
  /** Of the Jacobian. */
  exponent: number;
}

export interface Refits {
  /** "reframed" resamples pairs and finds each resample's own frame. "simulated" takes no covariates. */
  scheme: "pairs" | "reframed" | "simulated";
  replicates: number;
  theta: number[];
  /** R, with R R' the inverse information. */
  root: Rows;
}

/** The parameters of the replicates that converged. */
export async function refitSphere(
  run: Run,
  model: SphereModel,
  { scheme, replicates, theta, root }: Refits,
): Promise<Rows> {
  const { centred, columns, logV } = model;
  const size = theta.length;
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
          ...theta,
          ...root.flatMap((row) => [...row, ...padding]),
        ],
      },
    ],
    // The rounding of a sum over many rows, or of tiny residuals, would hide the last steps.
    {
      scheme: { kind: "cases" },
      replicates,
      precision: isDelicate(model, theta) ? run.finePrecision : run.precision,
    },
    {
      program: {
        shader,
        constants: {
          N: `${size}u`,
          TERMS1: `${columns[0].length}u`,
          TERMS2: `${columns[1].length}u`,
        },
        conditions: {
          KENT: model.kent,
          VARYING: Boolean(logV),
          REFRAME: scheme === "reframed",
          SIMULATED: scheme === "simulated",
        },
        lanes: centred.length < 256 ? 16 : 64,
      },
      width: size + 1,
      spareQuads: () => 3 * quadsIn(centred.length) + size * quadsIn(size),
      cost: () => 20 * centred.length * (250 + 4 * size),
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
  const kappa = Math.exp(-theta[columns.flat().length + 2]);
  return centred.length > 2e4 || centred.length * kappa * a1 ** 2 > 1e7;
}
