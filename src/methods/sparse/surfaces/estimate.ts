/** Algorithm 1 of Masak, Rubin and Panaretos, for many weightings of the surfaces at once. */
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkNumber,
} from "../../../data/options.js";
import {
  addTranspose,
  type Gridded,
  poolerOf,
  type Shape,
  type Sums,
} from "../../../kernels/surfaces/pool.js";
import {
  type Bandwidths,
  type Kernel,
  KERNELS,
  smoothAll,
} from "../../../kernels/surfaces/smoother.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { mean, sum } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { checkBandwidth, smoothChosen } from "./bandwidths.js";
import { noiseOf, normaliseFactor, ridgeOf } from "./factors.js";
import { perAxis, rowsOf } from "./grid.js";
import type {
  BandwidthChoice,
  SeparableModel,
  SurfaceFitOptions,
} from "./types.js";

export interface Estimate extends SeparableModel {
  variance: Rows;
  isFloored: boolean;
  /** For each factor, the share of its diagonal that is lost at the `wider` bandwidths. */
  flattening: number[];
}

/** Refits count the surfaces in other ways, with one bandwidth for each choice of the fit. */
export interface Refits {
  counts: ArrayLike<number>[];
  bandwidths: Bandwidths[];
  wider?: Bandwidths[];
}

const FOLDS = 5;
/** The least noise variance, as a share of the total variance. */
const NOISE_FLOOR = 1e-3;

/** Values with mean 0, if centred, and mean square 1. */
function standardise(
  surfaces: Gridded[],
  center: boolean,
): { shift: number; scale: number; scaled: Gridded[] } {
  const points = sum(surfaces.map(({ values }) => values.length));
  const average = (term: (y: number) => number): number =>
    sum(
      surfaces.map(({ values }) =>
        values.reduce((total, y) => total + term(y), 0),
      ),
    ) / points;
  const shift = center ? average((y) => y) : 0;
  const scale = Math.sqrt(average((y) => (y - shift) ** 2));
  if (!(scale > 1e-12 * Math.abs(shift)))
    throw new InputError(
      "All values are equal, so there is no covariance to estimate.",
    );
  const scaled = surfaces.map((surface) => ({
    ...surface,
    values: surface.values.map((y) => (y - shift) / scale),
  }));
  return { shift, scale, scaled };
}

async function smoothEach(
  run: Run,
  size: Shape,
  sums: Sums[][],
  bandwidths: Bandwidths,
  kernel?: Kernel,
): Promise<Float64Array[]> {
  const problems = sums.map(([all]) => ({ ...all, bandwidths }));
  return (await smoothAll(run, size, problems, kernel)).map(({ fit }) => fit);
}

export async function estimate(
  run: Run,
  shape: Shape,
  surfaces: Gridded[],
  options: SurfaceFitOptions,
  refits?: Refits,
): Promise<{ estimates: Estimate[]; choices: BandwidthChoice[] }> {
  const steps = checkInteger("steps", options.steps ?? 2, { min: 1, max: 100 });
  const pairs = checkChoice("pairs", options.pairs, ["apart", "all"]);
  const meanKernel = checkChoice("meanKernel", options.meanKernel, KERNELS);
  const given = perAxis("bandwidth", options.bandwidth, checkBandwidth);
  const givenForMean =
    perAxis("meanBandwidth", options.meanBandwidth, checkBandwidth) ?? given;
  if (options.noiseVariance !== undefined)
    checkNumber("noiseVariance", options.noiseVariance, { above: 0 });
  if (surfaces.length < 3)
    throw new InputError(
      `A covariance needs at least 3 surfaces, not ${surfaces.length}. Check the id column.`,
    );
  const center = options.center ?? true;
  const { shift, scale, scaled } = standardise(surfaces, center);
  const counts = refits?.counts ?? [surfaces.map(() => 1)];
  const folds = refits ? 1 : Math.min(FOLDS, surfaces.length);
  const pool = poolerOf(run, shape, scaled, counts, folds);
  const choices: BandwidthChoice[] = [];
  let done = 0;

  async function smooth(
    sums: Sums[][],
    size: Shape,
    what: Pick<BandwidthChoice, "target" | "step">,
    fixed?: Bandwidths,
  ): Promise<Float64Array[]> {
    const kernel = what.target === "mean" ? meanKernel : undefined;
    if (refits)
      return smoothEach(run, size, sums, refits.bandwidths[done++], kernel);
    const { smoothed, choice } = await smoothChosen(
      run,
      size,
      sums[0],
      what,
      fixed,
      kernel,
    );
    choices.push(choice);
    return [smoothed.fit];
  }

  const zeros = counts.map(() => new Float64Array(shape[0] * shape[1]));
  const means = center
    ? await smooth(
        await pool({ power: 1, means: zeros }),
        shape,
        { target: "mean", step: null },
        givenForMean,
      )
    : zeros;

  const flattening = counts.map(() => [0, 0]);

  async function update(
    axis: 0 | 1,
    step: number,
    fixed: Float64Array[],
  ): Promise<Float64Array[]> {
    const side = shape[axis];
    const isDropped = (i: number): boolean =>
      pairs === "apart" && i % (shape[1 - axis] + 1) === 0;
    const factors = fixed.map((factor) =>
      factor.map((x, i) => (isDropped(i) ? 0 : x)),
    );
    const sums = await pool({ power: 0, axis, means, factors });
    const wider = step === steps ? refits?.wider?.[done] : undefined;
    const fits = await smooth(
      sums,
      [side, side],
      { target: axis ? "covarianceS" : "covarianceT", step },
      given && [given[axis], given[axis]],
    );
    if (wider)
      (await smoothEach(run, [side, side], sums, wider)).forEach(
        (wide, model) => {
          flattening[model][axis] =
            1 - ridgeOf(wide, side) / ridgeOf(fits[model], side) || 0;
        },
      );
    for (const fit of fits) addTranspose(fit, side);
    return fits.map((fit) =>
      axis ? fit.map((x) => x / 2) : normaliseFactor(fit, side),
    );
  }

  let a: Float64Array[] = [];
  let b: Float64Array[] = counts.map(() =>
    new Float64Array(shape[1] ** 2).fill(1),
  );
  for (let step = 1; step <= steps; step++) {
    a = await update(0, step, b);
    b = await update(1, step, a);
  }
  const squares = await smooth(
    await pool({ power: 2, means }),
    shape,
    { target: "variance", step: null },
    givenForMean,
  );
  const estimates = counts.map((_, model) => {
    const variance = rowsOf(squares[model], shape[1], scale ** 2);
    const covarianceT = rowsOf(a[model], shape[0]);
    const covarianceS = rowsOf(b[model], shape[1], scale ** 2);
    const noise = noiseOf(variance, covarianceT, covarianceS);
    const floor =
      NOISE_FLOOR * Math.max(mean(squares[model]), 1e-9) * scale ** 2;
    return {
      mean: rowsOf(means[model], shape[1], scale, shift),
      covarianceT,
      covarianceS,
      noiseVariance: options.noiseVariance ?? Math.max(noise, floor),
      variance,
      flattening: flattening[model],
      isFloored: options.noiseVariance === undefined && noise < floor,
    };
  });
  return { estimates, choices };
}
