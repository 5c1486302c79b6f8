/** `elastic distance` for more pairs than fit in memory. */
import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import type { Curve } from "../data/curves.js";
import { InputError } from "../data/errors.js";
import { csvCell } from "../io/format.js";
import { MatrixFile } from "../io/matrix-file.js";
import { withDraft } from "../io/write.js";
import {
  type ElasticDistanceOptions,
  layOut,
  sharedBlocks,
} from "../methods/elastic/distance.js";
import type { DistanceBlock } from "../methods/elastic/pairs.js";
import { checkSettings } from "../methods/elastic/settings.js";
import { Run } from "../runtime/run.js";
import type { Output } from "./command.js";
import { checkNotInput } from "./input-guard.js";

type Options = ElasticDistanceOptions & {
  matrix?: "amplitude" | "phase" | "total";
};

/** Without --memory, only a file that can take it is written in blocks. */
export function needsBlocks(
  curves: Curve[],
  options: Options,
  out = "",
): boolean {
  const matrices = options.penalty ? 3 : 2;
  const bytes =
    8 * matrices * curves.length * (options.references ?? curves).length;
  const canChoose = options.memory !== undefined || /\.(npy|csv)$/i.test(out);
  // Blocks under way, and a report, need room too.
  return (
    options.sharding?.index !== undefined ||
    (canChoose && 2 * bytes > new Run(options).spareBytes)
  );
}

export async function writeDistances(
  curves: Curve[],
  options: Options,
  out?: string,
): Promise<Output> {
  const settings = checkSettings(options);
  const run = new Run(options);
  const { shapes, ids, pairs, isSymmetric, offset } = layOut(
    run,
    curves,
    settings,
    options.references,
  );
  const each = (take: (block: DistanceBlock) => void): Promise<void> =>
    sharedBlocks(run, shapes, pairs, settings, take);
  // A shard stores its blocks itself, and ends there.
  if (options.sharding?.index !== undefined) await each(() => undefined);
  if (!out || !/\.(npy|csv)$/i.test(out)) {
    throw new InputError(
      `The distances of ${curves.length} curves do not fit in memory. Give --out a .npy or .csv file, keep --neighbours only, or raise --memory.`,
    );
  }

  async function writeNpy(file: number): Promise<void> {
    const matrix = new MatrixFile(
      file,
      curves.length,
      ids.length - offset,
      isSymmetric,
      run.spareBytes / 4,
    );
    const name = options.matrix ?? "amplitude";
    await each((block) =>
      block.pairs.forEach(([i, j], k) =>
        matrix.set(i, j - offset, block[name][k]),
      ),
    );
    matrix.finish();
  }

  async function writeCsv(file: number): Promise<void> {
    const names = (["amplitude", "phase", "total"] as const).slice(
      0,
      settings.penalty > 0 ? 3 : 2,
    );
    const cells = ids.map(csvCell);
    writeFileSync(file, `first,second,${names}\n`);
    await each((block) => {
      const lines = block.pairs.map(
        ([i, j], k) =>
          `${cells[i]},${cells[j]},${names.map((name) => block[name][k])}\n`,
      );
      writeFileSync(file, lines.join(""));
    });
    fsyncSync(file);
  }

  // Only now has a pipe been read.
  await checkNotInput(out, []);
  await withDraft(out, async (draft) => {
    const file = openSync(draft, "w");
    await (/npy$/i.test(out) ? writeNpy : writeCsv)(file).finally(() =>
      closeSync(file),
    );
  });
  const result = run.finish({
    ...settings,
    ids: ids.slice(0, curves.length),
    ...(offset > 0 && { referenceIds: ids.slice(offset) }),
  });
  return {
    result,
    table: [],
    isWritten: true,
    summary: [`${pairs.length} pairs written to ${out}.`],
  };
}
