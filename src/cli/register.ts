/** What the `register` commands share. */
import { InputError } from "../data/errors.js";
import {
  type Registration,
  registrationRows,
  type Warp,
} from "../data/registration.js";
import {
  numbersIn,
  requireColumn,
  type Table,
  textsIn,
} from "../data/table.js";
import { displayCell } from "../io/format.js";
import type { AvbOptions } from "../methods/register/variational/types.js";
import type { Result } from "../runtime/run.js";
import type { Output } from "./command.js";
import {
  choice,
  COLUMN_FLAGS,
  inputFile,
  LEVEL_FLAG,
  number,
  numbers,
  off,
  on,
  type Values,
} from "./flags.js";
import type { Input } from "./input.js";
import { describeRun } from "./summary.js";

export const FPCA_FLAGS = {
  ...COLUMN_FLAGS,
  family: choice(
    ["bernoulli", "binomial", "gaussian", "poisson", "gamma"],
    "the values' law (bernoulli if all are 0 or 1, else gaussian)",
  ),
  meanBasis: number(
    "KT",
    "cubic B-splines of the mean and the components (8; more if Gaussian curves need them)",
  ),
  components: number(
    "K",
    "principal components (2; 0, one template, for poisson and gamma)",
  ),
  varianceShare: number(
    "P",
    "take the fewest components that explain this share",
  ),
  periodic: on("join the two ends of the mean and the components"),
};

export const AVB_FLAGS = {
  ...COLUMN_FLAGS,
  points: number(
    "P",
    "points of the common grid (the longest curve's, up to 101)",
  ),
  gammaR: number("X", "the weight of misfit (1, for values of order 1 to 10)"),
  gammaW: number("X", "the penalty on warping (100)"),
  curvePenalties: inputFile("id,gammaW: a penalty for each curve"),
  lambdaW: number("X", "the penalty on the warps' roughness (100)"),
  warpDerivative: number("1|2", "the derivative which that penalises (2)"),
  schedule: numbers(
    "X,...",
    "stiffer penalties, ten sweeps each, to begin with (10 x gamma-w)",
  ),
  startWarps: inputFile(
    "id,t,warp: starting warps, as the register commands write them",
  ),
  warp: off("hold the warps at their start"),
  noisy: on("smooth and register in one model"),
  maxIterations: number("N", "sweeps at most (500)"),
  tolerance: number(
    "X",
    "the relative change of the bound that ends the fit (1e-6)",
  ),
  ...LEVEL_FLAG,
};

export const SMOOTHER_FLAGS = {
  ...COLUMN_FLAGS,
  kernel: choice(
    ["epanechnikov", "triweight", "order4"],
    "the kernel (epanechnikov)",
  ),
  derivative: number("0|1|2", "which derivative of the curves (0)"),
  bandwidth: number("B", "the kernel's half-width (chosen from the data)"),
};

export const LANDMARK_TIMES_FLAG = {
  landmarkTimes: inputFile("your own landmarks: id, and a column for each"),
};

/** Each id's numbers in one column. */
function byId(table: Table, column: string): Record<string, number[]> {
  const values = numbersIn(table, column);
  const lists: Record<string, number[]> = Object.create(null);
  textsIn(table, "id").forEach((id, row) =>
    (lists[id] ??= []).push(values[row]),
  );
  return lists;
}

export async function readWarps(
  input: Input,
  file: string,
): Promise<Record<string, Warp>> {
  const table = await input.table(file);
  const to = byId(table, "warp");
  return Object.fromEntries(
    Object.entries(byId(table, "t")).map(([id, from]) => [
      id,
      { from, to: to[id] },
    ]),
  );
}

export async function readLandmarkTimes(
  input: Input,
  file?: string,
): Promise<Record<string, number[]> | undefined> {
  if (!file) return undefined;
  const table = await input.table(file);
  const names = table.names.toSpliced(requireColumn(table, "id"), 1);
  const columns = names.map((name) => byId(table, name));
  return Object.fromEntries(
    textsIn(table, "id").map((id) => [
      id,
      columns.flatMap((column) => column[id]),
    ]),
  );
}

/** The options that come from further files. */
export async function avbFiles(
  options: Values<typeof AVB_FLAGS>,
  input: Input,
): Promise<{
  gammaW: AvbOptions["gammaW"];
  startWarps: AvbOptions["startWarps"];
}> {
  const { curvePenalties, startWarps, gammaW } = options;
  if (curvePenalties && gammaW !== undefined)
    throw new InputError("Give --gamma-w or --curve-penalties, not both.");
  const own =
    curvePenalties &&
    Object.entries(byId(await input.table(curvePenalties), "gammaW"));
  return {
    gammaW: own
      ? Object.fromEntries(own.map(([id, [penalty]]) => [id, penalty]))
      : gammaW,
    startWarps: startWarps ? await readWarps(input, startWarps) : undefined,
  };
}

export function registrationOutput(
  result: Registration & Result,
  lines: string[],
): Output {
  const { ls, sls } = result.scores;
  return {
    result,
    table: {
      [Symbol.iterator]: () => registrationRows(result)[Symbol.iterator](),
    },
    summary: [
      `${result.ids.length} curves registered in ${describeRun(result.run)}.`,
      ...lines,
      `Share of the variance left: ${displayCell(ls)}; of the slopes' (sls): ${displayCell(sls)}.`,
    ],
  };
}
