/** A stratified, clustered sample, and the variance of a total over it. */
import { counted, InputError, listSome } from "../../../data/errors.js";
import {
  groupRows,
  isMissing,
  numbersIn,
  placeOf,
  rowCount,
  type Table,
  textsIn,
} from "../../../data/table.js";
import { range, sum } from "../../../numerics/summaries.js";
import type { SurveyOptions } from "./types.js";

export interface Survey {
  /** By row of the table. NaN for a row that lacks a weight, stratum or PSU, and so is outside the design. */
  weights: Float64Array;
  psuOfRow: Int32Array;
  /** Each stratum's PSUs, which are numbered through the whole design. */
  strata: number[][];
  stratumOfPsu: number[];
}

export function surveyColumns({
  surveyWeights,
  strata,
  psu,
}: SurveyOptions): string[] {
  return [surveyWeights, strata, psu].filter((name) => name !== undefined);
}

function weightsIn(table: Table, name: string | undefined): Float64Array {
  if (name === undefined) return new Float64Array(rowCount(table)).fill(1);
  const weights = numbersIn(table, name, "survey-weights");
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative < 0) return weights;
  throw new InputError(
    `${placeOf(table, negative)}, column ${name}: the weight ${weights[negative]} is negative.`,
  );
}

/** `table` has a row for each person sampled. Without PSUs, each is one. */
export function surveyOf(
  table: Table,
  options: SurveyOptions,
  warn: (message: string) => void,
): Survey {
  const all = range(rowCount(table));
  const weights = weightsIn(table, options.surveyWeights);
  const stratumLabels = options.strata
    ? textsIn(table, options.strata, "strata")
    : all.map(() => "all");
  const psuLabels = options.psu
    ? textsIn(table, options.psu, "psu")
    : all.map(String);
  for (const row of all)
    if (isMissing(stratumLabels[row]) || isMissing(psuLabels[row]))
      weights[row] = NaN;
  const inside = all.filter((row) => !Number.isNaN(weights[row]));
  const survey: Survey = {
    weights,
    psuOfRow: new Int32Array(all.length).fill(-1),
    strata: [],
    stratumOfPsu: [],
  };
  const lonely: string[] = [];
  for (const [label, places] of groupRows(
    inside.map((row) => stratumLabels[row]),
  )) {
    const rows = places.map((place) => inside[place]);
    const psus = [...groupRows(rows.map((row) => psuLabels[row])).values()].map(
      (members) => {
        for (const member of members)
          survey.psuOfRow[rows[member]] = survey.stratumOfPsu.length;
        return survey.stratumOfPsu.push(survey.strata.length) - 1;
      },
    );
    survey.strata.push(psus);
    if (psus.length === 1) lonely.push(label);
  }
  if (lonely.length > 0)
    warn(
      `There is a single PSU in ${counted(lonely.length, "stratum").replace("ums", "a")} (${listSome(lonely)}). Such a PSU is compared with the whole sample's mean, which makes the errors a little large.`,
    );
  return survey;
}

/**
 * The with-replacement variance of a total whose mean is 0, from each row's part of it:
 *
 *   V = sum over strata h of n_h / (n_h - 1) sum over its PSUs c of (z_hc - mean z_h)^2.
 *
 * A PSU with nobody in the model still counts, with z = 0 (Binder, 1983; Lumley, 2004).
 */
export function varianceOfTotal(
  survey: Survey,
  rows: number[],
  parts: Float64Array,
): number {
  const totals = new Float64Array(survey.stratumOfPsu.length);
  rows.forEach((row, i) => (totals[survey.psuOfRow[row]] += parts[i]));
  return sum(
    survey.strata.map((psus) => {
      const n = psus.length;
      if (n === 1) return totals[psus[0]] ** 2;
      const centre = sum(psus.map((psu) => totals[psu])) / n;
      return (
        (n / (n - 1)) * sum(psus.map((psu) => (totals[psu] - centre) ** 2))
      );
    }),
  );
}

/** The PSUs and the strata in which these rows lie. */
export function unitsOf(
  survey: Survey,
  rows: number[],
): { psus: number; strata: number } {
  const psus = new Set(rows.map((row) => survey.psuOfRow[row]));
  const strata = new Set([...psus].map((psu) => survey.stratumOfPsu[psu]));
  return { psus: psus.size, strata: strata.size };
}
