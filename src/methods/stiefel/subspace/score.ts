/** A fit against the simulation that gave its data. */
import { InputError } from "../../../data/errors.js";
import type { MatricesInput } from "../../../data/matrices.js";
import { identity } from "../../../numerics/row-matrices.js";
import { sum } from "../../../numerics/summaries.js";
import {
  checkMatrix,
  checkPositives,
  timesDiagonal,
  toFrames,
} from "../geometry.js";
import { accuracyBenchmark, steinLoss, subspaceAccuracy } from "./measures.js";
import type { SharedSubspaceFit } from "./types.js";

interface Score {
  id: string;
  accuracy: number;
  benchmark: number;
  steinLoss: number | null;
}

/** `truth` has a frame for each group, whose covariance is I + frame diag(spikes) frame'. */
export function scoreSubspace(
  { basis, groups }: SharedSubspaceFit,
  truth: MatricesInput,
  spikes: number[],
): Score[] {
  const { ids, values } = toFrames(truth);
  const { length } = checkMatrix("A true frame", values[0], basis.length)[0];
  const core = timesDiagonal(
    identity(length),
    checkPositives("spikes", spikes, length),
  );
  const rows = sum(groups.map(({ df }) => df));
  return values.map((frame, k) => {
    const id = ids[k];
    // A pooled fit has one group for all.
    const group =
      groups.length === 1 ? groups[0] : groups.find((each) => each.id === id);
    if (!group)
      throw new InputError(`The true frame ${id} is of no group in the data.`);
    const { stein } = group;
    return {
      id,
      accuracy: subspaceAccuracy(basis, frame),
      benchmark: accuracyBenchmark(spikes, basis.length, rows),
      steinLoss: stein
        ? steinLoss({ noise: 1, basis: frame, core }, { basis, ...stein })
        : null,
    };
  });
}
