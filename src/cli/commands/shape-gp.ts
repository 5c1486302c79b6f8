import { InputError } from "../../data/errors.js";
import {
  KERNELS,
  MODELS,
  type OutlineFit,
  type OutlineOptions,
} from "../../methods/shape/outlines/types.js";
import { defineCommand } from "../command.js";
import {
  choice,
  COLUMN_FLAGS,
  type Flag,
  inputFile,
  interval,
  LEVEL_FLAG,
  namedNumbers,
  number,
  numberOr,
  numbers,
  off,
  on,
  toNumber,
} from "../flags.js";
import { readSavedFit, refuseFittingFlags } from "../saved-fit.js";
import { GROUP_FLAGS, groupsOf, SIMULATE_OUTLINES } from "../shape.js";
import { describeRun } from "../summary.js";

const curveCovariance: Flag<"full" | "common" | number> = {
  placeholder: "full|common|RANK",
  help: "between curves (full up to 8 curves without groups, else common)",
  parse: (given, _, flag) =>
    given === "full" || given === "common" ? given : toNumber(given, flag),
};

const FITTING_FLAGS = {
  model: choice(
    MODELS,
    "what is correlated (joint up to 200 points in all, else single)",
  ),
  kernel: choice(KERNELS, "the input kernel (matern32)"),
  curveCovariance,
  period: numberOr("estimate", "P", "as a multiple of the perimeter (1)"),
  lengthscale: interval("its bounds (0.001..0.5)"),
  noise: interval("bounds of the noise variance, at perimeter 1 (1e-6..1e-4)"),
  constant: number("C", "the kernel's constant term (1e-4)"),
  parameters: namedNumbers(
    "fix variance, lengthscale and noise, and fit nothing",
  ),
  starts: number("N", "starts of the search (5)"),
  maxIterations: number("N", "for each start (1000)"),
};

async function loadModel(path: string): Promise<OutlineOptions> {
  const saved = (await readSavedFit(path)) as OutlineFit | null;
  if (!saved?.kernel || !Array.isArray(saved.fits))
    throw new InputError(
      `${path} is not a fit of shape gp. Save one with --out fit.json.`,
    );
  return { model: saved.model, kernel: saved.kernel, parameters: saved.fits };
}

export default defineCommand({
  name: "shape gp",
  summary: "Gaussian processes for closed outlines, with uncertainty",
  flags: {
    ...FITTING_FLAGS,
    load: inputFile("take the model and its parameters from a saved fit"),
    ...GROUP_FLAGS,
    preprocess: off("take the coordinates as they are"),
    align: off("centre and scale, but do not turn"),
    points: number("N", "predictions round each outline (100)"),
    at: numbers("S,...", "predict at these parameters instead"),
    ...LEVEL_FLAG,
    draws: number("N", "posterior draws of each outline, in the JSON (0)"),
    sequential: number("N", "landmarks to add to each outline (0)"),
    weight: number("W", "the weight of x in their criterion (0.5)"),
    simultaneous: number("P", "choose shared sets of 3 to P landmarks"),
    candidates: number("N", "random sets of each size (1000)"),
    refits: number("N", "the best sets of each size to fit afresh (3 to 30)"),
    criterion: choice(["imspe", "iuea"], "what the sets minimise (imspe)"),
    truth: inputFile("true outlines, to score against"),
    register: on("register the predicted means elastically"),
    ...COLUMN_FLAGS,
  },
  example: [
    SIMULATE_OUTLINES,
    "warpstat shape gp leaves.csv --sequential 2 --out outlines.csv",
  ],
  async run({ options, input }) {
    const { fitOutlines } = await import("../../methods/shape/outlines/fit.js");
    if (options.load) refuseFittingFlags(options, FITTING_FLAGS);
    const curves = await input.curves();
    const result = await fitOutlines(curves, {
      ...options,
      parameters: options.parameters as OutlineOptions["parameters"],
      ...(options.load && (await loadModel(options.load))),
      groups: await groupsOf(input, options.group, curves),
      truth: options.truth ? await input.curves(options.truth) : undefined,
    });
    return {
      result,
      table: result.curves.flatMap(({ id, predictions }) =>
        predictions.map((point) => ({ id, ...point })),
      ),
      summary: [
        `${curves.length} outlines fitted in ${describeRun(result.run)}: model ${result.model}, log-likelihood ${result.logLik.toFixed(2)}.`,
        ...(result.simultaneous
          ? [`Suggested landmarks: ${result.simultaneous.suggested}.`]
          : []),
      ],
      report: async () =>
        (await import("../../report/shape/outlines.js")).outlineReport(result),
    };
  },
});
