/** Simulated frames, for the Langevin, Bingham and reduction methods. */
import { InputError } from "../../data/errors.js";
import { checkChoice, checkInteger, checkNumber } from "../../data/options.js";
import { Random, streamKey } from "../../numerics/random.js";
import { matrixOf, product, type Rows } from "../../numerics/row-matrices.js";
import { range } from "../../numerics/summaries.js";
import { Run, type RunOptions } from "../../runtime/run.js";
import { chainsOfFrames } from "./bingham-draws.js";
import {
  tuningCurves,
  sphereBundle,
  torusFrame,
  mobiusVector,
} from "./bundles.js";
import { sampleLangevin, sampleUniformFrames, uniformFrame } from "./draws.js";
import {
  checkPositives,
  checkRank,
  orthonormalised,
  plus,
  polarFactor,
} from "./geometry.js";

export const FRAME_DESIGNS = [
  "langevin",
  "uniform",
  "bingham",
  "embedded",
  "mobius",
  "torus",
  "sphere",
  "tuning",
] as const;

export interface FrameSimulationOptions extends RunOptions {
  design?: (typeof FRAME_DESIGNS)[number];
  /** Default 100. */
  count?: number;
  /** Default 3 by 2; "embedded" has 10 rows and "tuning" 100. */
  rows?: number;
  columns?: number;
  /** The diagonal of F, or of the Bingham matrix. Default 5 times (columns, ..., 1). */
  concentration?: number[];
  /** For "langevin": any F, in place of the three options above. */
  f?: Rows;
  /** For "embedded": default columns + 1, and 0.05. */
  dimension?: number;
  noise?: number;
  /** For "embedded" single columns: the noise is a tangent step of exactly that length. */
  tangent?: boolean;
  /** Of the bundles. Default 25 for "mobius", 5 for "torus" and 100 for "sphere". */
  charts?: number;
}

/** A uniform unit vector at right angles to a single column. */
function tangentAt(random: Random, column: Rows): Rows {
  return orthonormalised(column.map(([x]) => [x, random.normal()])).map(
    ([, x]) => [x],
  );
}

/** `positions` are the hidden coordinates of the bundles and the tuning curves. */
export async function simulateFrames(
  options: FrameSimulationOptions = {},
): Promise<{ frames: Rows[]; positions?: Rows }> {
  const run = new Run(options);
  const random = new Random(streamKey(run.seed, "simulate frames"));
  const design = checkChoice("design", options.design, FRAME_DESIGNS);
  const count = checkInteger("count", options.count ?? 100, { min: 1 });
  if (options.f) {
    const { f, rows, columns, concentration } = options;
    if (design !== "langevin" || (rows ?? columns ?? concentration))
      throw new InputError(
        'Option f needs the design "langevin", without rows, columns or concentration.',
      );
    return { frames: sampleLangevin({ f }, { count, seed: run.seed }) };
  }
  if (design === "tuning")
    return tuningCurves(
      random,
      count,
      checkInteger("rows", options.rows ?? 100, { min: 20 }),
    );
  if (design === "sphere")
    return sphereBundle(
      random,
      count,
      checkInteger("charts", options.charts ?? 100, { min: 10 }),
    );
  if (design === "mobius" || design === "torus") {
    const charts = checkInteger(
      "charts",
      options.charts ?? (design === "torus" ? 5 : 25),
      { min: 3 },
    );
    const positions = matrixOf(count, design === "torus" ? 2 : 1, () =>
      random.uniform(),
    );
    return {
      positions,
      frames: positions.map((t) =>
        design === "torus"
          ? torusFrame(t, charts)
          : mobiusVector(t[0], charts).map((x) => [x]),
      ),
    };
  }
  const n = checkInteger(
    "rows",
    options.rows ?? (design === "embedded" ? 10 : 3),
    { min: 1 },
  );
  const p = checkRank(
    "columns",
    options.columns ??
      options.concentration?.length ??
      (options.tangent ? 1 : Math.min(2, n)),
    n,
    "the rows",
  );
  if (options.tangent && (design !== "embedded" || p > 1 || n < 2))
    throw new InputError(
      'Option tangent needs the design "embedded", with one column and at least two rows.',
    );
  if (design === "uniform")
    return {
      frames: sampleUniformFrames(
        { rows: n, columns: p },
        { count, seed: run.seed },
      ),
    };
  if (design === "embedded") {
    const dimension = checkRank(
      "dimension",
      options.dimension ?? Math.min(n, p + 1),
      n,
      "the columns and the rows",
      p,
    );
    const [alpha, noise] = [
      uniformFrame(random, n, dimension),
      checkNumber("noise", options.noise ?? 0.05, { min: 0 }),
    ];
    const noisy = (frame: Rows): Rows =>
      polarFactor(
        options.tangent
          ? plus(frame, tangentAt(random, frame), noise)
          : frame.map((row) => row.map((x) => random.normal(x, noise))),
      );
    return {
      frames: range(count).map(() =>
        noisy(product(alpha, uniformFrame(random, dimension, p))),
      ),
    };
  }
  const d = options.concentration ?? range(p).map((j) => 5 * (p - j));
  checkPositives(
    "concentration",
    d,
    design === "langevin" ? p : Math.min(n, d.length),
    true,
  );
  const diagonal = (columns: number): Rows =>
    matrixOf(n, columns, (i, j) => (i === j ? (d[j] ?? 0) : 0));
  if (design === "langevin")
    return {
      frames: sampleLangevin({ f: diagonal(p) }, { count, seed: run.seed }),
    };
  const [frames] = await chainsOfFrames(
    run,
    { a: diagonal(n), columns: p },
    { chains: 1, draws: count, thin: 20 },
  );
  return { frames };
}
