/** What the commands for angles and directions share. */
import { InputError } from "../data/errors.js";
import { sum } from "../numerics/summaries.js";
import type { Run } from "../runtime/run.js";
import type { Output } from "./command.js";
import {
  choice,
  inputFile,
  number,
  numberOr,
  numbers,
  text,
  texts,
} from "./flags.js";
import { readSavedFit } from "./saved-fit.js";
import { squareMatrix } from "./square-matrix.js";

export const UNIT_FLAGS = {
  unit: choice(
    ["radians", "degrees", "hours"],
    "of the angles (radians; degrees for --dec and --inc)",
  ),
  period: number("X", "a full turn in any other unit, such as 1440 minutes"),
};

export const TORUS_FLAGS = {
  id: text("COL", "the column of row ids (id)"),
  angles: texts("COLS", "the columns of angles (all columns of numbers)"),
  ...UNIT_FLAGS,
  unit: { ...UNIT_FLAGS.unit, help: "of the angles (radians)" },
  group: text("COL", "also fit each group"),
  windings: numberOr("auto", "J", "the most turns to unwrap by (auto)"),
  starts: number("N", "the moment estimate and N - 1 random starts (1)"),
  maxIterations: number("N", "for each fit (1000)"),
};

export const DIRECTION_FLAGS = {
  id: text("COL", "the column of row ids (id)"),
  vector: texts("COLS", "the columns of a vector of any length"),
  angles: texts("COLS", "an angle, or an azimuth and a colatitude"),
  dec: text("COL", "the column of declinations"),
  inc: text("COL", "the column of inclinations"),
  ...UNIT_FLAGS,
  latitude: text("COL", "the column of site latitudes, for --relocate"),
  relocate: number("LATITUDE", "move inclinations to this common latitude"),
};

export const FAMILY_FLAGS = {
  family: choice(
    ["svmf", "vmf", "kent", "projected"],
    "the distribution (svmf)",
  ),
  mean: numbers("X,...", "the mean vector (1,1,1)"),
  kappa: number("K", "the concentration (20)"),
  a1: number("X", "svmf: the tail weight (1)"),
  shape: squareMatrix("svmf: V, row after row (the identity)"),
  beta: number("B", "kent: the ovalness (kappa / 4)"),
  majorAxis: numbers("X,Y,Z", "kent: the axis of greatest spread"),
  covariance: squareMatrix("projected: row after row (the identity)"),
};

export const WRAPPED_NORMAL_FLAGS = {
  mean: numbers("X,...", "of the unwrapped angles"),
  covariance: squareMatrix("of the unwrapped angles, row after row"),
};

export const TRUTH_FLAG = {
  truth: inputFile("the simulation's JSON, to score the fit against"),
};

/** The `truth` of a simulation that was saved as JSON. `field` is one that it must have. */
export async function readTruth<Truth>(
  path: string,
  field: keyof Truth & string,
): Promise<Truth> {
  const saved = (await readSavedFit(path)) as { truth?: Truth } | null;
  if (Array.isArray(saved?.truth?.[field])) return saved.truth;
  throw new InputError(
    `${path} has no true ${field}. Run the simulation again with --out truth.json.`,
  );
}

export function describeErrors(errors?: Record<string, number> | ""): string[] {
  if (!errors) return [];
  const figures = Object.entries(errors).map(
    ([name, x]) => `${name} ${x.toPrecision(3)}`,
  );
  return [`Against the truth: ${figures.join(", ")}.`];
}

/** Each row's log density, and their sum. */
export function densityOutput(
  run: Run,
  ids: string[],
  logDensities: number[],
): Output {
  const rows = ids.map((id, i) => ({ id, logDensity: logDensities[i] }));
  const logLik = sum(logDensities);
  const result = run.finish({ logLik, rows });
  return {
    result,
    report: async () =>
      (await import("../report/densities.js")).densityReport(result, rows),
    table: rows,
    summary: [`Log-likelihood ${logLik.toFixed(3)}.`],
  };
}

/** Numbers as the cells `prefix1`, `prefix2`, ..., or under these names. */
export function cells(
  prefix: string,
  values: number[],
  names?: string[],
): Record<string, number> {
  return Object.fromEntries(
    values.map((x, j) => [`${prefix}${names?.[j] ?? j + 1}`, x]),
  );
}

export const SIMULATE_DIRECTIONS =
  "warpstat simulate direction --kappa 50 --out directions.csv";
