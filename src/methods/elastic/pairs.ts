/** Distances for any set of pairs, handed over block by block in bounded memory. */
import type { Match } from "../../kernels/elastic/srv.js";
import { range } from "../../numerics/summaries.js";
import type { Run } from "../../runtime/run.js";
import { fdasrvfDistances } from "./fdasrvf.js";
import { matchPairs } from "./match.js";
import type { ElasticSettings } from "./settings.js";
import { inRankOrder, type Shape } from "./shapes.js";

/** Indices into a list of shapes. */
export type Pair = [i: number, j: number];

export interface PairSet extends Iterable<Pair> {
  length: number;
}

export interface DistanceBlock {
  pairs: Pair[];
  amplitude: Float64Array;
  phase: Float64Array;
  /** The penalised distance: the root of amplitude^2 + lambda S. */
  total: Float64Array;
}

/** The pairs i < j of `count` curves, for the rows from `from` up to `to`. */
export function upperTriangle(count: number, from = 0, to = count): PairSet {
  return {
    length: ((to - from) * (2 * count - from - to - 1)) / 2,
    *[Symbol.iterator]() {
      for (let i = from; i < to; i++)
        for (let j = i + 1; j < count; j++) yield [i, j];
    },
  };
}

/** Every row with every column. */
export function rectangle(rows: number[], columns: number[]): PairSet {
  return {
    length: rows.length * columns.length,
    *[Symbol.iterator]() {
      for (const i of rows) for (const j of columns) yield [i, j];
    },
  };
}

/** The angle between unit vectors from their squared chord, which is stable near 0. */
export function angleOf(squaredChord: number): number {
  return 2 * Math.asin(Math.min(1, Math.sqrt(squaredChord) / 2));
}

/** Amplitude, phase and total. */
export function distancesOf(
  { squared, roughness }: Match,
  a: Shape,
  b: Shape,
  settings: ElasticSettings,
): number[] {
  let amplitude = settings.scale ? angleOf(squared) : Math.sqrt(squared);
  if (settings.keepLength)
    amplitude = Math.hypot(
      amplitude,
      (Math.log(a.polygon.srv.length) - Math.log(b.polygon.srv.length)) / 2,
    );
  return [
    amplitude,
    angleOf(roughness),
    Math.sqrt(amplitude ** 2 + settings.penalty * roughness),
  ];
}

async function measureBlock(
  run: Run,
  shapes: Shape[],
  pairs: Pair[],
  settings: ElasticSettings,
): Promise<DistanceBlock> {
  let rows: number[][];
  if (settings.solver === "fdasrvf") {
    rows = await fdasrvfDistances(
      run,
      pairs.map((pair) => pair.map((i) => shapes[i].polygon)),
      settings,
    );
  } else {
    // Column by column, a tile's pairs share their curves, so far less data travels.
    const order = range(pairs.length).sort((a, b) => pairs[a][1] - pairs[b][1]);
    const problems = order.map((k) =>
      inRankOrder(shapes[pairs[k][0]], shapes[pairs[k][1]]),
    );
    const matches = await matchPairs(run, problems, settings, false);
    rows = Array(pairs.length);
    order.forEach((k, place) => {
      const [i, j] = pairs[k];
      rows[k] = distancesOf(matches[place], shapes[i], shapes[j], settings);
    });
  }
  const [amplitude, phase, total] = [0, 1, 2].map(
    (c) => new Float64Array(rows.map((row) => row[c] ?? row[0])),
  );
  return { pairs, amplitude, phase, total };
}

/** Blocks are counted from 0, and are the same in every process. */
export interface BlockSource {
  /** Blocks that are not owned are passed over. */
  owns?(index: number): boolean;
  /** Gives a block's distances in place of computing them. */
  stored?(index: number): Omit<DistanceBlock, "pairs">;
}

/**
 * Hands over blocks in the order of the pairs. A pair's result depends only on
 * its two curves: not on the other pairs, the blocks, the tiles or the threads.
 */
export async function eachDistanceBlock(
  run: Run,
  shapes: Shape[],
  pairs: PairSet,
  settings: ElasticSettings,
  take: (block: DistanceBlock, index: number) => void | Promise<void>,
  { owns, stored }: BlockSource = {},
): Promise<void> {
  const searches = settings.closed || settings.rotation;
  const edges = shapes.reduce(
    (most, { srv }) => Math.max(most, srv.count),
    100,
  );
  // Every solver but the plain lattice holds a path for each pair.
  const size = Math.ceil(
    searches
      ? 25_600 / edges
      : settings.solver === "lattice"
        ? 16_384
        : 400_000 / edges,
  );
  await run.quietly(async (progress) => {
    let done = 0;
    let count = 0;
    let running: Promise<[DistanceBlock, number]> | undefined;
    const start = async (
      block: Pair[],
      index: number,
    ): Promise<[DistanceBlock, number]> => [
      stored
        ? { pairs: block, ...stored(index) }
        : await measureBlock(run, shapes, block, settings),
      index,
    ];
    // The next block starts before the last has ended, so that no thread waits.
    const advance = async (block: Pair[]): Promise<void> => {
      const index = count++;
      await run.breathe();
      if (block.length > 0 && owns && !owns(index))
        return void (done += block.length);
      const previous = running;
      running = block.length > 0 ? start(block, index) : undefined;
      running?.catch(() => undefined);
      if (!previous) return;
      const finished = await previous;
      await take(...finished);
      progress("aligning", (done += finished[0].pairs.length), pairs.length);
    };
    progress("aligning", 0, pairs.length);
    let block: Pair[] = [];
    for (const pair of pairs) {
      if (block.push(pair) < size) continue;
      await advance(block);
      block = [];
    }
    await advance(block);
    await advance([]);
  });
}
