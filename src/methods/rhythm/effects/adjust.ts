/** The adjusted effect of each term on each measure. */
import { type DesignColumn, INTERCEPT } from "../../../data/design.js";
import { counted, listSome } from "../../../data/errors.js";
import { circularMean, wrap } from "../../../numerics/angles.js";
import { fTail, tQuantile } from "../../../numerics/distributions.js";
import { finiteOrNull, mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import { around } from "../textbook.js";
import { type ErrorRule, independentErrors, surveyErrors } from "./errors.js";
import type { Outcome } from "./outcomes.js";
import type { People } from "./people.js";
import {
  type Basis,
  basisOf,
  regressClock,
  regressLinear,
} from "./regression.js";
import type {
  AdjustedEffect,
  MeasuredSubject,
  MeasureSummary,
} from "./types.js";

interface Model {
  basis: Basis;
  errors: ErrorRule;
}

interface Coefficient {
  estimate: number;
  se: number;
  df: number;
}

const UNKNOWN: Coefficient = { estimate: NaN, se: NaN, df: NaN };

/** `who` are places in `people`, and `rows` their design matrix. */
function modelOf(
  run: Run,
  people: People,
  who: number[],
  rows: number[][],
): Model | undefined {
  const { survey } = people;
  const sampled = who.map((i) => people.rows[i]);
  const basis = basisOf(
    rows,
    Float64Array.from(sampled, (row) => survey?.weights[row] ?? 1),
  );
  if (!basis) return undefined;
  const errors = survey
    ? surveyErrors(survey, sampled, rows[0].length, run.warn.bind(run))
    : independentErrors(basis);
  return { basis, errors };
}

function coefficientsOf(
  model: Model | undefined,
  y: Float64Array,
  { isClockTime }: Outcome,
): Coefficient[] | undefined {
  const fit =
    model && (isClockTime ? regressClock : regressLinear)(model.basis, y);
  // Rounding leaves residuals of a constant, which must not be tested.
  const isConstant = y.every((value) => value === y[0]);
  return fit?.coefficients.map((estimate, j) =>
    isConstant
      ? { ...UNKNOWN, estimate }
      : { estimate, ...model!.errors(j, fit.influence[j]) },
  );
}

/** A person with several visits counts once, with their mean. */
function valueOf(
  recordings: MeasuredSubject[],
  { measure, isClockTime }: Outcome,
): number {
  const values = recordings.flatMap(
    (one) => (one[measure as keyof MeasuredSubject] as number | null) ?? [],
  );
  if (values.length < 2) return values[0] ?? NaN;
  return isClockTime ? circularMean(values, 24).direction : mean(values);
}

function perWhat({ factors }: DesignColumn, names: string[]): string {
  return factors
    .map(({ label, column, level, levels }) => {
      if (!levels) return `1 of ${label}`;
      const hasBaseline = !names.includes(`${column}[${levels[0]}]`);
      return `${column} ${level}${hasBaseline ? ` against ${levels[0]}` : ""}`;
    })
    .join(", times ");
}

function tested(
  { estimate, se, df }: Coefficient,
  level: number,
): Pick<AdjustedEffect, "estimate" | "se" | "low" | "high" | "p"> {
  const isKnown = se > 0 && df > 0;
  const [low, high] = isKnown
    ? around(estimate, tQuantile((1 + level) / 2, df) * se)
    : [];
  return {
    estimate: finiteOrNull(estimate),
    se: finiteOrNull(se),
    low: finiteOrNull(low),
    high: finiteOrNull(high),
    p: isKnown ? finiteOrNull(fTail((estimate / se) ** 2, 1, df)) : null,
  };
}

function warnOfGaps(
  run: Run,
  { recordings }: People,
  effects: AdjustedEffect[],
): void {
  const distinct = (some: AdjustedEffect[], name: "measure" | "term"): string =>
    listSome([...new Set(some.map((effect) => effect[name]))]);
  const lost = effects.filter(({ estimate }) => estimate === null);
  if (lost.length > 0)
    run.warn(
      `No effects on ${distinct(lost, "measure")}: too few people have a value to tell the terms apart, or the times lie all round the clock.`,
    );
  const untested = effects.filter(
    ({ estimate, se }) => estimate !== null && se === null,
  );
  if (untested.length > 0)
    run.warn(
      `No errors for ${distinct(untested, "term")} on ${distinct(untested, "measure")}: the measure is constant, or the effect rests on one person or PSU.`,
    );
  const repeated = recordings.filter((own) => own.length > 1);
  if (repeated.length > 0)
    run.warn(
      `The effects take the mean over the visits of ${counted(repeated.length, "subject")} with several.`,
    );
  const shallow = recordings
    .flat()
    .filter(({ flags }) => flags.includes("shallow"));
  if (shallow.length > 0)
    run.warn(
      `The minimum, mesor and amplitude of ${counted(shallow.length, "subject")} flagged shallow (${listSome(shallow.map(({ id }) => id))}) lie beyond their curves, and can sway the effects on those. Compare the effects on lowest and highest.`,
    );
}

export function adjust(
  run: Run,
  people: People,
  outcomes: Outcome[],
  level: number,
): { effects: AdjustedEffect[]; measures: MeasureSummary[] } {
  const { design, recordings } = people;
  // Most measures are known for the same people, and so share their models.
  const models = new Map<string, (Model | undefined)[]>();
  const effects: AdjustedEffect[] = [];
  const measures = outcomes.map((outcome): MeasureSummary => {
    const { measure, unit, isClockTime } = outcome;
    const values = recordings.map((own) => valueOf(own, outcome));
    const who = range(values.length).filter((i) => Number.isFinite(values[i]));
    const key = who.length === values.length ? "all" : who.join();
    if (!models.has(key))
      models.set(key, [
        modelOf(
          run,
          people,
          who,
          who.map((i) => design.rows[i]),
        ),
        modelOf(
          run,
          people,
          who,
          who.map(() => [1]),
        ),
      ]);
    const y = Float64Array.from(who, (i) => values[i]);
    const [full, overall] = models
      .get(key)!
      .map((model) => coefficientsOf(model, y, outcome));
    const n = who.length;
    design.columns.forEach((column, j) => {
      if (column.factors.length === 0) return;
      const coefficient = full?.[j] ?? UNKNOWN;
      const per = perWhat(column, design.names);
      effects.push({
        measure,
        term: column.name,
        ...tested(coefficient, level),
        unit,
        per,
        n,
        df: finiteOrNull(coefficient.df),
      });
    });
    const shown = (one?: Coefficient): number | null =>
      finiteOrNull(one && isClockTime ? wrap(one.estimate, 24) : one?.estimate);
    const intercept = full?.[design.names.indexOf(INTERCEPT)];
    return {
      measure,
      unit,
      n,
      mean: shown(overall?.[0]),
      se: finiteOrNull(overall?.[0].se),
      intercept: shown(intercept),
    };
  });
  warnOfGaps(run, people, effects);
  return { effects, measures };
}
