/** Two groups told apart by one score (Gervini and Gasser, 2004, 4). */
import { InputError } from "../../../data/errors.js";
import { indexOfLeast } from "../../../numerics/summaries.js";

export interface ScoreClassifier {
  /** For each component, counted from 1: the group of scores above the threshold. */
  rules: { component: number; above: string; below: string; errors: number }[];
  threshold: number;
  /** The component with the fewest errors among the labelled curves. */
  component: number;
  predicted: string[];
}

/** Curves without a label are predicted too. */
export function classifyScores(
  ids: string[],
  scores: number[][],
  groups: Record<string, string>,
  threshold: number,
): ScoreClassifier {
  const labels = ids.map((id) =>
    Object.hasOwn(groups, id) ? groups[id] : undefined,
  );
  const names = [...new Set(labels)]
    .filter((label) => label !== undefined)
    .sort();
  if (names.length !== 2)
    throw new InputError(
      `Classification needs two groups among the curves, not ${names.length}.`,
    );
  const rules = scores[0].map((_, l) => {
    const both = [names, names.toReversed()].map(([above, below]) => ({
      component: l + 1,
      above,
      below,
      errors: labels.filter(
        (label, i) => label === (scores[i][l] > threshold ? below : above),
      ).length,
    }));
    return both[indexOfLeast(both.map(({ errors }) => errors))];
  });
  const { component, above, below } =
    rules[indexOfLeast(rules.map(({ errors }) => errors))];
  return {
    rules,
    threshold,
    component,
    predicted: scores.map((s) =>
      s[component - 1] > threshold ? above : below,
    ),
  };
}
