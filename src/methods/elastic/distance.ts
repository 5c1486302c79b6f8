/** Matrices of elastic distances. */
import type { CurveInput } from "../../data/curves.js";
import { range } from "../../numerics/summaries.js";
import { type Result, Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import {
  type DistanceBlock,
  eachDistanceBlock,
  type PairSet,
  rectangle,
  upperTriangle,
} from "./pairs.js";
import {
  checkSettings,
  type ElasticOptions,
  type ElasticSettings,
} from "./settings.js";
import { prepareShapes, type Shape } from "./shapes.js";

export interface ElasticDistanceOptions extends ElasticOptions {
  /** Compare each curve with these, and not with the other curves. */
  references?: readonly CurveInput[];
}

export interface DistanceMatrices {
  /** Without the penalty. */
  amplitude: Float64Array[];
  /** In radians, from 0 to pi / 2. */
  phase: Float64Array[];
  /** With a penalty: the root of amplitude^2 + lambda S. */
  total?: Float64Array[];
}

export interface ElasticDistances
  extends Result, ElasticSettings, DistanceMatrices {
  ids: string[];
  /** The columns, if references were given. */
  referenceIds?: string[];
}

interface Layout {
  pairs: PairSet;
  /** Only the pairs above the diagonal are computed. */
  isSymmetric: boolean;
  /** The shape of the first column. */
  offset: number;
}

/** The first `rows` shapes against the rest, or all against all if there is no rest. */
function pairsOf(
  count: number,
  rows: number,
  { solver }: ElasticSettings,
): Layout {
  const offset = rows < count ? rows : 0;
  const isSymmetric = offset === 0 && solver !== "fdasrvf";
  const pairs = isSymmetric
    ? upperTriangle(rows)
    : rectangle(range(rows), range(count).slice(offset));
  return { pairs, isSymmetric, offset };
}

export function layOut(
  run: Run,
  curves: readonly CurveInput[],
  settings: ElasticSettings,
  references?: readonly CurveInput[],
): Layout & { shapes: Shape[]; ids: string[] } {
  const shapes = prepareShapes(
    run,
    references ? [curves, references] : [curves],
    settings,
  );
  const ids = shapes.map(({ polygon }) => polygon.id);
  return { shapes, ids, ...pairsOf(shapes.length, curves.length, settings) };
}

/** Each block in turn. A shard stores its own instead, and a merge loads them. */
export async function sharedBlocks(
  run: Run,
  shapes: Shape[],
  pairs: PairSet,
  settings: ElasticSettings,
  take: (block: DistanceBlock) => void,
): Promise<void> {
  const share = Share.claim(run);
  const store = (
    { pairs: _pairs, ...distances }: DistanceBlock,
    index: number,
  ): void => share.save(index, distances);
  const takeWhole = (block: DistanceBlock): void => {
    share.expectFit(block.amplitude.length === block.pairs.length);
    take(block);
  };
  await eachDistanceBlock(
    run,
    shapes,
    pairs,
    settings,
    share.shard === undefined ? takeWhole : store,
    share.isMerging
      ? { stored: (index) => share.load(index) }
      : { owns: (index) => share.owns(index) },
  );
  share.end();
}

export async function distanceMatrices(
  run: Run,
  shapes: Shape[],
  settings: ElasticSettings,
  rows = shapes.length,
): Promise<DistanceMatrices> {
  const { pairs, isSymmetric, offset } = pairsOf(shapes.length, rows, settings);
  const empty = (): Float64Array[] =>
    range(rows).map(() => new Float64Array(shapes.length - offset));
  const matrices: DistanceMatrices = { amplitude: empty(), phase: empty() };
  if (settings.penalty > 0) matrices.total = empty();
  await sharedBlocks(run, shapes, pairs, settings, (block) => {
    for (const name of ["amplitude", "phase", "total"] as const) {
      const matrix = matrices[name];
      if (!matrix) continue;
      block.pairs.forEach(([i, j], k) => {
        matrix[i][j - offset] = block[name][k];
        if (isSymmetric) matrix[j][i] = block[name][k];
      });
    }
  });
  return matrices;
}

/** Amplitude and phase distances of all pairs of curves, or of curves to references. */
export async function elasticDistances(
  curves: readonly CurveInput[],
  options: ElasticDistanceOptions = {},
): Promise<ElasticDistances> {
  const settings = checkSettings(options);
  const run = new Run(options);
  const { references } = options;
  const { shapes, ids } = layOut(run, curves, settings, references);
  return run.finish({
    ...settings,
    ids: ids.slice(0, curves.length),
    ...(references && { referenceIds: ids.slice(curves.length) }),
    ...(await distanceMatrices(run, shapes, settings, curves.length)),
  });
}
