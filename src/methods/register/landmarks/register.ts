/** Landmark registration and the structural average (Wang and Gasser, 1998). */
import type { CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { checkChoice, checkNumber } from "../../../data/options.js";
import {
  describeRegistration,
  pointwiseMean,
} from "../../../data/registration.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import { finiteOrNull, median, range } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import {
  flagConstant,
  functionsFrom,
  listed,
  meanSpan,
  stretch,
} from "../curves.js";
import { Average } from "./average.js";
import { confidenceFor } from "./confidence.js";
import { findLandmarks, parseLandmarks, searchTables } from "./locate.js";
import { smootherFrom } from "./smooth.js";
import { noiseVariance, smoothAll } from "./smoother.js";
import type { LandmarkOptions, LandmarkRegistration } from "./types.js";
import { inOrder, landmarkWarp, suppliedTimes, WARP_KINDS } from "./warps.js";

type Status = LandmarkRegistration["subjects"][number]["status"];

/** Aligns curves at their landmarks, and averages them with confidence regions. */
export async function registerLandmarks(
  inputs: readonly CurveInput[],
  options: LandmarkOptions = {},
): Promise<LandmarkRegistration> {
  const run = new Run(options);
  const all = functionsFrom(run, inputs);
  const constant = flagConstant(run, all, "left out");
  const kind = checkChoice("warp", options.warp, WARP_KINDS);
  // An extremum is a zero of the next derivative.
  const locator = smootherFrom(all, options, 1);
  const scaled = (
    name: "averageBandwidth" | "pilotBandwidth" | "residualBandwidth",
    factor: number,
  ): number =>
    checkNumber(name, options[name] ?? factor * locator.bandwidth, {
      above: 0,
    });
  const bandwidths = {
    landmark: locator.bandwidth,
    average: scaled("averageBandwidth", 0.6),
    pilot: scaled("pilotBandwidth", 5 / 3),
    residual: scaled("residualBandwidth", 4 / 3),
  };
  if (options.landmark && options.landmarkTimes)
    throw new InputError("Give landmark or landmarkTimes, not both.");
  const names = [options.landmark ?? []].flat();
  if (names.length === 0) names.push(`max:${meanSpan(all).join("..")}`);
  const definitions = options.landmarkTimes
    ? []
    : parseLandmarks(names, locator.derivative);
  const found = options.landmarkTimes
    ? suppliedTimes(all, options.landmarkTimes)
    : await findLandmarks(run, all, searchTables(definitions, locator));

  const usual = found[0].map((_, r) =>
    median(found.map((times) => times[r]).filter(Number.isFinite)),
  );
  const order = range(usual.length).sort((r, s) => usual[r] - usual[s]);
  const inTime = found.map((times) => order.map((r) => times[r]));
  const statuses = inTime.map((times, i): Status => {
    if (constant[i]) return "constant";
    return times.some(Number.isNaN)
      ? "missing-landmark"
      : inOrder(times)
        ? "ok"
        : "misordered";
  });
  const having = (status: Status): number[] =>
    range(all.length).filter((i) => statuses[i] === status);
  const problems = (["missing-landmark", "misordered"] as const).flatMap(
    (status) => {
      const ids = listed(having(status).map((i) => all[i].id));
      return ids
        ? [
            `${status === "misordered" ? "Landmarks are out of order" : "A landmark is missing"} in ${ids}`,
          ]
        : [];
    },
  );
  const kept = having("ok");
  if (kept.length < 2)
    throw new InputError(
      [
        ...problems,
        "Fewer than two curves are left: change the windows or the bandwidth.",
      ].join(". "),
    );
  for (const problem of problems)
    run.warn(`${problem}; left out of the average.`);

  const curves = kept.map((i) => all[i]);
  const span = meanSpan(curves);
  const smoother = { ...locator, bandwidth: bandwidths.average };
  const average = new Average(
    curves,
    kept.map((i) => inTime[i]),
    span,
    kind,
    smoother,
  );
  const grid = evenGrid(...span, 101);
  const original = smoothAll(curves, smoother, (t) => stretch(grid, grid, t));
  const knots = [...new Set([...grid, ...average.centre])].sort(
    (a, b) => a - b,
  );
  const amplitudes = new Map(
    average
      .amplitudes()
      .map((own, k) => [
        kept[k],
        order.map((_, given) => own[order.indexOf(given)]),
      ]),
  );
  return run.finish({
    ...describeRegistration({
      curves: curves.map((curve, i) => ({
        ...curve,
        t: Float64Array.from(stretch(grid, grid, curve.t)),
        value: Float64Array.from(original[i]),
      })),
      grid,
      warps: curves.map(({ t }, i) => ({
        from: knots,
        to: Array.from(
          landmarkWarp(
            kind,
            span,
            average.centre,
            t,
            average.landmarks[i],
          )(knots),
        ),
      })),
      registered: average.aligned(grid),
    }),
    landmarks: found.map((times, i) =>
      times.map((time) => (constant[i] ? null : finiteOrNull(time))),
    ),
    subjects: all.map((curve, i) => ({
      id: curve.id,
      status: statuses[i],
      noiseVariance: noiseVariance(curve),
      amplitudes: amplitudes.get(i) ?? null,
    })),
    kernel: locator.kernel,
    derivative: locator.derivative,
    bandwidths,
    plainMean: pointwiseMean(original),
    ...(await confidenceFor(
      run,
      average,
      { ...bandwidths, definitions, order, locator },
      grid,
      options,
    )),
  });
}
