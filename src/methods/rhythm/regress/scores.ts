/** How well a fit recovered known effects (Table 1). */
import { InputError } from "../../../data/errors.js";
import {
  numbersIn,
  type TableInput,
  textsIn,
  toTable,
} from "../../../data/table.js";
import { finiteOrNull, mean } from "../../../numerics/summaries.js";
import { type EffectTarget, type RhythmEffect, TARGETS } from "./types.js";

/** A score is null where its denominator is zero. */
export interface SelectionScores {
  target: EffectTarget;
  accuracy: number;
  /** The paper calls it precision. */
  specificity: number | null;
  f1: number | null;
  mcc: number | null;
  /** The paper calls them RMSE and RMAE. */
  meanSquaredError: number;
  meanAbsoluteError: number;
  coverage: number;
}

/** `truth` has the columns target, covariate and value. */
export function scoreRhythmEffects(
  effects: readonly RhythmEffect[],
  truth: TableInput,
): SelectionScores[] {
  const table = toTable(truth, "the true effects");
  const [targets, covariates] = [
    textsIn(table, "target"),
    textsIn(table, "covariate"),
  ];
  const values = numbersIn(table, "value");
  return TARGETS.map((target) => {
    const pairs = effects
      .filter((effect) => effect.target === target)
      .map((effect) => {
        const value =
          values[
            covariates.findIndex(
              (name, i) => name === effect.covariate && targets[i] === target,
            )
          ];
        if (Number.isFinite(value)) return { ...effect, value };
        throw new InputError(
          `${table.source} has no ${target} effect of ${effect.covariate}. Add its row.`,
        );
      });
    const count = (isReal: boolean, isSelected: boolean): number =>
      pairs.filter(
        ({ value, selected }) =>
          (value !== 0) === isReal && selected === isSelected,
      ).length;
    const [tp, fp, tn, fn] = [
      count(true, true),
      count(false, true),
      count(false, false),
      count(true, false),
    ];
    const errors = pairs.map((pair) => Math.abs(pair.mean - pair.value));
    return {
      target,
      accuracy: (tp + tn) / pairs.length,
      specificity: finiteOrNull(tn / (tn + fp)),
      f1: finiteOrNull((2 * tp) / (2 * tp + fp + fn)),
      mcc: finiteOrNull(
        (tp * tn - fp * fn) /
          Math.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)),
      ),
      meanSquaredError: mean(errors.map((error) => error ** 2)),
      meanAbsoluteError: mean(errors),
      coverage: mean(
        pairs.map(({ low, high, value }) =>
          Number(low <= value && value <= high),
        ),
      ),
    };
  });
}
