/** Multi-output Gaussian processes for closed curves (Luo and Strait, 2022). */
import type { CurveInput } from "../../../data/curves.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { columnMeans } from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { pointOf } from "./ellipse.js";
import { simultaneousLandmarks } from "./landmark-sets.js";
import { sequentialLandmarks } from "./landmarks.js";
import { fitParts } from "./marginal.js";
import { checkSize, partsOf } from "./parts.js";
import { drawCurves, iueaOf, predict } from "./predict.js";
import { evenly, prepare, toInput } from "./prepare.js";
import { registrationOf, scoresOf, truthsOf } from "./scores.js";
import { NOISE_BOUNDS } from "./space.js";
import {
  KERNELS,
  MODELS,
  type OutlineFit,
  type OutlineOptions,
} from "./types.js";

/** Points in all, up to which "joint" is the default. */
const FEW_POINTS = 200;

export async function fitOutlines(
  inputs: readonly CurveInput[],
  options: OutlineOptions = {},
): Promise<OutlineFit> {
  const kernel = checkChoice("kernel", options.kernel, KERNELS);
  const criterion = checkChoice("criterion", options.criterion, [
    "imspe",
    "iuea",
  ]);
  const level = checkLevel(options.level);
  const count = (
    name: keyof OutlineOptions,
    usual: number,
    min: number,
  ): number => checkInteger(name, options[name] ?? usual, { min, max: 1e5 });
  const [starts, draws, sequential, candidates] = [
    count("starts", 5, 1),
    count("draws", 0, 0),
    count("sequential", 0, 0),
    count("candidates", 1000, 1),
  ];
  count("maxIterations", 1000, 1);
  const most =
    options.simultaneous === undefined
      ? 0
      : checkInteger("simultaneous", options.simultaneous, {
          min: 3,
          max: 100,
        });
  const weight = checkNumber("weight", options.weight ?? 0.5, {
    min: 0,
    max: 1,
  });
  const at =
    options.at?.map((s) => checkNumber("at", s)) ??
    evenly(count("points", 100, 3));
  checkInteger("at's length", at.length, { min: 1 });
  const run = new Run(options);
  const curves = prepare(run, inputs, options);
  // Screening misranks the smallest sets, so more are refitted where that is cheap.
  const usualRefits = Math.max(
    3,
    Math.min(30, Math.round(100 / curves.length)),
  );
  const refits = count("refits", usualRefits, 0);
  const truths = options.truth && truthsOf(run, curves, options.truth);
  const ids = curves.map(({ id }) => id);
  const isJoint =
    curves.length > 1 &&
    (options.groups || sum(curves.map(({ s }) => s.length)) <= FEW_POINTS);
  const model = checkChoice(
    "model",
    options.model ?? (isJoint ? "joint" : "single"),
    MODELS,
  );

  const parts = partsOf(curves, model, kernel);
  for (const part of parts) checkSize(part, ids, sequential);
  const processes = await fitParts(run, parts, ids, starts, options);
  const { noise = NOISE_BOUNDS } = options;
  for (const { atBound, converged, parameters } of processes) {
    for (const name of atBound)
      run.warn(
        name === "noise" && parameters.noise > Math.sqrt(noise[0] * noise[1])
          ? `An estimate of noise is on its upper bound, so the ellipses may be too small. Raise that bound in option noise.`
          : `An estimate of ${name} is on its bound: see atBound in fits.`,
      );
    if (!converged)
      run.warn("A search did not converge: see converged in fits.");
  }
  const predictions = await predict(
    run,
    curves.map((_, curve) => ({ processes, curve, at })),
    draws > 0 ? "whole" : "points",
  );
  const added = await sequentialLandmarks(
    run,
    processes,
    curves.length,
    sequential,
    weight,
  );
  const scores = truths && (await scoresOf(run, processes, truths));
  const means = predictions.map(({ mean }) => mean);
  return run.finish({
    model,
    kernel,
    level,
    logLik: sum(processes.map(({ logLik }) => logLik)),
    fits: processes.map(
      ({
        curves: held,
        coordinates,
        parameters,
        logLik,
        converged,
        iterations,
        atBound,
      }) => ({
        ids: held.map((j) => ids[j]),
        coordinates: coordinates.map((d) => "xy"[d]),
        ...parameters,
        logLik,
        converged,
        iterations,
        atBound,
      }),
    ),
    curves: curves.map(({ id, label, pose, observed }, j) => ({
      id,
      group: label,
      ...pose,
      observed,
      predictions: at.map((s, i) =>
        pointOf(s, means[j][i], predictions[j].covariance[i], pose, level),
      ),
      iuea: iueaOf(predictions[j]),
      ...scores?.[j],
      ...(draws > 0 && {
        draws: drawCurves(
          predictions[j],
          draws,
          new Random(streamKey(run.seed, "outline draws", id)),
        ).map((draw) => draw.map((p) => toInput(p, pose))),
      }),
      ...(sequential > 0 && {
        landmarks: added[j].map(({ point, ...rest }) => {
          const [x, y] = toInput(point, pose);
          return { ...rest, x, y };
        }),
      }),
    })),
    averages: [...new Set(curves.map(({ label }) => label))].map((label) => {
      const members = means.filter((_, j) => curves[j].label === label);
      return {
        group: label,
        points: at.map((_, i) => columnMeans(members.map((mean) => mean[i]))),
      };
    }),
    ...(most > 0 && {
      simultaneous: await simultaneousLandmarks(
        run,
        processes,
        ids,
        { most, candidates, refits, criterion },
        options,
      ),
    }),
    ...(options.register && {
      registration: await registrationOf(run, ids, means),
    }),
  });
}
