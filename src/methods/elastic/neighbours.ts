/** Each curve's nearest curves, without ever holding the whole matrix. */
import type { CurveInput } from "../../data/curves.js";
import { InputError } from "../../data/errors.js";
import { checkInteger } from "../../data/options.js";
import { type Result, Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { type ElasticDistanceOptions, layOut } from "./distance.js";
import { eachDistanceBlock } from "./pairs.js";
import { checkSettings, type ElasticSettings } from "./settings.js";

export interface NeighbourOptions extends ElasticDistanceOptions {
  /** How many to keep for each curve. Default 10. */
  neighbours?: number;
}

export interface Neighbour {
  id: string;
  amplitude: number;
  phase: number;
  /** With a penalty. */
  total?: number;
}

export interface ElasticNeighbours extends Result, ElasticSettings {
  ids: string[];
  /** For each curve, the nearest first: by amplitude, or with a penalty by total. */
  neighbours: Neighbour[][];
}

type Entry = [total: number, index: number, amplitude: number, phase: number];

/** Keeps a list sorted and short. Ties go to the earlier curve, whatever the order of arrival. */
function offer(list: Entry[], most: number, entry: Entry): void {
  let at = list.length;
  while (
    at > 0 &&
    (entry[0] - list[at - 1][0] || entry[1] - list[at - 1][1]) < 0
  )
    at--;
  if (at < most) list.splice(at, 0, entry);
  if (list.length > most) list.pop();
}

export async function elasticNeighbours(
  curves: readonly CurveInput[],
  options: NeighbourOptions = {},
): Promise<ElasticNeighbours> {
  const settings = checkSettings(options);
  const most = checkInteger("neighbours", options.neighbours ?? 10, { min: 1 });
  const run = new Run(options);
  const { shapes, ids, pairs, isSymmetric } = layOut(
    run,
    curves,
    settings,
    options.references,
  );
  if (200 * curves.length * Math.min(most, ids.length) > run.spareBytes) {
    throw new InputError(
      `${most} neighbours of ${curves.length} curves need more than option memory allows.`,
    );
  }
  const lists = curves.map((): Entry[] => []);
  const share = Share.claim(run);
  if (share.isMerging) {
    for (const part of share.stored<Entry[][]>()) {
      share.expectFit(part.length === lists.length);
      part.forEach((entries, i) =>
        entries.forEach((entry) => offer(lists[i], most, entry)),
      );
    }
  } else {
    await eachDistanceBlock(
      run,
      shapes,
      pairs,
      settings,
      ({ pairs: some, total, amplitude, phase }) => {
        some.forEach(([i, j], k) => {
          if (i !== j)
            offer(lists[i], most, [total[k], j, amplitude[k], phase[k]]);
          if (isSymmetric)
            offer(lists[j], most, [total[k], i, amplitude[k], phase[k]]);
        });
      },
      { owns: (block) => share.owns(block) },
    );
    share.save(share.shard ?? 0, lists);
  }
  share.end();
  const neighbours = lists.map((list) =>
    list.map(([total, j, amplitude, phase]) => ({
      id: ids[j],
      amplitude,
      phase,
      ...(settings.penalty > 0 && { total }),
    })),
  );
  return run.finish({
    ...settings,
    ids: ids.slice(0, curves.length),
    neighbours,
  });
}
