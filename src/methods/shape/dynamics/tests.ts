/** Likelihood ratio tests, and the counts of parameters. */
import { InputError } from "../../../data/errors.js";
import { groupRows } from "../../../data/table.js";
import { chiSquareTail } from "../../../numerics/distributions.js";
import type { Run } from "../../../runtime/run.js";
import { temporalCount } from "./covariances.js";
import { type Effort, estimate } from "./estimate.js";
import { type Estimate, polish } from "./polish.js";
import type { Series } from "./series.js";
import type { ShapeTest, Structure } from "./types.js";
import { whiten } from "./whiten.js";

/** `all` is the paper's count. The others leave out rotations that are not identified. */
export function countsOf(
  { order, times }: Series,
  structure: Structure,
): { all: number; identified: number; ofMean: number } {
  const { trend, spatial, temporal } = structure;
  const m = order.length - 1;
  const entries = 2 * m * (trend === "free" ? times.length : trend + 1);
  const rotations =
    trend === "free" && temporal === "independent" && spatial !== "general"
      ? times.length
      : 1;
  const ofSpatial = {
    isotropic: 0,
    cyclic: 1,
    complex: m * m - 1,
    general: m * (2 * m + 1) - 1,
  }[spatial];
  const all = entries + ofSpatial + temporalCount(structure, times.length);
  return { all, identified: all - rotations, ofMean: entries - rotations };
}

function testOf(
  hypothesis: string,
  logLik: number,
  count: number,
  fuller: number,
  df: number,
): ShapeTest {
  const statistic = 2 * (fuller - logLik);
  return {
    hypothesis,
    logLik,
    aic: 2 * (count - logLik),
    statistic,
    df,
    p: chiSquareTail(Math.max(0, statistic), df),
  };
}

/** Each hypothesis simplifies one part of the fitted model. */
export async function nestedTests(
  run: Run,
  series: Series,
  structure: Structure,
  fit: Estimate,
  effort: Effort,
): Promise<ShapeTest[]> {
  const { trend, spatial, temporal, order } = structure;
  const simpler: [boolean, string, Partial<Structure>][] = [
    [trend !== 0, "constant mean", { trend: 0 }],
    [
      Number(trend) > 1,
      `trend of degree ${Number(trend) - 1}`,
      { trend: Number(trend) - 1 },
    ],
    [
      temporal !== "independent",
      "independent times",
      { temporal: "independent", order: 0, likelihood: "recursive" },
    ],
    [order > 1, `AR(${order - 1}) errors`, { order: order - 1 }],
    [temporal === "general", "AR(1) errors", { temporal: "ar", order: 1 }],
    [spatial !== "isotropic", "isotropic landmarks", { spatial: "isotropic" }],
    [spatial === "general", "complex covariance", { spatial: "complex" }],
  ];
  const tests: ShapeTest[] = [];
  for (const [applies, hypothesis, change] of simpler) {
    if (!applies) continue;
    const nested = { ...structure, ...change };
    const { all, identified } = countsOf(series, nested);
    const df = countsOf(series, structure).identified - identified;
    if (df < 1) continue;
    const { logLik } = await estimate(run, series, nested, effort);
    tests.push(testOf(hypothesis, logLik, all, fit.logLik, df));
  }
  return tests;
}

export function membersOf(
  series: Series,
  labels: readonly (string | number)[],
): Map<string, number[]> {
  if (labels.length !== series.ids.length)
    throw new InputError(
      `Option groups has ${labels.length} labels for ${series.ids.length} subjects.`,
    );
  const members = groupRows(
    labels.map((label, n) => {
      if ((label ?? "") === "")
        throw new InputError(`Subject ${series.ids[n]} has no group.`);
      return String(label);
    }),
  );
  if (members.size < 2)
    throw new InputError("A test of groups needs at least two groups.");
  for (const [id, rows] of members)
    if (rows.length < 2)
      throw new InputError(
        `Group ${id} has only one subject, so its mean is not identified.`,
      );
  return members;
}

/** Section 5.1: each group's mean is refitted with the pooled covariance held. */
export async function groupTest(
  run: Run,
  series: Series,
  structure: Structure,
  pooled: Estimate,
  members: Map<string, number[]>,
): Promise<{ test: ShapeTest; fits: [string, Estimate][] }> {
  const fits: [string, Estimate][] = [];
  for (const [id, rows] of members) {
    const part = {
      ...series,
      ids: rows.map((n) => series.ids[n]),
      frames: rows.map((n) => series.frames[n]),
    };
    const start = { ...pooled, data: whiten(part.frames, pooled.data.sigmaS) };
    fits.push([id, await polish(run, part, structure, [start], true)]);
  }
  const { all, ofMean } = countsOf(series, structure);
  const apart = fits.reduce((total, [, { logLik }]) => total + logLik, 0);
  return {
    fits,
    test: testOf(
      "equal group means",
      pooled.logLik,
      all,
      apart,
      (fits.length - 1) * ofMean,
    ),
  };
}
