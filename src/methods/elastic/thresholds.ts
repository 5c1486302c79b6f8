/** A subject is positive if any of its one or two distances exceeds that distance's threshold. */
import { range, sorted } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";

export interface ThresholdRule {
  thresholds: number[];
  accuracy: number;
  leaveOneOutAccuracy: number;
  /** For each subject, with thresholds fitted to all. */
  positive: boolean[];
}

/** Midpoints of the sorted values, and last the largest, which calls nobody positive. */
function candidatesIn(values: number[]): number[] {
  const distinct = sorted([...new Set(values)]);
  return Array.from(
    distinct,
    (value, k) => (value + (distinct[k + 1] ?? value)) / 2,
  );
}

/** The thresholds with the fewest errors, and the lowest among ties. */
function bestThresholds(columns: number[][], isPositive: boolean[]): number[] {
  const last = columns.at(-1)!;
  const order = range(last.length).sort((i, j) => last[i] - last[j]);
  const inner = candidatesIn(last);
  const negatives = isPositive.filter((positive) => !positive).length;
  let [fewest, best] = [Infinity, [0]];
  for (const outer of columns.length > 1
    ? candidatesIn(columns[0])
    : [Infinity]) {
    // All start positive, and turn negative as the inner threshold passes them.
    let [errors, passed] = [negatives, 0];
    for (const threshold of inner) {
      for (
        ;
        passed < order.length && last[order[passed]] <= threshold;
        passed++
      ) {
        if (columns[0][order[passed]] <= outer)
          errors += isPositive[order[passed]] ? 1 : -1;
      }
      if (errors < fewest) [fewest, best] = [errors, [outer, threshold]];
    }
  }
  return best.slice(-columns.length);
}

export async function fitThresholds(
  run: Run,
  columns: number[][],
  isPositive: boolean[],
): Promise<ThresholdRule> {
  const exceeds = (i: number, limits: number[]): boolean =>
    columns.some((column, c) => column[i] > limits[c]);
  const thresholds = bestThresholds(columns, isPositive);
  const positive = isPositive.map((_, i) => exceeds(i, thresholds));
  let right = 0;
  for (const [i, truth] of isPositive.entries()) {
    const limits = bestThresholds(
      columns.map((column) => column.toSpliced(i, 1)),
      isPositive.toSpliced(i, 1),
    );
    right += Number(exceeds(i, limits) === truth);
    await run.breathe();
  }
  const accuracy =
    positive.filter((call, i) => call === isPositive[i]).length /
    positive.length;
  return {
    thresholds,
    accuracy,
    leaveOneOutAccuracy: right / positive.length,
    positive,
  };
}
