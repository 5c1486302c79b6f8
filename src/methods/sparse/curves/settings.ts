/** Checks of the data and the options. */
import {
  type Curve,
  type CurveInput,
  inTimeOrder,
  toCurves,
} from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import { completeCurves } from "../../../data/missing.js";
import {
  badOption,
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import type { Run } from "../../../runtime/run.js";
import { checkInDomain } from "./basis.js";
import type { PriorChoice } from "./priors.js";
import type {
  CurveSpace,
  SparseCurveOptions,
  SparseCurvePredictionOptions,
} from "./types.js";

export const MOST_COMPONENTS = 10;

export function usableCurves(run: Run, inputs: readonly CurveInput[]): Curve[] {
  const curves = toCurves(inputs);
  for (const curve of curves)
    if (curve.dimension !== 1 || curve.t.length !== curve.value.length)
      throw new InputError(
        `Subject ${curve.id} needs a time and one value at each point: give the columns id, t and value.`,
      );
  if (curves.length === 0) throw new InputError("There are no subjects.");
  return completeCurves(run, curves).map(inTimeOrder);
}

export function spaceFor(
  run: Run,
  curves: Curve[],
  options: SparseCurveOptions,
): CurveSpace {
  if (curves.filter(({ t }) => t[0] < t[t.length - 1]).length < 2)
    throw new InputError(
      "At least 2 subjects must have points at two or more times. Add subjects or visits, and check the id column.",
    );
  if (curves.every(({ value }) => value.every((y) => y === 0)))
    throw new InputError(
      "Every value is 0, so there is nothing to fit. Check the value column.",
    );
  const kind = checkChoice("basisKind", options.basisKind, [
    "spline",
    "fourier",
  ]);
  const isSpline = kind === "spline";
  const distinct = new Set<number>();
  let [from, to] = [Infinity, -Infinity];
  for (const { t } of curves) {
    [from, to] = [Math.min(from, t[0]), Math.max(to, t[t.length - 1])];
    if (distinct.size < 100) t.forEach((time) => distinct.add(time));
  }
  const domain = options.domain ?? [from, to];
  if (
    domain.length !== 2 ||
    !domain.every(Number.isFinite) ||
    !(domain[0] < domain[1])
  )
    throw badOption("domain", domain, "two rising numbers");
  const [least, usual] = isSpline ? [4, 10] : [3, 7];
  const most =
    isSpline || distinct.size % 2 ? distinct.size : distinct.size - 1;
  const size = checkInteger(
    "basis",
    options.basis ?? Math.max(least, Math.min(usual, most)),
    { min: least, max: isSpline ? 60 : 31 },
  );
  if (!isSpline && size % 2 === 0)
    throw badOption("basis", size, "odd for a Fourier basis");
  if (size > most)
    throw new InputError(
      `${size} basis functions need as many distinct times, and the data have ${distinct.size}. ${most >= least ? `Set basis to ${most} or less.` : "Add visits at other times."}`,
    );
  if (options.basis === undefined && size < usual)
    run.warn(
      `The data have only ${distinct.size} distinct times, so the basis has ${size} functions.`,
    );
  return { kind, size, domain: [domain[0], domain[1]] };
}

export interface Settings {
  /** How many components to fit, and whether fewer may be chosen. */
  count: number;
  isChosen: boolean;
  criterion: "deviance" | "paper";
  joint: boolean;
  penalties?: number[];
  grid?: number[];
  folds: number;
  starts: number;
  maxIterations: number;
  prior: PriorChoice;
}

function checkPenalties(name: string, given: number | number[]): number[] {
  const list = [given].flat();
  if (list.length === 0) throw badOption(name, "", "one or more numbers");
  return list.map((gamma) => checkNumber(name, gamma, { min: 0 }));
}

export function settingsOf(
  options: SparseCurveOptions,
  size: number,
  subjects: number,
): Settings {
  const { components = "auto", penalty = "auto", penaltyGrid } = options;
  const isChosen = components === "auto";
  const name = isChosen ? "maxComponents" : "components";
  const wanted = isChosen
    ? (options.maxComponents ?? Math.min(5, size))
    : components;
  const count = checkInteger(name, wanted, { min: 1, max: MOST_COMPONENTS });
  if (count > size)
    throw new InputError(
      `${count} components need as many basis functions, not ${size}. Lower ${name} or raise basis.`,
    );
  if (penalty !== "auto" && penaltyGrid)
    throw new InputError(
      "Give penalty to fix the penalties, or penaltyGrid to choose them, not both.",
    );
  if (options.refit && !options.bootstrap)
    throw new InputError(
      "Option refit needs bootstrap, the number of replicates.",
    );
  return {
    count,
    isChosen,
    criterion: checkChoice(
      "criterion",
      options.criterion ?? (penalty === "auto" ? "deviance" : "paper"),
      ["deviance", "paper"],
    ),
    joint: Boolean(options.joint),
    penalties:
      penalty === "auto" ? undefined : checkPenalties("penalty", penalty),
    grid: penaltyGrid && checkPenalties("penaltyGrid", penaltyGrid),
    folds: checkInteger(
      "folds",
      options.folds ?? (subjects > 300 ? 10 : subjects),
      { min: 2, max: subjects },
    ),
    starts: checkInteger("starts", options.starts ?? 3, { min: 1, max: size }),
    maxIterations: checkInteger("maxIterations", options.maxIterations ?? 500, {
      min: 1,
    }),
    prior: checkChoice("prior", options.prior, [
      "auto",
      "normal",
      "robust",
      "gamma",
      "kernel",
    ]),
  };
}

export interface Request {
  times: number[];
  level: number;
  band: "full" | "plug-in";
  predictor: "components" | "law";
  draws: number;
  replicates: number;
}

export function requestOf(
  options: SparseCurvePredictionOptions,
  { domain }: CurveSpace,
): Request {
  const times = Array.from(options.at ?? evenGrid(...domain, 51));
  checkInDomain("Option at", times, domain);
  const replicates = checkInteger("bootstrap", options.bootstrap ?? 0, {
    min: 0,
  });
  if (replicates === 1) throw badOption("bootstrap", 1, "0, or 2 or more");
  return {
    times,
    level: checkLevel(options.level),
    band: checkChoice("band", options.band, ["full", "plug-in"]),
    predictor: checkChoice("predictor", options.predictor, [
      "components",
      "law",
    ]),
    draws: checkInteger("draws", options.draws ?? 4000, {
      min: 80,
      max: 50_000,
    }),
    replicates,
  };
}
