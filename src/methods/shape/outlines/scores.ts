/** Scores against true curves (Supplement J), and registration (Supplement H). */
import type { CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import type { Warner } from "../../../data/missing.js";
import { cheapestAssignment } from "../../../numerics/assignment.js";
import { wrap } from "../../../numerics/angles.js";
import type { Rows } from "../../../numerics/row-matrices.js";
import { mean, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import {
  alignElasticPairs,
  type AlignedPair,
} from "../../elastic/align-pairs.js";
import { distance } from "../configurations.js";
import { edgesOf } from "./arc-length.js";
import { predict } from "./predict.js";
import { type Outline, outlinesOf, type Prepared, toModel } from "./prepare.js";
import type { Process } from "./process.js";
import type { OutlineFit, OutlineScores } from "./types.js";

/** (21), for two planar point sets of one size. It changes under rotation. */
export function squaredWasserstein(a: number[][], b: number[][]): number {
  if (edgesOf(a).length !== edgesOf(b).length)
    throw new InputError(
      `The two point sets have ${a.length} and ${b.length} points. Resample them to one size.`,
    );
  const cost = a.map((p) => b.map((q) => distance(p, q) ** 2));
  return mean(cheapestAssignment(cost).map((row, column) => cost[row][column]));
}

async function elasticPairs(
  run: Run,
  curves: Rows[],
  pairs: [number, number][],
): Promise<AlignedPair[]> {
  const inputs = curves.map((value) => ({ value }));
  const options = {
    engine: run.engine,
    signal: run.signal,
    closed: true,
    rotation: true,
    scale: true,
  };
  return (
    await alignElasticPairs(
      inputs,
      pairs.map((pair) => pair.map((j) => j + 1)),
      options,
    )
  ).pairs;
}

/** Each curve's truth, in the model's units and parameter. */
export function truthsOf(
  run: Warner,
  curves: Prepared[],
  truth: readonly CurveInput[],
): Outline[] {
  const known = new Map(
    outlinesOf(run, truth).map((outline) => [outline.id, outline]),
  );
  return curves.map(({ id, pose }) => {
    const own = known.get(id);
    if (!own) throw new InputError(`The true curves lack subject ${id}.`);
    return {
      ...own,
      points: own.points.map((p) => toModel(p, pose)),
      s: own.s.map((s) => wrap(s - pose.shift, 1)),
    };
  });
}

export async function scoresOf(
  run: Run,
  processes: Process[],
  truths: Outline[],
): Promise<OutlineScores[]> {
  const predictions = await predict(
    run,
    truths.map(({ s }, curve) => ({ processes, curve, at: s })),
  );
  const pairs = await elasticPairs(
    run,
    truths.flatMap(({ points }, j) => [points, predictions[j].mean]),
    truths.map((_, j) => [2 * j, 2 * j + 1]),
  );
  return truths.map(({ points }, j) => ({
    imspe: mean(points.map((p, i) => distance(p, predictions[j].mean[i]) ** 2)),
    elasticDistance: pairs[j].amplitude,
    squaredWasserstein: squaredWasserstein(points, predictions[j].mean),
  }));
}

export async function registrationOf(
  run: Run,
  ids: string[],
  means: Rows[],
): Promise<OutlineFit["registration"]> {
  const pairs = await elasticPairs(
    run,
    means,
    means.map((_, j) => [0, j]),
  );
  return pairs.map(({ amplitude, aligned }, j) => ({
    id: ids[j],
    distance: amplitude,
    points: range(aligned.length / 2).map((i) =>
      aligned.slice(2 * i, 2 * i + 2),
    ),
  }));
}
