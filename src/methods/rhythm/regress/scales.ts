/** What an effect is on and per, and its size in the covariate's own units and in hours. */
import type { Design, DesignColumn } from "../../../data/design.js";
import { columnMeans } from "../../../numerics/row-matrices.js";
import { dot, mean, quantile } from "../../../numerics/summaries.js";
import type { ScaledDesign } from "./design.js";
import type { EffectScale } from "./types.js";

/** One unit of a column as the model sees it. */
export interface Step {
  per: string;
  /** In the covariate's own units. */
  units: number;
  column: number;
  /** The row of the design that the step leaves. Null for a baseline, which is no step. */
  from: number[] | null;
}

const rounded = (x: number): number => Number(x.toPrecision(3));

/** An indicator of a level, against the baseline unless that has a column too. */
function describeLevel(
  { factors: [{ level, levels }], term }: DesignColumn,
  columns: DesignColumn[],
): { per: string; isBaseline: boolean } {
  const isBaseline =
    columns.filter((c) => c.term === term).length === levels!.length;
  return {
    per: isBaseline ? `level ${level}` : `${level} against ${levels![0]}`,
    isBaseline,
  };
}

/** Steps are taken with the other covariates at their means. */
export function stepsOf(
  raw: Design,
  { covariates, rows }: ScaledDesign,
): Step[] {
  const means = columnMeans(rows);
  return raw.columns.map((described, column) => {
    const { scale: units } = covariates[column];
    const step = { units, column, from: null };
    const values = [...new Set(raw.rows.map((row) => row[column]))].sort(
      (a, b) => a - b,
    );
    if (values.length === 1) return { ...step, per: "baseline" };
    const { factors, term } = described;
    if (factors.length === 1 && factors[0].levels) {
      const { per, isBaseline } = describeLevel(described, raw.columns);
      const from = means.map((x, j) => (raw.columns[j].term === term ? 0 : x));
      return { ...step, per, from: isBaseline ? null : from };
    }
    const [low, high] = values;
    if (values.length === 2 && high - low === units) {
      const from = means.with(
        column,
        (low - covariates[column].centre) / units,
      );
      return { ...step, per: `${high} against ${low}`, from };
    }
    return {
      ...step,
      per: units === 1 ? "unit" : `sd of ${rounded(units)}`,
      from: means.with(column, means[column] - 0.5),
    };
  });
}

/** How much later the peak comes after the step: exp(x' eta) (exp(eta_l) - 1). */
export function hoursOf({ from, column }: Step, effects: number[]): number {
  return Math.exp(dot(from!, effects)) * Math.expm1(effects[column]);
}

/** `timing` has the draws of all the acrophase's effects, if this is one of them. */
export function scaleOf(
  step: Step,
  effect: { mean: number; low: number; high: number },
  level: number,
  timing?: { origin: number; draws: number[][] },
): EffectScale {
  const shifts =
    step.from && timing?.draws.map((effects) => hoursOf(step, effects));
  const limit = (p: number): number | null =>
    shifts ? quantile(shifts, p) : null;
  return {
    on: timing ? `log hours from ${clockOf(timing.origin)}` : "log amplitude",
    per: step.per,
    perUnit: effect.mean / step.units,
    perUnitLow: effect.low / step.units,
    perUnitHigh: effect.high / step.units,
    hours: shifts ? mean(shifts) : null,
    hoursLow: limit((1 - level) / 2),
    hoursHigh: limit((1 + level) / 2),
    hoursPerUnit: shifts ? mean(shifts) / step.units : null,
  };
}

export function clockOf(hour: number): string {
  const minutes = Math.round(60 * hour);
  return `${Math.floor(minutes / 60)}:${`${minutes % 60}`.padStart(2, "0")}`;
}
